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
#include <set>

namespace {

constexpr const char *RULES = R"(
    1 { pick(Part,Option) : offer(Part,Option,_) } 1 :- offer(Part,_,_).
    unmet(Part,Option) :- wish(_,pick(Part,Option)), not pick(Part,Option).
    #minimize { 1@Rank : wish(Rank,pick(Part,Option)), unmet(Part,Option) }.
    #minimize { Price@0,Part : pick(Part,Option), offer(Part,Option,Price) }.
    #defined wish/2.
    #show pick/2.
)";

struct Pick {
    myrmex::Term part, option;
    std::string str() const { return part.str() + "=" + option.str(); }
};
MYRMEX_STRUCT(Pick, "pick", part, option);

class Configurator {
public:
    explicit Configurator(const std::string &catalogue) : catalogue_(catalogue) {
        program_.add_file(catalogue).add(myrmex::SourceName("rules"), RULES);
        for (const myrmex::GroundAtom &atom : program_.inspect().atoms(myrmex::signature_of<Pick>())) {
            auto pick = myrmex::from_term<Pick>(atom.term);
            offers_.emplace(pick.str(), pick);
        }
    }

    bool configure(const std::vector<std::string> &words) const {
        std::vector<Pick> wishes;
        std::map<std::size_t, Pick> ranked;
        for (const std::string &word : words) {
            ranked[words.size() - wishes.size()] = offer(word);
            wishes.push_back(offer(word));
        }
        myrmex::Program own = program_;
        myrmex::Solver solver(own.add_facts("wish", ranked));
        myrmex::Best best = solver.best();
        std::vector<Pick> unmet = best ? best.model->all<Pick>("unmet") : wishes;
        solver.assume(wishes);
        if (best && unmet.empty()) return print_product(*best.model, solver), true;

        print_conflict(solver.explain().value(), wishes);
        std::cout << (best ? "Give up:" : "The catalogue allows no product at all.");
        for (const Pick &wish : best ? unmet : std::vector<Pick>()) std::cout << ' ' << wish.str();
        std::cout << '\n';
        return false;
    }

private:
    const Pick &offer(const std::string &wish) const {
        if (auto found = offers_.find(wish); found != offers_.end()) return found->second;
        std::string known;
        for (const auto &offer : offers_) known += " " + offer.first;
        throw std::invalid_argument("`" + wish + "` is not on offer. The catalogue has" + known);
    }

    static void print_product(const myrmex::Model &product, myrmex::Solver &solver) {
        // The brave consequences are the options that some product has.
        std::vector<Pick> possible = solver.set("enum_mode", "brave").set("opt_mode", "ignore").last()->all<Pick>();
        for (const Pick &pick : product.all<Pick>()) {
            std::string others;
            for (const Pick &other : possible) {
                if (other.part != pick.part || other.option == pick.option) continue;
                others += (others.empty() ? " (or " : ", ") + other.option.str();
            }
            std::cout << std::left << std::setw(8) << pick.part << pick.option << others
                      << (others.empty() ? "\n" : ")\n");
        }
        std::cout << "Price: " << product.cost(0) << '\n';
    }

    void print_conflict(const myrmex::Conflict &conflict, const std::vector<Pick> &wishes) const {
        // An assumption is a rule without a place: the constraint ":- not pick(...)."
        std::set<std::string> wished;
        std::map<std::uint32_t, std::string> ruled;
        for (const myrmex::Rule &rule : conflict.rules) {
            if (rule.file.empty() && !rule.negative.empty())
                wished.insert(myrmex::from_term<Pick>(rule.negative[0]).str());
            if (rule.file == catalogue_) ruled[rule.line] = comment_on(rule);
        }
        std::cout << "No product meets all wishes:\n";
        for (const Pick &wish : wishes) {
            if (wished.erase(wish.str())) std::cout << "  You want " << wish.str() << ".\n";
        }
        for (const auto &reason : ruled) std::cout << "  " << reason.second << '\n';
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
    std::map<std::string, Pick> offers_;
};

} // namespace

int main(int count, char **arguments) try {
    if (count < 2) throw std::invalid_argument("usage: configurator CATALOGUE [PART=OPTION]...");
    return Configurator(arguments[1]).configure({arguments + 2, arguments + count}) ? 0 : 1;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
