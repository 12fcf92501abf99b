// Reads every model of models.lp as structured terms, or with an argument as structs, and adds up the first arguments.
// run.py says what it prints.
#include <iostream>
#include <myrmex.hpp>

struct Digit {
    int value, place, copy;
};
MYRMEX_STRUCT(Digit, "digit", value, place, copy);

int main(int count, char **) {
    myrmex::Program program;
    program.add_file("models.lp");
    for (int round = 0; round < 5; ++round) {
        auto start = std::chrono::steady_clock::now();
        std::int64_t models = 0, sum = 0;
        for (auto model : myrmex::Solver(program).models()) {
            ++models;
            if (count > 1) {
                for (const Digit &digit : model.all<Digit>()) sum += digit.value;
            } else {
                for (const auto &atom : model.terms()) sum += atom[0].integer();
            }
        }
        std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        std::cout << models << ' ' << sum << ' ' << time.count() << '\n';
    }
}
