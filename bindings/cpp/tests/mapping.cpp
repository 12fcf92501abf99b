// The host's own types as facts, and back.
#include <list>

#include "common.hpp"

namespace ward {

enum class Shift { Early, LateNight, ON_CALL = 9, Unmapped };
struct Nurse {
    std::string name;
    bool is_senior;
};
struct Duty {
    Shift shift;
    Nurse nurse;
    std::uint8_t day;
    double not_mapped;
};
struct Note {
    Constant room;
    Term detail;
    std::pair<int, std::string> pair;
};
MYRMEX_ENUM(Shift, Early, LateNight, ON_CALL);
MYRMEX_STRUCT(Nurse, "nurse", name, is_senior);
MYRMEX_STRUCT(Duty, "duty", nurse, day, shift);
MYRMEX_STRUCT(Note, "note", room, detail, pair);

template <class Type> std::string mismatch(const char *facts) {
    return error_of([&] { Solver(Program(facts)).next()->all<Type>(); }).what();
}

} // namespace ward

TEST(Mapping, StructsBecomeFactsAndComeBack) {
    using namespace ward;
    const std::string odd_name("\"x\").\n\0é", 9);
    std::list<Duty> duties{{Shift::ON_CALL, {"Ann", true}, 255, 1.5}, {Shift::LateNight, {odd_name, false}, 0, 0}};
    Program program("#show.");
    program.add_facts(duties).add_fact(Note{"a1", Term::parse("f(#sup)"), {-3, "s"}});
    Model model = Solver(program).next().value();
    EXPECT_EQ(to_term(duties.front()).str(), "duty(nurse(\"Ann\",true),255,on_call)");
    EXPECT_TRUE(model.contains(duties.back()) && model.contains(program.atom(duties.front())));

    std::vector<Duty> back = model.all<Duty>();
    ASSERT_EQ(back.size(), 2u);
    EXPECT_TRUE(back[0].nurse.name == odd_name && !back[0].nurse.is_senior && back[0].shift == Shift::LateNight);
    EXPECT_TRUE(back[1].day == 255 && back[1].shift == Shift::ON_CALL && back[1].not_mapped == 0);
    EXPECT_EQ(to_term(model.all<Note>().at(0)).str(), "note(a1,f(#sup),(-3,\"s\"))");
    EXPECT_TRUE(model.all<Nurse>().empty());
    program.add_facts({Nurse{"Bo", true}, Nurse{"Cy", false}}).add_bytes(SourceName("more"), "nurse(\"Di\",true).");
    EXPECT_EQ(Solver(program).next()->all<Nurse>().size(), 3u);
    EXPECT_EQ(from_term<Shift>(Term::parse("late_night")), Shift::LateNight);
}

TEST(Mapping, TuplesAndPlainValuesTakeAName) {
    using Road = std::tuple<std::string, std::string, std::int64_t>;
    std::vector<Road> roads{{"a", "b", INT64_MIN}, {"b", "a", 2}};
    std::istringstream words("a-word-that-is-too-long-to-lie-in-its-string second");
    struct {
        std::istream &in;
        auto begin() const { return std::istream_iterator<std::string>(in); }
        auto end() const { return std::istream_iterator<std::string>(); }
    } stream{words};
    Program program("#show (N,P) : price(N,P).");
    program.add_facts("road", roads).add_facts("price", std::map<Constant, int>{{"tea", 2}});
    program.add_facts("word", stream)
        .add_facts("flag", std::vector<int>{7})
        .add_facts("old", std::vector<ward::Nurse>(1));
    Model model = Solver(program).next().value();
    EXPECT_EQ(model.all<Road>("road"), roads);
    EXPECT_EQ((model.all<std::pair<Constant, int>>("").at(0)), (std::pair<Constant, int>("tea", 2)));
    EXPECT_EQ(std::get<0>(model.all<std::tuple<std::string>>("word").at(0)).size(), 44u);
    EXPECT_TRUE(model.contains("flag(7)") && model.contains("old(\"\",false)"));
}

TEST(Mapping, AMismatchNamesTheAtomAndTheField) {
    using namespace ward;
    EXPECT_EQ(mismatch<Duty>("duty(nurse(\"A\",true),x,early)."),
              "`duty(nurse(\"A\",true),x,early)` does not fit Duty: its field `day` must be an integer, not `x`");
    auto ends_with = [](const std::string &text, const std::string &end) {
        return text.rfind(end) == text.size() - end.size();
    };
    EXPECT_PRED2(ends_with, mismatch<Duty>("duty(nurse(\"A\",true),256,early)."),
                 "`day` must be from 0 to 255, not `256`");
    EXPECT_PRED2(ends_with, mismatch<Duty>("duty(nurse(\"A\",true),-1,early)."),
                 "`day` must be from 0 to 255, not `-1`");
    EXPECT_PRED2(ends_with, mismatch<Duty>("duty(nurse(\"A\",true),1,-early)."),
                 "`shift` must be one of early, late_night, on_call, not `-early`");
    EXPECT_PRED2(ends_with, mismatch<Duty>("duty(nurse(\"A\",1),1,early)."),
                 "fit Duty: its field `nurse.is_senior` must be one of false, true, not `1`");
    EXPECT_PRED2(ends_with, mismatch<Duty>("duty(ann,1,early)."), "`nurse` must be a nurse/2, not `ann`");
    EXPECT_PRED2(ends_with, mismatch<Note>("note(\"a\",1,(1,\"s\"))."), "`room` must be a constant, not `\"a\"`");
    EXPECT_PRED2(ends_with, mismatch<Note>("note(a,1,(1,s))."),
                 "`pair.1` must be a string (a myrmex::Constant or Term takes other terms), not `s`");
    EXPECT_EQ(mismatch<Nurse>("nurse(\"A\"). #show."),
              "`nurse(\"A\")` does not fit Nurse: the number of its fields is 2, not 1");
    EXPECT_EQ(mismatch<Nurse>("nurse(\"A\"). nurse(N,true) :- nurse(N), N = 1."), "nothing was thrown");
    EXPECT_STREQ(error_of([] { from_term<Nurse>(7); }).what(), "`7` is not a nurse/2");

    EXPECT_EQ(STATUS_OF(to_term(Shift::Unmapped)), Status::Argument);
    EXPECT_EQ(STATUS_OF(to_term(std::pair(1, UINT64_MAX))), Status::Overflow);
    EXPECT_EQ(STATUS_OF(Program().add_fact(Note{"Not a name", 1, {}})), Status::Argument);
}

TEST(Mapping, AnEmptyConstantIsNoEmptyTuple) { EXPECT_EQ(STATUS_OF(to_term(Constant())), Status::Argument); }
