// Runs the scenarios of README.md through the C API.
#define _POSIX_C_SOURCE 200809L

#include <inttypes.h>
#include <pthread.h>
#include <time.h>

#include "transcript.h"

static void engines(void) {
    words names = engine_names();
    for (size_t index = 0; index < names.count; index++) {
        myrmex_solver *solver = solver_with("one.lp", "engine", names.items[index]);
        MUST(myrmex_solver_set(solver, "iterations", "1000000"));
        myrmex_model *model = next(solver);
        printf("engine %s:", names.items[index]);
        say_model(model);
        say_outcome(solver);
        finish(solver, model);
    }
}

static void enumeration(void) {
    const char *const complete[] = {"auto", "backdoor", "cdcl"}, *const modes[] = {"brave", "cautious"};
    for (size_t index = 0; index < COUNT(complete); index++) {
        myrmex_solver *solver = solver_with("menu.lp", "engine", complete[index]);
        printf("all %s:", complete[index]);
        say_models(solver);
        say_stop(solver);
        finish(solver, NULL);
    }

    myrmex_solver *solver = solver_with("pigeons.lp", NULL, NULL);
    printf("none:");
    say_count(solver);
    say_stop(solver);
    say_outcome(solver);
    finish(solver, NULL);

    for (size_t index = 0; index < COUNT(modes); index++) {
        solver = solver_with("menu.lp", "enum_mode", modes[index]);
        myrmex_model *model = last(solver);
        printf("%s:", modes[index]);
        say_model(model);
        say_kind(model);
        finish(solver, model);
    }
}

typedef struct {
    uint64_t limit, seen;
} watch;

static bool until_limit(const myrmex_iteration *iteration, void *user) {
    watch *state = user;
    state->seen = iteration->number;
    return state->seen < state->limit;
}

static bool throw_boom(const myrmex_iteration *iteration, void *caught) {
    (void)iteration;
    *(const char **)caught = "boom";
    return false;
}

static bool stop_at_once(void *user) {
    (void)user;
    return false;
}

static void say_why_stopped(myrmex_solver *solver) {
    if (next(solver)) say("model");
    say_stop(solver);
}

static void callbacks(void) {
    myrmex_solver *solver = endless();
    watch state;
    MUST(myrmex_solver_on_iteration(solver, until_limit, &state));
    for (state.limit = 3; state.limit <= 5; state.limit += 2) {
        MUST(myrmex_model_free(next(solver)));
        printf("%s: %" PRIu64, state.limit == 3 ? "stop" : "resume", state.seen);
        say_stop(solver);
        say_outcome(solver);
        putchar('\n');
    }
    MUST(myrmex_solver_free(solver));

    const char *caught = "nothing";
    solver = endless();
    MUST(myrmex_solver_on_iteration(solver, throw_boom, &caught));
    MUST(myrmex_model_free(next(solver)));
    printf("throw: %s\nafter throw:", caught);
    state.limit = 0;
    MUST(myrmex_solver_on_iteration(solver, until_limit, &state));
    say_why_stopped(solver);
    finish(solver, NULL);

    solver = endless();
    MUST(myrmex_solver_on_poll(solver, stop_at_once, NULL));
    printf("poll:");
    say_why_stopped(solver);
    finish(solver, NULL);
}

static void *cancel_soon(void *solver) {
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    MUST(myrmex_solver_cancel(solver));
    return NULL;
}

static void cancel(void) {
    myrmex_solver *solver = endless();
    pthread_t thread;
    if (pthread_create(&thread, NULL, cancel_soon, solver)) fail(__FILE__, __LINE__);
    printf("cancel:");
    say_why_stopped(solver);
    pthread_join(thread, NULL);
    say_why_stopped(solver);
    MUST(myrmex_solver_clear_cancel(solver));
    MUST(myrmex_solver_set(solver, "time_limit", "0.05"));
    say_why_stopped(solver);
    finish(solver, NULL);
}

