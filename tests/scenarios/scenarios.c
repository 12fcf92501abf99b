// Runs the scenarios of README.md through the C API.
#define _POSIX_C_SOURCE 200809L

#include <inttypes.h>
#include <myrmex.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define MUST(call) ((call) == MYRMEX_OK ? (void)0 : fail(__LINE__))

enum { MOST = 16, WIDTH = 256 };

static const char *const STATUSES[] = {"ok", "handle", "argument", "option", "syntax", "semantic"};
static const char *const OUTCOMES[] = {"unknown", "satisfiable", "unsatisfiable"};
static const char *const STOPS[] = {"none", "exhausted", "time", "memory", "iterations", "cancel", "callback"};
static const char *const KINDS[] = {"stable", "brave", "cautious", "repair", "extra", "candidate"};
static const char *const CONFLICTS[] = {"none", "constraints", "contradiction", "loop"};

static void fail(int line) {
    fprintf(stderr, "scenarios.c:%d: %s\n", line, myrmex_last_error());
    exit(EXIT_FAILURE);
}

typedef struct {
    char items[MOST][WIDTH];
    size_t count;
} words;

static char *new_word(words *list) {
    if (list->count == MOST) fail(__LINE__);
    return list->items[list->count++];
}

static int by_text(const void *left, const void *right) { return strcmp(left, right); }

static void sort(words *list) { qsort(list->items, list->count, WIDTH, by_text); }

static void say(const char *word) { printf(" %s", word); }

static void say_sorted(words *list) {
    sort(list);
    for (size_t index = 0; index < list->count; index++) say(list->items[index]);
}

static void say_status(myrmex_status status) { say((size_t)status < COUNT(STATUSES) ? STATUSES[status] : "other"); }

static void describe(const myrmex_model *model, char *text) {
    const char *const *terms;
    size_t count;
    words list = {.count = 0};
    MUST(myrmex_model_terms(model, &terms, &count));
    for (size_t index = 0; index < count; index++) strcpy(new_word(&list), terms[index]);
    sort(&list);
    strcpy(text, "{");
    for (size_t index = 0; index < count; index++) strcat(strcat(text, index ? " " : ""), list.items[index]);
    strcat(text, "}");
}

static void say_model(const myrmex_model *model) {
    char text[WIDTH];
    describe(model, text);
    say(text);
}

static void say_kind(const myrmex_model *model) {
    myrmex_model_type kind;
    MUST(myrmex_model_kind(model, &kind));
    say(KINDS[kind]);
}

static void say_stop(const myrmex_solver *solver) {
    myrmex_stop_reason reason;
    MUST(myrmex_solver_stop_reason(solver, &reason));
    say(STOPS[reason]);
}

static void say_outcome(const myrmex_solver *solver) {
    myrmex_outcome outcome;
    MUST(myrmex_solver_outcome(solver, &outcome));
    say(OUTCOMES[outcome]);
}

static void say_proof(const myrmex_solver *solver) {
    bool proven;
    MUST(myrmex_solver_is_optimum_proven(solver, &proven));
    say(proven ? "proven" : "open");
}

static myrmex_model *next(myrmex_solver *solver) {
    myrmex_model *model;
    MUST(myrmex_solver_next(solver, &model));
    return model;
}

static myrmex_model *last(myrmex_solver *solver) {
    myrmex_model *kept = NULL, *model;
    while ((model = next(solver))) {
        MUST(myrmex_model_free(kept));
        kept = model;
    }
    return kept;
}

static void say_models(myrmex_solver *solver) {
    words list = {.count = 0};
    for (myrmex_model *model; (model = next(solver));) {
        describe(model, new_word(&list));
        MUST(myrmex_model_free(model));
    }
    say_sorted(&list);
}

static myrmex_program *load(const char *file) {
    myrmex_program *program;
    MUST(myrmex_program_new(&program));
    MUST(myrmex_program_add_file(program, file));
    return program;
}

static myrmex_solver *solver_of(const myrmex_program *program) {
    myrmex_solver *solver;
    MUST(myrmex_solver_new(program, &solver));
    return solver;
}

static myrmex_solver *solver_with(const char *file, const char *key, const char *value) {
    myrmex_program *program = load(file);
    myrmex_solver *solver = solver_of(program);
    MUST(myrmex_program_free(program));
    if (key) MUST(myrmex_solver_set(solver, key, value));
    return solver;
}

static myrmex_solver *endless(void) {
    myrmex_solver *solver = solver_with("pigeons.lp", "engine", "aco");
    MUST(myrmex_solver_set(solver, "iterations", "1000000000000"));
    return solver;
}

static void finish(myrmex_solver *solver, myrmex_model *model) {
    MUST(myrmex_model_free(model));
    MUST(myrmex_solver_free(solver));
    putchar('\n');
}

static words engine_names(void) {
    char range[WIDTH] = "";
    size_t count;
    MUST(myrmex_option_count(&count));
    for (size_t index = 0; index < count; index++) {
        const myrmex_option *option;
        MUST(myrmex_option_at(index, &option));
        if (!strcmp(option->key, "engine")) strcpy(range, option->range);
    }
    words names = {.count = 0};
    for (char *name = strtok(range, "|"); name; name = strtok(NULL, "|")) strcpy(new_word(&names), name);
    sort(&names);
    return names;
}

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

    uint64_t count;
    myrmex_solver *solver = solver_with("pigeons.lp", NULL, NULL);
    MUST(myrmex_solver_count(solver, UINT64_MAX, &count));
    printf("none: %" PRIu64, count);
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
    if (pthread_create(&thread, NULL, cancel_soon, solver)) fail(__LINE__);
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
    misuse();
    return EXIT_SUCCESS;
}
