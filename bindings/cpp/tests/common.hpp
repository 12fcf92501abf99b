// What the tests of the C++ headers share.
#ifndef COMMON_HPP
#define COMMON_HPP

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <myrmex.hpp>
#include <set>

using namespace myrmex;

/// Thrown by callbacks. It is no std::exception, so only the very same object can pass for it.
struct Boom {
    std::string word = "boom";
};

inline std::string sorted(std::vector<std::string> words) {
    std::sort(words.begin(), words.end());
    std::string text;
    for (const std::string &word : words) text += (text.empty() ? "" : " ") + word;
    return text;
}

inline std::string braced(const Model &model) { return "{" + sorted(model.texts()) + "}"; }

inline std::string all_models(Solver &solver) {
    std::vector<std::string> models;
    for (auto model : solver.models()) models.push_back(braced(model));
    return sorted(models);
}

inline std::string all_models(const Program &program, const Settings &settings = {}) {
    Solver solver(program, settings);
    return all_models(solver);
}

inline std::string printed(const std::function<void(std::ostream &)> &print) {
    std::ostringstream out;
    print(out);
    return out.str();
}

inline Error error_of(const std::function<void()> &call) {
    try {
        call();
    } catch (const Error &error) {
        return error;
    }
    return Error(Status::Ok, "nothing was thrown");
}

inline std::string caught(const std::function<void()> &call) {
    try {
        call();
    } catch (const Boom &boom) {
        return boom.word;
    }
    return "nothing";
}

#define PRINTED(value) printed([&](std::ostream &stream) { stream << value; })
#define STATUS_OF(...) error_of([&] { static_cast<void>(__VA_ARGS__); }).status()
#define CAUGHT(...) caught([&] { static_cast<void>(__VA_ARGS__); })

inline Program load(const std::string &scenario) {
    Program program;
    program.add_file(ROOT "/tests/scenarios/" + scenario);
    return program;
}

/// A search that only a callback, a cancel or a limit ends.
inline Solver endless() { return Solver(load("pigeons.lp"), {{"engine", "aco"}, {"iterations", 1'000'000'000'000}}); }

#endif
