// Every way into and out of a program.
#include "host.h"

static void rules_of_every_kind(void) {
    myrmex_program *program = program_of("");
    myrmex_literal items[] = {atom(program, "a"), atom(program, "b"), atom(program, "c")}, heavy;
    const int64_t weights[] = {2, 3, 4};
    OK(myrmex_program_fresh_atom(program, &heavy));
    OK(myrmex_program_add_rule(program, MYRMEX_HEAD_CHOICE, items, 3, NULL, 0));
    CHECK(count_models(program) == 8);

    myrmex_literal light = -heavy;
    OK(myrmex_program_add_weight_rule(program, MYRMEX_HEAD_DISJUNCTION, &heavy, 1, 6, items, weights, 3));
    OK(myrmex_program_add_rule(program, MYRMEX_HEAD_DISJUNCTION, NULL, 0, &light, 1));
    CHECK(count_models(program) == 3); // a c, b c, a b c

    OK(myrmex_program_add_project(program, &items[0], 1));
    CHECK(count_with(program, "project", "true") == 2);

    OK(myrmex_program_add_minimize(program, 7, items, weights, 3));
    myrmex_model *best = last_model(program, "opt_mode", "opt");
    const int64_t *figures;
    size_t count;
    bool holds[3];
    OK(myrmex_model_costs(best, &figures, &count));
    CHECK(count == 1 && figures[0] == 6);
    OK(myrmex_model_priorities(best, &figures, &count));
    CHECK(count == 1 && figures[0] == 7);
    OK(myrmex_model_contains_each(best, items, 3, holds));
    CHECK(holds[0] && !holds[1] && holds[2] && contains(best, heavy) && !contains(best, light));
    OK(myrmex_model_free(best));
    OK(myrmex_program_free(program));
}

static void externals_assumptions_and_edges(void) {
    myrmex_program *program = program_of("{ p; q }.");
    myrmex_literal p = atom(program, "p"), q = atom(program, "q"), e = atom(program, "e"), not_p = -p;
    OK(myrmex_program_add_external(program, e, MYRMEX_EXTERNAL_FREE));
    CHECK(count_models(program) == 8);
    OK(myrmex_program_add_external(program, e, MYRMEX_EXTERNAL_RELEASE));
    OK(myrmex_program_add_external(program, e, MYRMEX_EXTERNAL_FREE));
    CHECK(count_models(program) == 4);
    OK(myrmex_program_add_edge(program, INT64_MIN, 1000000000000, &p, 1));
    OK(myrmex_program_add_edge(program, 1000000000000, INT64_MIN, &q, 1));
    CHECK(count_models(program) == 3);
    OK(myrmex_program_add_assumptions(program, &not_p, 1));
    CHECK(count_models(program) == 2);
    OK(myrmex_program_free(program));
}

static void heuristics_steer(void) {
    for (int sign = -1; sign <= 1; sign += 2) {
        myrmex_program *program = program_of("{ p }.");
        myrmex_solver *solver;
        myrmex_literal p = atom(program, "p");
        OK(myrmex_program_add_heuristic(program, p, MYRMEX_HEURISTIC_SIGN, sign, 0, NULL, 0));
        OK(myrmex_solver_new(program, &solver));
        OK(myrmex_solver_set(solver, "heuristic", "domain"));
        myrmex_model *model = next(solver);
        CHECK(contains(model, sign * p));
        OK(myrmex_model_free(model));
        OK(myrmex_solver_free(solver));
        OK(myrmex_program_free(program));
    }
}

static void structured_terms_come_back_as_they_went_in(void) {
    const myrmex_node fact[] = {
        {.kind = MYRMEX_NODE_FUNCTION, .arity = 3, .negated = true, .text = "says", .length = 4},
        {.kind = MYRMEX_NODE_STRING, .text = "\"é\\\n", .length = 5},
        {.kind = MYRMEX_NODE_FUNCTION, .arity = 2},
        {.kind = MYRMEX_NODE_INTEGER, .integer = INT64_MIN},
        {.kind = MYRMEX_NODE_INFIMUM},
        {.kind = MYRMEX_NODE_SUPREMUM},
    };
    myrmex_program *program = program_of("");
    myrmex_literal said;
    OK(myrmex_program_add_facts(program, fact, COUNT(fact)));
    OK(myrmex_program_atom_from_nodes(program, fact, COUNT(fact), &said));
    myrmex_model *model = last_model(program, "check", "true");
    const myrmex_node *nodes;
    const char *const *terms;
    size_t count;
    OK(myrmex_model_nodes(model, &nodes, &count));
    CHECK(count == COUNT(fact) && contains(model, said));
    for (size_t i = 0; i < count; i++) {
        CHECK(nodes[i].kind == fact[i].kind && nodes[i].arity == fact[i].arity && nodes[i].negated == fact[i].negated);
        CHECK(nodes[i].integer == fact[i].integer && nodes[i].length == fact[i].length);
        CHECK(!fact[i].length || memcmp(nodes[i].text, fact[i].text, fact[i].length) == 0);
    }
    OK(myrmex_model_terms(model, &terms, &count));
    CHECK(count == 1);
    SAME(terms[0], "-says(\"\\\"é\\\\\\n\",(-9223372036854775808,#inf),#sup)");
    OK(myrmex_model_free(model));

    const char *text;
    OK(add(program, "#show."));
    OK(myrmex_program_add_show(program, &fact[4], 1, &said, 1));
    OK(myrmex_program_add_show(program, &fact[4], 1, NULL, 0));
    model = last_model(program, "check", "true");
    OK(myrmex_model_text(model, &text));
    SAME(text, "#inf");
    OK(myrmex_model_free(model));
    OK(myrmex_program_free(program));
}