static void optimum(void) {
    myrmex_solver *solver = solver_with("knapsack.lp", NULL, NULL);
    myrmex_model *model = last(solver);
    const int64_t *costs;
    size_t count;
    MUST(myrmex_model_costs(model, &costs, &count));
    printf("optimum:");
    say_model(model);
    for (size_t index = 0; index < count; index++) printf(" %" PRId64, costs[index]);
    say_proof(solver);
    finish(solver, model);
}

static void repair(void) {
    myrmex_solver *solver = solver_with("overruled.lp", "repair", "true");
    myrmex_model *model = last(solver);
    const myrmex_rule *rules;
    size_t count;
    MUST(myrmex_model_dropped(model, &rules, &count));
    printf("repair:");
    say_model(model);
    say_kind(model);
    for (size_t index = 0; index < count; index++) printf(" %" PRIu32 " %s", rules[index].line, rules[index].text);
    say_proof(solver);
    finish(solver, model);
}

static void conflict(void) {
    myrmex_solver *solver = solver_with("clash.lp", NULL, NULL);
    myrmex_conflict *found;
    myrmex_conflict_type kind;
    const myrmex_rule *rules;
    size_t count;
    bool minimal;
    MUST(myrmex_solver_explain(solver, &found));
    MUST(myrmex_conflict_kind(found, &kind));
    MUST(myrmex_conflict_rules(found, &rules, &count));
    MUST(myrmex_conflict_is_minimal(found, &minimal));
    words lines = {.count = 0};
    for (size_t index = 0; index < count; index++) sprintf(new_word(&lines), "%" PRIu32, rules[index].line);
    printf("conflict: %s", CONFLICTS[kind]);
    say_sorted(&lines);
    say(minimal ? "minimal" : "partial");
    MUST(myrmex_conflict_free(found));
    finish(solver, NULL);
}

static myrmex_node function(const char *name, uint32_t arity) {
    return (myrmex_node){.kind = MYRMEX_NODE_FUNCTION, .arity = arity, .text = name, .length = strlen(name)};
}

static myrmex_node string(const char *text) {
    return (myrmex_node){.kind = MYRMEX_NODE_STRING, .text = text, .length = strlen(text)};
}

static myrmex_node integer(int64_t value) { return (myrmex_node){.kind = MYRMEX_NODE_INTEGER, .integer = value}; }

static void say_node(const myrmex_node *node) {
    int length = (int)node->length;
    if (node->kind == MYRMEX_NODE_STRING) printf(" string %.*s", length, node->text);
    if (node->kind == MYRMEX_NODE_INTEGER) printf(" integer %" PRId64, node->integer);
    if (node->kind == MYRMEX_NODE_FUNCTION) printf(" function %.*s %" PRIu32, length, node->text, node->arity);
}

static void strings(void) {
    const myrmex_node said = function("said", 2), *nodes, facts[] = {
        said, integer(1), string("Zoë"),
        said, integer(2), string("🐜 a\"b\\c"),
        said, integer(3), integer(-INT64_MAX),
        said, integer(4), function("f", 2), function("x", 0), function("", 2), integer(1), string("é"),
    };
    size_t count;
    myrmex_program *program = load("echo.lp");
    MUST(myrmex_program_add_facts(program, facts, COUNT(facts)));
    myrmex_solver *solver = solver_of(program);
    myrmex_model *model = next(solver);
    MUST(myrmex_model_nodes(model, &nodes, &count));
    for (int64_t number = 0; number <= 4; number++) {
        printf("heard %" PRId64 ":", number);
        for (const myrmex_node *node = nodes; node < nodes + count; node++) {
            bool is_heard = node->length == 5 && !memcmp(node->text, "heard", 5);
            if (is_heard && node[1].integer == number) say_node(node + 2);
        }
        putchar('\n');
    }
    MUST(myrmex_model_free(model));
    MUST(myrmex_solver_free(solver));
    MUST(myrmex_program_free(program));
}

