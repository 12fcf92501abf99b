// Wrong handles, arguments and text: each gives its status, writes no output and changes nothing.
#include "host.h"

static void wrong_handles(void) {
    myrmex_program *program = program_of("a."), *stale = program_of("");
    myrmex_solver *solver, *untouched = NULL;
    const char *text = NULL;
    OK(myrmex_program_free(stale));
    OK(myrmex_solver_new(program, &solver));
    myrmex_model *model = next(solver);

    void *no_programs[] = {NULL, stale, solver, model, &text, (void *)1, (void *)((uintptr_t)program + 8)};
    for (size_t i = 0; i < COUNT(no_programs); i++) {
        FAILS(add(no_programs[i], "b."), HANDLE, "program");
        FAILS(myrmex_solver_new(no_programs[i], &untouched), HANDLE, "program");
        FAILS(myrmex_program_cancel(no_programs[i]), HANDLE, "program");
        CHECK(myrmex_program_free(no_programs[i]) == (no_programs[i] ? MYRMEX_ERROR_HANDLE : MYRMEX_OK));
    }
    FAILS(myrmex_solver_free((void *)model), HANDLE, "another type");
    FAILS(myrmex_model_text((void *)solver, &text), HANDLE, "another type");
    CHECK(!untouched && !text);

    OK(myrmex_program_free(program));
    OK(myrmex_solver_free(solver));
    OK(myrmex_model_text(model, &text));
    SAME(text, "a");
    OK(myrmex_model_free(model));
    FAILS(myrmex_model_free(model), HANDLE, "freed");

    for (int round = 0; round < 1000; round++) {
        myrmex_program *fresh = program_of("");
        FAILS(add(stale, "b."), HANDLE, "freed");
        OK(myrmex_program_free(fresh));
    }
}

static void wrong_arguments(void) {
    myrmex_program *program = program_of("{ a }.");
    myrmex_literal a = atom(program, "a"), untouched = 0;
    const myrmex_literal unknown[] = {0, a + 1, -a - 1, INT32_MIN, INT32_MAX}, not_a = -a, twice[] = {a, a};
    const int64_t huge[] = {INT64_MAX, INT64_MAX};
    myrmex_model *model = last_model(program, "check", "true");
    bool holds[2] = {false, false};
    for (size_t i = 0; i < COUNT(unknown); i++) {
        const myrmex_literal pair[] = {contains(model, a) ? a : not_a, unknown[i]};
        FAILS(myrmex_program_add_rule(program, MYRMEX_HEAD_DISJUNCTION, &a, 1, &unknown[i], 1), ARGUMENT, "literal");
        FAILS(myrmex_model_contains_each(model, pair, 2, holds), ARGUMENT, "literal");
        CHECK(!holds[0]);
    }
    FAILS(myrmex_program_add_rule(program, MYRMEX_HEAD_DISJUNCTION, &not_a, 1, NULL, 0), ARGUMENT, "negative");
    FAILS(myrmex_program_add_rule(program, (myrmex_head_kind)2, &a, 1, NULL, 0), ARGUMENT, "kind");
    FAILS(myrmex_program_add_rule(program, MYRMEX_HEAD_CHOICE, NULL, 1, NULL, 0), ARGUMENT, "`head` is null");
    FAILS(myrmex_program_add_rule(program, MYRMEX_HEAD_CHOICE, &a, SIZE_MAX, NULL, 0), ARGUMENT, "items");
    FAILS(myrmex_program_add_external(program, a, (myrmex_external_value)-1), ARGUMENT, "value");
    FAILS(myrmex_program_add_heuristic(program, a, (myrmex_heuristic_kind)6, 1, 1, NULL, 0), ARGUMENT, "kind");
    FAILS(myrmex_program_write_file(program, (myrmex_format)9, "never"), ARGUMENT, "format");
    FAILS(myrmex_program_write(program, MYRMEX_FORMAT_TEXT, NULL, NULL), ARGUMENT, "callback");
    FAILS(myrmex_program_add_minimize(program, 0, twice, huge, 2), OVERFLOW, "64 bits");
    FAILS(myrmex_program_add_file(program, "missing.lp"), IO, "missing.lp");
    FAILS(myrmex_program_atom(program, "\xff", &untouched), ARGUMENT, "UTF-8");
    FAILS(myrmex_program_atom(program, "42", &untouched), ARGUMENT, "not an atom");
    FAILS(myrmex_program_atom(program, "p(", &untouched), SYNTAX, "error");
    FAILS(myrmex_program_atom(program, NULL, &untouched), ARGUMENT, "null");
    FAILS(myrmex_program_new(NULL), ARGUMENT, "null");

    myrmex_node nodes[] = {{.text = "fine", .length = 4}, {.arity = 1, .text = "p", .length = 1}};
    FAILS(myrmex_program_add_facts(program, nodes, 2), ARGUMENT, "inside a term");
    nodes[1] = (myrmex_node){.text = "Two words", .length = 9};
    FAILS(myrmex_program_add_facts(program, nodes, 2), ARGUMENT, "name");
    nodes[1].kind = MYRMEX_NODE_STRING;
    FAILS(myrmex_program_add_facts(program, nodes, 2), ARGUMENT, "not an atom");
    FAILS(myrmex_program_add_show(program, nodes, 2, NULL, 0), ARGUMENT, "one term");
    nodes[1].kind = (myrmex_node_kind)77;
    FAILS(myrmex_program_add_facts(program, nodes, 2), ARGUMENT, "kind");

    OK(myrmex_model_free(model));
    model = last_model(program, "check", "true");
    CHECK(!untouched && !contains(model, atom(program, "fine")) && count_models(program) == 2);
    OK(myrmex_model_free(model));
    OK(myrmex_program_free(program));
}

static void no_model_is_lost_to_a_null_output(void) {
    myrmex_solver *solver = solver_of("a.");
    FAILS(myrmex_solver_next(solver, NULL), ARGUMENT, "null");
    myrmex_model *model = next(solver);
    CHECK(model != NULL);
    OK(myrmex_model_free(model));
    OK(myrmex_solver_free(solver));
}

static void errors_as_data(void) {
    const char *text = "ok.\np(X) :- not q(X).\nr(Y).";
    myrmex_program *program = program_of("");
    const myrmex_diagnostic *diagnostic;
    FAILS(myrmex_program_add_named_text(program, "rules.lp", text, strlen(text)), SEMANTIC, "rules.lp:2");
    CHECK(myrmex_last_diagnostic_count() == 2);
    CHECK(myrmex_last_diagnostic(2, &diagnostic) == MYRMEX_ERROR_ARGUMENT);
    OK(myrmex_last_diagnostic(1, &diagnostic));
    CHECK(diagnostic->size == sizeof *diagnostic && diagnostic->severity == MYRMEX_SEVERITY_ERROR);
    CHECK(diagnostic->line == 3 && diagnostic->column == 3 && diagnostic->length == 1);
    SAME(diagnostic->file, "rules.lp");
    SAME(diagnostic->code, "unsafe-variable");
    CHECK(strstr(diagnostic->message, "Y") && strstr(diagnostic->rendered, "r(Y).") && diagnostic->hint);
    OK(myrmex_program_free(program));
}

int main(void) {
    SAME(myrmex_last_error(), "");
    CHECK(myrmex_last_diagnostic_count() == 0);
    wrong_handles();
    wrong_arguments();
    no_model_is_lost_to_a_null_output();
    errors_as_data();
    return 0;
}
