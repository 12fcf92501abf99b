// One search in several solvers: aspif, cubes and bounds.
#include "common.hpp"

namespace {

Program exported(Solver &solver) {
    std::stringstream aspif;
    solver.export_to(aspif);
    Program program;
    program.add_stream(aspif, "ground");
    return program;
}

} // namespace

TEST(Cubes, DivideTheModelsOfAnExportedSearch) {
    Program program("{ p(1..6) }. :- p(1), p(2). #show.");
    Solver here(program);
    Solver there(exported(here.assume({program.atom("p(6)")})));
    std::uint64_t count = 0;
    double shares = 0;
    std::vector<Cube> cubes = here.split(3);
    for (const Cube &cube : cubes) {
        shares += cube.share;
        for (const Cube &part : there.split(cube, 2)) count += there.set_cube(part).count();
    }
    EXPECT_EQ(cubes.size(), 3u);
    EXPECT_NEAR(shares, 1, 1e-9);
    EXPECT_EQ(count, 24u);
    EXPECT_EQ(there.set_cube({}).count(), 24u);
    EXPECT_EQ(STATUS_OF(there.set_cube({{1000}})), Status::Argument);
    EXPECT_EQ(STATUS_OF(there.split(0)), Status::Argument);
}

TEST(Cubes, ABoundLeavesOnlyCheaperModels) {
    Solver solver(Program("2 { p(1..5) }. #minimize { X : p(X) }."));
    EXPECT_EQ(solver.tighten({4}).next().value().costs(), std::vector<std::int64_t>{3});
    EXPECT_FALSE(solver.restart().tighten({3}).next());
    EXPECT_EQ(STATUS_OF(solver.tighten({1, 2})), Status::Argument);
}