static void assumptions(const myrmex_program *menu) {
    const myrmex_literal milk = atom(menu, "milk"), *failed;
    const myrmex_literal white_tea[] = {atom(menu, "drink(tea)"), milk};
    const myrmex_literal white_coffee[] = {atom(menu, "drink(coffee)"), milk};
    words names = engine_names();
    for (size_t index = 0; index < names.count; index++) {
        myrmex_solver *solver = solver_of(menu);
        MUST(myrmex_solver_set(solver, "engine", names.items[index]));
        MUST(myrmex_solver_set(solver, "iterations", "1000000"));
        MUST(myrmex_solver_assume(solver, &milk, 1));
        printf("assume %s:", names.items[index]);
        finish_with_first(solver);
    }

    size_t count;
    myrmex_solver *solver = solver_of(menu);
    MUST(myrmex_solver_assume(solver, white_tea, 2));
    printf("failed:");
    say_count(solver);
    say_outcome(solver);
    MUST(myrmex_solver_failed_assumptions(solver, &failed, &count));
    for (size_t index = 0; index < count; index++) {
        say(failed[index] == milk ? "milk" : failed[index] == white_tea[0] ? "drink(tea)" : "other");
    }
    MUST(myrmex_solver_assume(solver, NULL, 0));
    say_count(solver);
    finish(solver, NULL);

    solver = solver_of(menu);
    MUST(myrmex_solver_hint(solver, white_coffee, 2));
    printf("hint:");
    finish_with_first(solver);
}

static void externals(void) {
    const char *const names[] = {"true", "free", "false", "release"};
    const myrmex_external_value values[] = {MYRMEX_EXTERNAL_TRUE, MYRMEX_EXTERNAL_FREE, MYRMEX_EXTERNAL_FALSE,
                                            MYRMEX_EXTERNAL_RELEASE};
    myrmex_program *program = load("switch.lp");
    myrmex_solver *solver = solver_of(program);
    for (size_t index = 0; index < COUNT(values); index++) {
        MUST(myrmex_solver_set_external(solver, atom(program, "on"), values[index]));
        printf("external %s:", names[index]);
        say_models(solver);
        putchar('\n');
    }
    MUST(myrmex_solver_free(solver));
    MUST(myrmex_program_free(program));
}

static void steps(void) {
    const char *base = "base", *again = "at(1,1) :- at(2,2).";
    myrmex_program *program = load("steps.lp");
    myrmex_solver *solver = solver_of(program);
    myrmex_model *model = NULL;
    MUST(myrmex_program_ground(program, &base, 1));
    for (int step = 1; !model && step < MOST; step++) {
        myrmex_literal query;
        MUST(myrmex_program_ground_from_nodes(program, (myrmex_node[]){function("step", 1), integer(step)}, 2));
        MUST(myrmex_program_atom_from_nodes(program, (myrmex_node[]){function("query", 1), integer(step)}, 2, &query));
        MUST(myrmex_solver_update(solver, program));
        MUST(myrmex_solver_set_external(solver, query, MYRMEX_EXTERNAL_TRUE));
        printf("step %d:", step);
        (model = next(solver)) ? say_model(model) : say_outcome(solver);
        putchar('\n');
        MUST(myrmex_solver_set_external(solver, query, MYRMEX_EXTERNAL_RELEASE));
    }

    MUST(myrmex_program_add_text(program, again, strlen(again)));
    printf("redefine:");
    say_status(myrmex_program_ground(program, NULL, 0));
    MUST(myrmex_program_revert(program));
    say_status(myrmex_program_ground(program, NULL, 0));
    MUST(myrmex_program_free(program));
    finish(solver, model);
}

static void groups(myrmex_program *menu) {
    const char *rule = ":- milk.";
    myrmex_solver *solver = solver_of(menu);
    MUST(myrmex_program_use_group(menu, "diet"));
    MUST(myrmex_program_add_text(menu, rule, strlen(rule)));
    MUST(myrmex_program_use_group(menu, NULL));
    MUST(myrmex_solver_update(solver, menu));
    printf("group:");
    say_count(solver);
    MUST(myrmex_program_retract_group(menu, "diet"));
    MUST(myrmex_solver_update(solver, menu));
    say_count(solver);
    finish(solver, NULL);
}

