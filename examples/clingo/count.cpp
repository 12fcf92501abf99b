// Counts the models of a file with clingo's C++ API. The rules pass through syntax trees, where they could be rewritten.

#include <clingo.hh>
#include <iostream>

int main(int argc, char **argv) try {
    Clingo::Control control{{"0"}};
    Clingo::AST::with_builder(control, [&](Clingo::AST::ProgramBuilder &builder) {
        Clingo::StringSpan files{argv + 1, static_cast<size_t>(argc - 1)};
        Clingo::AST::parse_files(files, [&](const Clingo::AST::Node &statement) { builder.add(statement); });
    });
    control.ground({{"base", {}}});
    auto search = control.solve();
    long count = 0;
    while (search.next()) {
        ++count;
    }
    std::cout << count << " models\n";
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