typedef struct {
    char bytes[4096];
    size_t length, read;
} Tape;

static bool record(const char *bytes, size_t length, void *user) {
    Tape *tape = user;
    if (length > sizeof tape->bytes - tape->length) return false;
    memcpy(tape->bytes + tape->length, bytes, length);
    tape->length += length;
    return true;
}

static bool play_bytewise(char *buffer, size_t capacity, size_t *length, void *user) {
    Tape *tape = user;
    *length = capacity > 0 && tape->read < tape->length;
    if (*length) *buffer = tape->bytes[tape->read++];
    return true;
}

static void ground_programs_go_out_and_in(void) {
    myrmex_program *program = program_of("#const n = 2. { p(1..n) }. :- p(1), p(2).");
    OK(myrmex_program_define_constant(program, "n", "1+2"));
    const myrmex_format formats[] = {MYRMEX_FORMAT_TEXT, MYRMEX_FORMAT_ASPIF, MYRMEX_FORMAT_SMODELS};
    for (size_t i = 0; i < COUNT(formats); i++) {
        Tape tape = {.length = 0};
        myrmex_program *again[] = {program_of(""), program_of(""), program_of("")};
        OK(myrmex_program_write(program, formats[i], record, &tape));
        CHECK((strncmp(tape.bytes, "asp 1 0 0", 9) == 0) == (formats[i] == MYRMEX_FORMAT_ASPIF));
        OK(myrmex_program_write_file(program, formats[i], "ground"));
        OK(myrmex_program_add_bytes(again[0], "bytes", tape.bytes, tape.length));
        OK(myrmex_program_add_stream(again[1], "stream", play_bytewise, &tape));
        OK(myrmex_program_add_file(again[2], "ground"));
        for (size_t way = 0; way < COUNT(again); way++) {
            CHECK(count_models(again[way]) == 6);
            OK(myrmex_program_free(again[way]));
        }
    }
    const myrmex_format reified[] = {MYRMEX_FORMAT_REIFY, MYRMEX_FORMAT_REIFY_SCCS, MYRMEX_FORMAT_REIFY_STEPS,
                                     MYRMEX_FORMAT_REIFY_SCCS_STEPS};
    myrmex_program *loop = program_of("{ a }. a :- b. b :- a.");
    for (size_t i = 0; i < COUNT(reified); i++) {
        Tape tape = {.length = 0};
        OK(myrmex_program_write(loop, reified[i], record, &tape));
        CHECK((strstr(tape.bytes, "scc(") != NULL) == (i % 2 == 1));
        CHECK((strstr(tape.bytes, "normal(0),0).") != NULL) == (i >= 2));
    }
    OK(myrmex_program_free(loop));
    Tape full = {.length = sizeof full.bytes};
    FAILS(myrmex_program_write(program, MYRMEX_FORMAT_TEXT, record, &full), IO, "callback");
    FAILS(myrmex_program_write_file(program, MYRMEX_FORMAT_TEXT, "no/folder"), IO, "no/folder");

    // A grounding that fails leaves the file of the last one alone.
    myrmex_program *saved = program_of("");
    OK(add(program, "q(9223372036854775807). r(X+1) :- q(X)."));
    FAILS(myrmex_program_write_file(program, MYRMEX_FORMAT_TEXT, "ground"), OVERFLOW, "<text>:1");
    OK(myrmex_program_add_file(saved, "ground"));
    CHECK(count_models(saved) == 6);
    OK(myrmex_program_free(saved));
    OK(myrmex_program_free(program));
}

static void copies_go_their_own_way(void) {
    myrmex_program *program = program_of("{ p; q }."), *copy;
    myrmex_literal p = atom(program, "p");
    OK(myrmex_program_copy(program, &copy));
    CHECK(atom(copy, "p") == p);
    OK(myrmex_program_add_rule(copy, MYRMEX_HEAD_DISJUNCTION, NULL, 0, &p, 1));
    CHECK(count_models(program) == 4);
    OK(myrmex_program_free(program));
    CHECK(count_models(copy) == 2);
    OK(myrmex_program_free(copy));
}

int main(void) {
    rules_of_every_kind();
    externals_assumptions_and_edges();
    heuristics_steer();
    structured_terms_come_back_as_they_went_in();
    ground_programs_go_out_and_in();
    copies_go_their_own_way();
    return 0;
}