// Both functions. If `caught` is given, @greet fails.
static bool evaluate(myrmex_call *call, const char *name, const myrmex_node *arguments, size_t node_count,
                     size_t argument_count, void *caught) {
    if (node_count != 1 || argument_count != 1) return false;
    if (!strcmp(name, "divisors")) {
        for (int64_t divisor = 1; divisor <= arguments->integer; divisor++) {
            myrmex_node result = integer(divisor);
            if (arguments->integer % divisor == 0) MUST(myrmex_call_add_results(call, &result, 1));
        }
        return true;
    }
    if (caught) return throw_boom(NULL, caught);
    char text[WIDTH];
    sprintf(text, "¡Hola, %.*s!", (int)arguments->length, arguments->text);
    myrmex_node result = string(text);
    return myrmex_call_add_results(call, &result, 1) == MYRMEX_OK;
}

static myrmex_solver *solver_with_functions(const char **caught) {
    myrmex_program *program = load("functions.lp");
    MUST(myrmex_program_define_function(program, "divisors", evaluate, NULL, NULL));
    MUST(myrmex_program_define_function(program, "greet", evaluate, NULL, caught));
    myrmex_solver *solver = solver_of(program);
    MUST(myrmex_program_free(program));
    return solver;
}

static void functions(void) {
    printf("function:");
    finish_with_first(solver_with_functions(NULL));

    const char *caught = "nothing";
    myrmex_solver *solver = solver_with_functions(&caught);
    myrmex_model *model = NULL;
    printf("function throw:");
    say(myrmex_solver_next(solver, &model) == MYRMEX_ERROR_FUNCTION ? caught : "no failure");
    finish(solver, model);
}

static void inspection(const myrmex_program *menu) {
    const char *const asked[] = {"cup", "milk", "sugar"};
    const myrmex_ground_atom *drinks;
    size_t count;
    myrmex_grounding *grounding;
    MUST(myrmex_program_inspect(menu, &grounding));
    printf("inspect:");
    for (size_t index = 0; index < COUNT(asked); index++) {
        myrmex_atom_state state;
        MUST(myrmex_grounding_state(grounding, atom(menu, asked[index]), &state));
        say(STATES[state]);
    }
    MUST(myrmex_grounding_atoms(grounding, "drink", 1, false, &drinks, &count));
    for (size_t index = 0; index < count; index++) say(drinks[index].text);
    putchar('\n');
    MUST(myrmex_grounding_free(grounding));
}

static void misuse(void) {
    const char *text = "p(\"é\").\nq(\"é\") r.";
    const myrmex_diagnostic *error;
    myrmex_program *program = load("one.lp");
    printf("syntax:");
    say_status(myrmex_program_add_named_text(program, "größe.lp", text, strlen(text)));
    MUST(myrmex_last_diagnostic(0, &error));
    printf(" %s:%" PRIu32 ":%" PRIu32 "\noption:", error->file, error->line, error->column);
    myrmex_solver *solver = solver_of(program);
    say_status(myrmex_solver_set(solver, "engine", "cdlc"));

    myrmex_model *model = next(solver), *other;
    MUST(myrmex_solver_free(solver));
    MUST(myrmex_program_free(program));
    printf("\noutlive:");
    say_model(model);
    printf("\nclosed:");
    say_status(myrmex_solver_next(solver, &other));
    say_status(myrmex_program_add_text(program, "p.", 2));
    finish(NULL, model);
}

int main(void) {
    engines();
    enumeration();
    callbacks();
    cancel();
    optimum();
    repair();
    conflict();
    strings();
    myrmex_program *menu = load("menu.lp");
    assumptions(menu);
    externals();
    steps();
    groups(menu);
    functions();
    inspection(menu);
    MUST(myrmex_program_free(menu));
    misuse();
    return EXIT_SUCCESS;
}
