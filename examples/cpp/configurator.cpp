// Configures a product from a catalogue and a customer's wishes.
//
//     configurator bicycle.lp drive=belt motor=rear
//
// It prints the cheapest product that meets the wishes, and what else each part could be. If there is none, it says
// which wishes and rules are in conflict, and what is the least to give up. The first wishes are the dearest.
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <myrmex.hpp>

using myrmex::Term;

namespace {

constexpr const char *RULES = R"(
    1 { pick(Part,Option) : offer(Part,Option,_) } 1 :- offer(Part,_,_).
    #minimize { Price,Part : pick(Part,Option), offer(Part,Option,Price) }.
    #show pick/2.
)";

class Configurator {
public:
    explicit Configurator(const std::string &catalogue) : catalogue_(catalogue) {
        program_.add_file(catalogue).add(RULES, "rules");
        for (const auto &offer : program_.inspect().atoms({"offer", 3})) {
            offers_.emplace(describe(offer.term), Term::function("pick", {offer.term[0], offer.term[1]}));
        }
    }

    /// Each wish is a constraint on a line of its own, by which conflicts and repairs refer to it.
    void wish(const std::vector<std::string> &wishes) {
        std::string text;
        for (const std::string &wish : wishes) text += ":- not " + pick(wish).str() + ".\n";
        program_.add(text, "wishes");
        wishes_ = wishes;
    }

    bool configure() const {
        auto cheapest = myrmex::Solver(program_).last();
        cheapest ? print_product(*cheapest) : print_conflict();
        return cheapest.has_value();
    }

private:
    static std::string describe(const Term &atom) { return atom[0].str() + "=" + atom[1].str(); }

    const Term &pick(const std::string &wish) const {
        if (auto found = offers_.find(wish); found != offers_.end()) return found->second;
        std::string known;
        for (const auto &offer : offers_) known += " " + offer.first;
        throw std::invalid_argument("`" + wish + "` is not on offer. The catalogue has" + known);
    }

    void print_product(const myrmex::Model &product) const {
        // The brave consequences are the options that some product has.
        myrmex::Solver survey(program_, {{"enum_mode", "brave"}, {"opt_mode", "ignore"}});
        std::map<Term, std::map<Term, bool>> parts;
        for (const Term &atom : survey.last().value().terms()) parts[atom[0]][atom[1]] = false;
        for (const Term &atom : product.terms()) parts[atom[0]][atom[1]] = true;

        for (const auto &[part, options] : parts) {
            std::string picked, others;
            for (const auto &[option, is_picked] : options) {
                is_picked ? picked = option.str() : others += (others.empty() ? " (or " : ", ") + option.str();
            }
            std::cout << std::left << std::setw(8) << part << picked << others << (others.empty() ? "\n" : ")\n");
        }
        std::cout << "Price: " << (product.costs().empty() ? 0 : product.costs().front()) << '\n';
    }

    void print_conflict() const {
        std::map<std::uint32_t, std::string> wished, ruled;
        myrmex::Conflict conflict = myrmex::Solver(program_).explain().value();
        for (const myrmex::Rule &rule : conflict.rules) {
            if (rule.file == "wishes") wished[rule.line] = "You want " + wishes_.at(rule.line - 1) + ".";
            if (rule.file == catalogue_) ruled[rule.line] = comment_on(rule);
        }
        std::cout << "No product meets all wishes:\n";
        for (const auto &reasons : {wished, ruled}) {
            for (const auto &reason : reasons) std::cout << "  " << reason.second << '\n';
        }
        print_way_out();
    }

    void print_way_out() const {
        myrmex::Program lenient = program_;
        for (std::uint32_t line = 1; line <= wishes_.size(); ++line) {
            lenient.mark_lines("wishes", line, line, 1, -std::int64_t{line});
        }
        auto repair = wishes_.empty() ? std::nullopt : myrmex::Solver(lenient, {{"repair", true}}).last();
        if (!repair) {
            std::cout << "The catalogue allows no product at all.\n";
            return;
        }
        std::cout << "Give up:";
        for (const myrmex::Rule &rule : repair->dropped()) std::cout << ' ' << wishes_.at(rule.line - 1);
        std::cout << '\n';
    }

    static std::string comment_on(const myrmex::Rule &rule) {
        std::ifstream file(rule.file);
        std::string line;
        for (std::uint32_t number = 0; number < rule.line; ++number) std::getline(file, line);
        auto start = line.find("% ");
        return start == std::string::npos ? rule.text : line.substr(start + 2);
    }

    std::string catalogue_;
    myrmex::Program program_;
    std::map<std::string, Term> offers_;
    std::vector<std::string> wishes_;
};

} // namespace

int main(int count, char **arguments) try {
    if (count < 2) throw std::invalid_argument("usage: configurator CATALOGUE [PART=OPTION]...");
    Configurator configurator(arguments[1]);
    configurator.wish({arguments + 2, arguments + count});
    return configurator.configure() ? 0 : 1;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
