// Conflicts, marked repairs, derivations, verdicts, questions and samples.
#include "host.h"

static void a_conflict_names_rules_and_values(void) {
    myrmex_solver *solver = solver_of("p(1..3).\n:- p(X), X > 2.");
    myrmex_conflict *conflict;
    myrmex_conflict_type kind;
    const myrmex_rule *rules;
    size_t count;
    bool minimal;
    OK(myrmex_solver_cancel(solver));
    OK(myrmex_solver_explain(solver, &conflict));
    CHECK(!conflict && stop_reason(solver) == MYRMEX_STOP_CANCEL);
    OK(myrmex_solver_clear_cancel(solver));
    FAILS(myrmex_solver_explain(solver, NULL), ARGUMENT, "conflict");
    OK(myrmex_solver_explain(solver, &conflict));
    OK(myrmex_solver_free(solver));
    OK(myrmex_conflict_kind(conflict, &kind));
    OK(myrmex_conflict_is_minimal(conflict, &minimal));
    OK(myrmex_conflict_rules(conflict, &rules, &count));
    CHECK(kind == MYRMEX_CONFLICT_CONSTRAINTS && minimal && count == 1);
    CHECK(rules->line == 2 && rules->variable_count == 1);
    SAME(rules->text, ":- p(3).");
    SAME(rules->variables[0], "X");
    SAME(rules->values[0], "3");
    OK(myrmex_conflict_free(conflict));
    FAILS(myrmex_conflict_kind(conflict, &kind), HANDLE, "conflict");
}

static void the_cheapest_marked_rule_goes(void) {
    myrmex_program *program = program_of("a.\n:- a, b.");
    myrmex_literal b = atom(program, "b");
    const myrmex_rule *rules;
    size_t count;
    OK(myrmex_program_add_rule(program, MYRMEX_HEAD_DISJUNCTION, &b, 1, NULL, 0));
    OK(myrmex_program_mark_last_rule(program, 9, 0));
    OK(myrmex_program_mark_lines(program, "<text>", 1, UINT32_MAX, 1, 1));
    FAILS(myrmex_program_mark_lines(program, "absent.lp", 1, 1, 1, 0), ARGUMENT, "absent.lp");
    myrmex_model *model = last_model(program, "repair", "true");
    OK(myrmex_model_dropped(model, &rules, &count));
    CHECK(count == 1 && rules->line == 0 && !rules->variables);
    SAME(rules->text, "b.");
    OK(myrmex_model_free(model));
    OK(myrmex_program_free(program));
}

static void a_derivation_is_a_tree(void) {
    myrmex_program *program = program_of("a.\nb :- a, not c.");
    myrmex_solver *solver;
    myrmex_derivation *derivation;
    const myrmex_reason *reasons;
    const char *text;
    size_t count;
    OK(myrmex_solver_new(program, &solver));
    myrmex_model *model = next(solver);
    FAILS(myrmex_solver_why(solver, model, 999, &derivation), ARGUMENT, "999");
    OK(myrmex_solver_why(solver, model, atom(program, "b"), &derivation));
    OK(myrmex_model_free(model));
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
    OK(myrmex_derivation_reasons(derivation, &reasons, &count));
    CHECK(count == 3 && reasons->kind == MYRMEX_REASON_DERIVED && reasons->child_count == 2);
    const myrmex_reason *fact = &reasons[reasons->children[0]], *absent = &reasons[reasons->children[1]];
    CHECK(fact->kind == MYRMEX_REASON_FACT && fact->rule->line == 1);
    CHECK(absent->kind == MYRMEX_REASON_FALSE && !absent->rule);
    SAME(absent->atom, "c");
    OK(myrmex_derivation_text(derivation, &text));
    CHECK(strstr(text, "\n  c is false\n") != NULL);
    OK(myrmex_derivation_free(derivation));
}

// The verdict's kind, and what it gives as its ground.
static void judges(myrmex_solver *solver, const myrmex_literal *atoms, size_t size, myrmex_verdict_type wanted,
                   const char *ground) {
    myrmex_verdict *verdict;
    myrmex_verdict_type kind;
    myrmex_model *better;
    const myrmex_rule *rule;
    const char *const *unfounded, *text = "";
    size_t count;
    OK(myrmex_solver_check(solver, atoms, size, &verdict));
    OK(myrmex_verdict_kind(verdict, &kind));
    OK(myrmex_verdict_rule(verdict, &rule));
    OK(myrmex_verdict_unfounded(verdict, &unfounded, &count));
    OK(myrmex_verdict_better_model(verdict, &better));
    if (better) OK(myrmex_model_text(better, &text));
    CHECK(kind == wanted);
    SAME(rule ? rule->text : count ? unfounded[0] : text, ground);
    OK(myrmex_verdict_free(verdict));
    OK(myrmex_model_free(better));
}

static void sets_are_checked_and_literals_asked_about(void) {
    myrmex_program *program = program_of("1 { a; b } 1. c :- c. #minimize { 1 : b }.");
    myrmex_literal atoms[] = {atom(program, "b"), atom(program, "a"), atom(program, "c")};
    myrmex_solver *solver;
    myrmex_answer some, every;
    OK(myrmex_solver_new(program, &solver));
    judges(solver, atoms + 1, 1, MYRMEX_VERDICT_OPTIMAL, "");
    judges(solver, atoms, 1, MYRMEX_VERDICT_BEATEN, "a");
    judges(solver, NULL, 0, MYRMEX_VERDICT_VIOLATED, ":- not 1 { a; b } 1.");
    judges(solver, atoms + 1, 2, MYRMEX_VERDICT_UNFOUNDED, "c");
    OK(myrmex_solver_holds_in_some(solver, atoms[0], &some));
    OK(myrmex_solver_holds_in_every(solver, atoms[1], &every));
    CHECK(some == MYRMEX_ANSWER_NO && every == MYRMEX_ANSWER_YES);
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static void samples_have_no_end(void) {
    myrmex_solver *solver = solver_of("{ a }.");
    myrmex_sample_method method;
    OK(myrmex_solver_set(solver, "sample", "true"));
    OK(myrmex_solver_sample_method(solver, &method));
    CHECK(method == MYRMEX_SAMPLE_NONE);
    for (int draw = 0; draw < 10; draw++) {
        myrmex_model *model = next(solver);
        CHECK(model != NULL);
        OK(myrmex_model_free(model));
    }
    OK(myrmex_solver_sample_method(solver, &method));
    CHECK(method == MYRMEX_SAMPLE_UNIFORM);
    OK(myrmex_solver_free(solver));
}

int main(void) {
    a_conflict_names_rules_and_values();
    the_cheapest_marked_rule_goes();
    a_derivation_is_a_tree();
    sets_are_checked_and_literals_asked_about();
    samples_have_no_end();
    return 0;
}
