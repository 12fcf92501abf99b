// Terms, against what the library itself prints and how it orders them.
#include <unordered_set>

#include "common.hpp"

namespace {

std::vector<Term> varied_terms() {
    Term a = Term::function("a"), b = Term::function("b");
    std::vector<Term> all{Term::infimum(), Term::supremum(), -3, 0, INT64_MAX, a, b, -a, Term::tuple({})};
    for (const char *text : {"", "a", "z", "é", "q\"\\\n"}) all.push_back(Term::string(text));
    for (const Term &inner : std::vector<Term>(all)) {
        all.insert(all.end(), {Term::function("f", {inner}), -Term::function("a", {inner}), Term::tuple({inner}),
                               Term::function("e", {Term::tuple({inner, a}), inner})});
    }
    return all;
}

} // namespace

TEST(Terms, CompareHashAndPrintAsTheLibraryDoes) {
    std::vector<Term> made = varied_terms();
    Program program("less(X,Y) :- t(X), t(Y), X < Y. #show less/2.");
    for (const Term &term : made) program.add_fact(Term::function("t", {term}));
    Model model = Solver(program).next().value();

    std::unordered_set<Term> known(made.begin(), made.end());
    std::set<std::size_t> hashes;
    for (const Term &term : made) hashes.insert(term.hash());
    EXPECT_EQ(hashes.size(), made.size());
    std::vector<Term> pairs = model.terms();
    std::vector<std::string> texts = model.texts();
    ASSERT_EQ(pairs.size(), made.size() * (made.size() - 1) / 2);
    for (std::size_t index = 0; index < pairs.size(); ++index) {
        Term low = pairs[index][0], high = pairs[index][1];
        ASSERT_EQ(pairs[index].str(), texts[index]);
        ASSERT_TRUE(low < high && low <= high && high > low && high >= low && low != high) << pairs[index];
        ASSERT_TRUE(known.count(low) && known.count(high) && low == low.detached()) << pairs[index];
    }
}

TEST(Terms, RefuseWhatTheyAreNot) {
    Term term = Term::function("p", {1, Term::string("s")});
    EXPECT_TRUE(term.is("p", 2) && !term.is("p", 1) && !(-term).is("p", 2) && -(-term) == term && -Term(4) == -4);
    EXPECT_EQ(term.arguments(), (std::vector<Term>{1, Term::string("s")}));
    EXPECT_STREQ(error_of([&] { term.integer(); }).what(), "the term p(1,\"s\") is no integer");
    EXPECT_STREQ(error_of([&] { term[2]; }).what(), "the term p(1,\"s\") has no argument 2");
    EXPECT_EQ(STATUS_OF(term[0].name()), Status::Argument);
    EXPECT_EQ(STATUS_OF(term.text()), Status::Argument);
    EXPECT_EQ(STATUS_OF(-term[1]), Status::Argument);
    EXPECT_EQ(STATUS_OF(Term(UINT64_MAX)), Status::Overflow);
    EXPECT_EQ(STATUS_OF(-Term(INT64_MIN)), Status::Overflow);
    EXPECT_EQ(STATUS_OF(Program().add_fact(Term::function("Upper"))), Status::Argument);

    Term taken = std::move(term);
    EXPECT_EQ(term.str() + taken.str(), "()p(1,\"s\")");
}

TEST(Terms, MayBeDeeperThanTheStack) {
    const std::size_t depth = 50'000;
    Program program("n(0,z). n(N+1,s(T)) :- n(N,T), N < depth. #show. #show T : n(depth,T).");
    Term deep = *Solver(program.define_constant("depth", depth)).next().value().terms().begin();
    EXPECT_EQ(deep.str().size(), 3 * depth + 1);
    EXPECT_TRUE(deep[0] < deep && deep.detached().hash() == deep.hash());
}
