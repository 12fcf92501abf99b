// Terms from text, from literals, from a model's predicates and from findings.
#include "host.h"

// Whether these are the nodes of the terms in a tuple's text.
static bool are(const myrmex_node *nodes, size_t count, const char *tuple) {
    myrmex_terms *parsed;
    const myrmex_node *wanted;
    size_t size;
    OK(myrmex_terms_parse(tuple, strlen(tuple), &parsed));
    OK(myrmex_terms_nodes(parsed, &wanted, &size));
    bool equal = size == count + 1;
    for (size_t at = 0; equal && at < count; at++) {
        myrmex_node one = nodes[at], other = wanted[at + 1];
        equal = one.kind == other.kind && one.arity == other.arity && one.negated == other.negated &&
                one.integer == other.integer && one.length == other.length && !memcmp(one.text, other.text, one.length);
    }
    OK(myrmex_terms_free(parsed));
    return equal;
}

static bool take(myrmex_terms *terms, const char *tuple) {
    const myrmex_node *nodes;
    size_t count;
    OK(myrmex_terms_nodes(terms, &nodes, &count));
    bool equal = are(nodes, count, tuple);
    OK(myrmex_terms_free(terms));
    return equal;
}

static bool says(const void *finding, const char *tuple) {
    const myrmex_node *nodes;
    size_t count;
    OK(myrmex_finding_nodes(finding, &nodes, &count));
    return are(nodes, count, tuple);
}

static const myrmex_node P_OF_2[] = {{.kind = MYRMEX_NODE_FUNCTION, .arity = 1, .text = "p", .length = 1},
                                     {.kind = MYRMEX_NODE_INTEGER, .integer = 2, .text = ""}};

static void literals_and_terms_turn_into_each_other(void) {
    myrmex_program *program = program_of("");
    myrmex_solver *solver;
    myrmex_terms *terms;
    myrmex_literal literals[] = {-atom(program, "-q(\"x\")"), 0, 0};
    CHECK(are(P_OF_2, 2, "(p(1+1),)") && !are(P_OF_2, 2, "(p(3),)"));
    FAILS(myrmex_terms_parse("p(", 2, &terms), SYNTAX, "<term>:1");
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_program_fresh_atom(program, &literals[1]));
    OK(myrmex_program_terms_of(program, literals, 2, &terms));
    CHECK(take(terms, "(-q(\"x\"), ())"));
    OK(myrmex_program_free(program));
    FAILS(myrmex_solver_terms_of(solver, literals, 3, &terms), ARGUMENT, "literal");
    OK(myrmex_solver_atom_from_nodes(solver, P_OF_2, 2, &literals[2]));
    OK(myrmex_solver_terms_of(solver, literals, 3, &terms));
    OK(myrmex_solver_free(solver));
    CHECK(take(terms, "(-q(\"x\"), (), p(2))"));
    FAILS(myrmex_terms_free(terms), HANDLE, "freed");
}

static void a_model_lists_hidden_atoms(void) {
    myrmex_solver *solver = solver_of("p(10;2). -p(a). empty(X) :- p(X), X > 10. #show.");
    myrmex_model *model = next(solver);
    const myrmex_node *nodes, *negated, *again;
    size_t count, size;
    bool holds;
    OK(myrmex_solver_free(solver));
    OK(myrmex_model_atoms(model, "p", 1, false, &nodes, &count));
    OK(myrmex_model_atoms(model, "p", 1, true, &negated, &size));
    CHECK(are(nodes, count, "(p(2), p(10))") && are(negated, size, "(-p(a),)"));
    OK(myrmex_model_atoms(model, "p", 1, false, &again, &size));
    CHECK(again == nodes);
    OK(myrmex_model_atoms(model, "p", 2, false, &nodes, &count));
    CHECK(!nodes && count == 0);
    OK(myrmex_model_atoms(model, "empty", 1, false, &nodes, &count));
    CHECK(nodes && count == 0);
    OK(myrmex_model_atoms(model, NULL, 0, false, &nodes, &count));
    CHECK(are(nodes, count, "(p(2), p(10), -p(a))"));
    OK(myrmex_model_contains_from_nodes(model, P_OF_2, 2, &holds));
    CHECK(holds);
    FAILS(myrmex_model_contains_from_nodes(model, P_OF_2 + 1, 1, &holds), ARGUMENT, "not an atom");
    OK(myrmex_model_free(model));
}

