// Programs that change under their solver, a look at their groundings, and text from others.
#include "host.h"

static uint64_t count_after_update(myrmex_solver *solver, const myrmex_program *program) {
    OK(myrmex_solver_update(solver, program));
    return count_all(solver);
}

static void steps(void) {
    myrmex_program *program = program_of("{ p(0) }. #program step(t). { p(t) } :- p(t-1)."), *copy;
    const char *first = "step(1)", *wrong = "3";
    myrmex_node second[] = {{.kind = MYRMEX_NODE_FUNCTION, .arity = 1, .text = "step", .length = 4},
                            {.kind = MYRMEX_NODE_INTEGER, .integer = 2}};
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_program_ground(program, &first, 1));
    CHECK(count_all(solver) == 2 && count_after_update(solver, program) == 3);
    OK(add(program, "p(1) :- p(0)."));
    FAILS(myrmex_program_ground(program, NULL, 0), SEMANTIC, "<text>:1:1: error: `p(1)` belongs to an earlier step");
    OK(myrmex_program_revert(program));
    FAILS(myrmex_program_ground(program, &wrong, 1), ARGUMENT, "cannot name a part");
    OK(myrmex_program_ground(program, &first, 1));
    OK(myrmex_program_ground_from_nodes(program, second, COUNT(second)));
    CHECK(count_after_update(solver, program) == 4 && count_models(program) == 4);
    OK(myrmex_program_copy(program, &copy));
    FAILS(myrmex_solver_update(solver, copy), ARGUMENT, "made from");
    OK(myrmex_program_free(copy));
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static void groups(void) {
    myrmex_program *program = program_of("{ p(1..3) }. :- p(X), banned(X). #defined banned/1.");
    myrmex_literal two = atom(program, "p(2)");
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_program_use_group(program, "facts"));
    OK(add(program, "banned(1)."));
    FAILS(add(program, "#const n = 1."), UNSUPPORTED, "in a group");
    OK(myrmex_program_use_group(program, "built"));
    OK(myrmex_program_add_rule(program, MYRMEX_HEAD_DISJUNCTION, NULL, 0, &two, 1));
    OK(myrmex_program_use_group(program, NULL));
    CHECK(count_after_update(solver, program) == 2);
    OK(myrmex_program_retract_group(program, "built"));
    CHECK(count_after_update(solver, program) == 4);
    OK(myrmex_program_retract_group(program, "facts"));
    CHECK(count_after_update(solver, program) == 8);
    FAILS(myrmex_program_retract_group(program, "facts"), ARGUMENT, "no group `facts`");
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static void inspection(void) {
    myrmex_program *program = program_of("p(10). { p(9) }. #external p(a). -q. #show.");
    myrmex_literal absent = atom(program, "p(11)"), ten = atom(program, "p(10)");
    myrmex_grounding *grounding;
    const myrmex_signature *signatures;
    const myrmex_ground_atom *atoms;
    myrmex_atom_state state;
    size_t count;
    OK(myrmex_program_inspect(program, &grounding));
    OK(myrmex_program_free(program));
    OK(myrmex_grounding_signatures(grounding, &signatures, &count));
    CHECK(count == 2 && signatures[0].arity == 1 && signatures[1].negated);
    SAME(signatures[1].name, "q");
    OK(myrmex_grounding_atoms(grounding, "q", 0, false, &atoms, &count));
    CHECK(count == 0 && !atoms);
    OK(myrmex_grounding_atoms(grounding, "p", 1, false, &atoms, &count));
    CHECK(count == 3 && atoms[0].state == MYRMEX_ATOM_OPEN && atoms[1].state == MYRMEX_ATOM_FACT);
    CHECK(atoms[1].literal == ten && atoms[1].node_count == 2 && atoms[1].nodes[1].integer == 10);
    SAME(atoms[2].text, "p(a)");
    OK(myrmex_grounding_state_from_nodes(grounding, atoms[2].nodes, atoms[2].node_count, &state));
    CHECK(state == MYRMEX_ATOM_EXTERNAL);
    OK(myrmex_grounding_state(grounding, absent, &state));
    CHECK(state == MYRMEX_ATOM_ABSENT);
    OK(myrmex_grounding_free(grounding));
    FAILS(myrmex_grounding_state(grounding, absent, &state), HANDLE, "freed");
}

static void confinement(void) {
    myrmex_program *program = program_of("");
    FILE *file = fopen("own.lp", "w");
    CHECK(file && fputs("{ a }.", file) >= 0 && fclose(file) == 0);
    OK(myrmex_program_confine_files(program, NULL));
    FAILS(myrmex_program_add_file(program, "own.lp"), IO, "turned off");
    FAILS(myrmex_program_confine_files(program, "own.lp"), IO, "cannot confine");
    OK(myrmex_program_confine_files(program, "."));
    FAILS(add(program, "#include \"../own.lp\"."), IO, "confined");
    OK(add(program, "#include \"own.lp\"."));
    CHECK(count_models(program) == 2);
    OK(myrmex_program_free(program));
}

int main(void) {
    steps();
    groups();
    inspection();
    confinement();
    return 0;
}
