// Plans deliveries with the fewest electric vans.
//
//     routing 60
//
// The rules say that each stop is reached once and left once. Distances stay in C++ as real numbers: a propagator
// checks that every route passes the depot, and is within the range of a battery.
#include <cmath>
#include <iomanip>
#include <iostream>
#include <myrmex.hpp>
#include <unordered_map>

namespace {

struct Place {
    const char *name;
    double east, north;
};

constexpr std::size_t DEPOT = 0, NOWHERE = SIZE_MAX;
const std::vector<Place> PLACES{{"depot", 0, 0},      {"bakery", 4.5, 9},  {"clinic", 12, 14.5}, {"dairy", 19, 3},
                                {"farm", 14.5, -11},  {"inn", -3, -16.5},  {"library", -13, -9}, {"mill", -19.5, 4},
                                {"school", -9, 15.5}};

constexpr const char *RULES = R"(
    #theory routing { place { }; &range/0 : place, {<=}, place, directive }.
    place(0..last).
    { leg(From,To) } :- place(From), place(To), From != To.
    :- place(Stop), Stop > 0, not 1 { leg(Stop,To) } 1.
    :- place(Stop), Stop > 0, not 1 { leg(From,Stop) } 1.
    &range { From,To : leg(From,To) } <= km.
    #minimize { 1,To : leg(0,To) }.
)";

double distance(std::size_t from, std::size_t to) {
    return std::hypot(PLACES[from].east - PLACES[to].east, PLACES[from].north - PLACES[to].north);
}

/// A stretch of stops, from the depot and back to it by the shortest way.
double length_of(const std::vector<std::size_t> &stops) {
    double length = distance(DEPOT, stops.front()) + distance(stops.back(), DEPOT);
    for (std::size_t index = 1; index < stops.size(); ++index) length += distance(stops[index - 1], stops[index]);
    return length;
}

struct Leg {
    std::size_t from = NOWHERE, to = NOWHERE;
};
MYRMEX_STRUCT(Leg, "leg", from, to);

class Range : public myrmex::Propagator {
public:
    void set_up(myrmex::Setup &setup) override {
        myrmex::TheoryAtom atom = setup.grounding().theory_atoms().at(0);
        range_ = static_cast<double>(atom.guard.value().term.integer());
        legs_.clear();
        next_.assign(PLACES.size(), {});
        previous_.assign(PLACES.size(), NOWHERE);
        for (const myrmex::TheoryElement &element : atom.elements) {
            auto leg = myrmex::from_term<Leg>(myrmex::Term::function("leg", element.terms));
            legs_.emplace(setup.literal(element), leg);
            setup.watch(setup.literal(element));
        }
    }

    void propagate(myrmex::Control &control, myrmex::SolverLiterals changes) override {
        for_each_leg(changes, [&](myrmex::SolverLiteral literal, Leg leg) {
            next_[leg.from] = {leg.to, literal};
            previous_[leg.to] = leg.from;
        });
        bool is_consistent = true;
        for_each_leg(changes, [&](myrmex::SolverLiteral literal, Leg leg) {
            is_consistent = is_consistent && check_stretch(control, leg.from == DEPOT ? leg.to : leg.from, literal);
        });
    }

    void undo(const myrmex::Assignment &, myrmex::SolverLiterals changes) override {
        for_each_leg(changes, [&](myrmex::SolverLiteral, Leg leg) {
            next_[leg.from] = {};
            previous_[leg.to] = NOWHERE;
        });
    }

private:
    struct Next {
        std::size_t place = NOWHERE;
        myrmex::SolverLiteral literal;
    };

    static bool is_stop(std::size_t place) { return place != DEPOT && place != NOWHERE; }

    /// The solver may have found some legs equivalent, and given them one literal.
    template <class Visit> void for_each_leg(myrmex::SolverLiterals literals, Visit visit) const {
        for (myrmex::SolverLiteral literal : literals) {
            for (auto [leg, end] = legs_.equal_range(literal); leg != end; ++leg) visit(literal, leg->second);
        }
    }

    /// The legs so far through a stop must not close a circle, nor be too long for any route that has them.
    bool check_stretch(myrmex::Control &control, std::size_t stop, myrmex::SolverLiteral newest) const {
        std::size_t first = stop;
        while (is_stop(previous_[first]) && previous_[first] != stop) first = previous_[first];
        std::vector<std::size_t> stops{first};
        std::vector<myrmex::SolverLiteral> clause{!newest};
        for (std::size_t at = first; is_stop(next_[at].place); at = next_[at].place) {
            clause.push_back(!next_[at].literal);
            if (next_[at].place == first) return control.add_clause(clause, myrmex::Clause::Forgettable);
            stops.push_back(next_[at].place);
        }
        return length_of(stops) <= range_ || control.add_clause(clause, myrmex::Clause::Forgettable);
    }

    double range_ = 0;
    std::unordered_multimap<myrmex::SolverLiteral, Leg> legs_;
    /// For each stop, by the legs that are true.
    std::vector<Next> next_;
    std::vector<std::size_t> previous_;
};

void print_routes(const myrmex::Model &model) {
    std::vector<Leg> legs = model.all<Leg>();
    std::vector<std::size_t> next(PLACES.size());
    for (Leg leg : legs) next[leg.from] = leg.to;
    for (Leg leg : legs) {
        if (leg.from != DEPOT) continue;
        std::vector<std::size_t> stops;
        for (std::size_t at = leg.to; at != DEPOT; at = next[at]) stops.push_back(at);
        std::cout << std::fixed << std::setprecision(1) << length_of(stops) << " km:";
        for (std::size_t stop : stops) std::cout << ' ' << PLACES[stop].name;
        std::cout << '\n';
    }
}

} // namespace

int main(int count, char **arguments) try {
    if (count != 2) return std::cerr << "usage: routing RANGE-IN-KM\n", 2;
    std::int64_t range = myrmex::Term::parse(arguments[1]).integer();
    myrmex::Program program(RULES);
    program.define_constant("km", std::max<std::int64_t>(range, 0)).define_constant("last", PLACES.size() - 1);
    myrmex::Best best = myrmex::Solver(program).add_propagator(std::make_shared<Range>()).best();
    if (!best) return std::cout << "Some stop is out of range.\n", 1;
    std::cout << "Fewest vans: " << best.costs.at(0) << '\n';
    print_routes(*best.model);
} catch (const myrmex::Error &error) {
    return std::cerr << error.what() << '\n', 2;
}