static void findings_carry_terms(void) {
    myrmex_program *program = program_of("{ p(2); r }. q(X) :- p(X), not r. :- q(X).");
    myrmex_literal assumed[] = {atom(program, "p(2)"), -atom(program, "r")}, unknown = atom(program, "s(1)");
    myrmex_solver *solver;
    myrmex_conflict *conflict;
    myrmex_verdict *violated, *unfounded;
    myrmex_derivation *derivation;
    const myrmex_node *nodes;
    size_t count;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_check(solver, assumed, 1, &violated));
    CHECK(says(violated, "(reason((), (rule((2,), (q(2),), (p(2),), (r,)),)),)"));
    OK(myrmex_solver_check(solver, &unknown, 1, &unfounded));
    CHECK(says(unfounded, "(reason((s(1),), ()),)"));
    OK(myrmex_solver_assume(solver, assumed, 2));
    OK(myrmex_solver_explain(solver, &conflict));
    CHECK(says(conflict, "(rule((2,), (), (q(2),), ()), rule((), (), (), (p(2),)), rule((), (), (r,), ()))"));
    FAILS(myrmex_finding_nodes(solver, &nodes, &count), HANDLE, "another type");
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));

    program = program_of("n(1). :- n(X).");
    myrmex_model *repair = last_model(program, "repair", "true");
    CHECK(says(repair, "(rule((1,), (), (n(1),), ()),)"));
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_why(solver, repair, atom(program, "n(2)"), &derivation));
    CHECK(says(derivation, "(reason((n(2),), ()),)"));
    OK(myrmex_derivation_free(derivation) || myrmex_model_free(repair) || myrmex_conflict_free(conflict));
    OK(myrmex_verdict_free(violated) || myrmex_verdict_free(unfounded));
    OK(myrmex_solver_free(solver) || myrmex_program_free(program));
}

static void a_solver_answers_for_the_atoms_of_a_predicate(void) {
    myrmex_solver *solver = solver_of("{ p(1..3); q }. :- p(2). #show.");
    myrmex_grounding *grounding;
    const myrmex_ground_atom *atoms;
    myrmex_answer answers[3];
    size_t count;
    OK(myrmex_solver_inspect(solver, &grounding));
    OK(myrmex_grounding_atoms(grounding, "p", 1, false, &atoms, &count));
    CHECK(count == 3);
    const myrmex_literal literals[] = {atoms[0].literal, atoms[1].literal, -atoms[2].literal};
    OK(myrmex_solver_holds_in_some_each(solver, literals, 3, answers));
    CHECK(answers[0] == MYRMEX_ANSWER_YES && answers[1] == MYRMEX_ANSWER_NO && answers[2] == MYRMEX_ANSWER_YES);
    OK(myrmex_solver_set(solver, "project", "true") || myrmex_solver_project(solver, literals, 3));
    CHECK(count_all(solver) == 4);
    OK(myrmex_solver_clear_projection(solver));
    CHECK(count_all(solver) == 1);
    OK(myrmex_solver_cancel(solver) || myrmex_solver_holds_in_some_each(solver, literals, 3, answers));
    CHECK(answers[0] == MYRMEX_ANSWER_UNKNOWN && answers[2] == MYRMEX_ANSWER_UNKNOWN);
    OK(myrmex_grounding_free(grounding) || myrmex_solver_free(solver));
}

int main(void) {
    a_solver_answers_for_the_atoms_of_a_predicate();
    literals_and_terms_turn_into_each_other();
    a_model_lists_hidden_atoms();
    findings_carry_terms();
    return 0;
}
