// Reads every model of models.lp as structured terms, and adds up the first arguments. run.py says what it prints.
#include <iostream>
#include <myrmex.hpp>

int main() {
    myrmex::Program program;
    program.add_file("models.lp");
    for (int round = 0; round < 5; ++round) {
        auto start = std::chrono::steady_clock::now();
        std::int64_t models = 0, sum = 0;
        for (auto model : myrmex::Solver(program).models()) {
            ++models;
            for (const auto &atom : model.terms()) sum += atom[0].integer();
        }
        std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        std::cout << models << ' ' << sum << ' ' << time.count() << '\n';
    }
}
