// What scenarios.c prints, and short forms of the calls that it makes again and again.
#ifndef TRANSCRIPT_H
#define TRANSCRIPT_H

#include <myrmex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define MUST(call) ((call) == MYRMEX_OK ? (void)0 : fail(__FILE__, __LINE__))

enum { MOST = 16, WIDTH = 256 };

static const char *const STATUSES[] = {"ok", "handle", "argument", "option", "syntax", "semantic"};
static const char *const OUTCOMES[] = {"unknown", "satisfiable", "unsatisfiable"};
static const char *const STOPS[] = {"none", "exhausted", "time", "memory", "iterations", "cancel", "callback"};
static const char *const KINDS[] = {"stable", "brave", "cautious", "repair", "extra", "candidate"};
static const char *const CONFLICTS[] = {"none", "constraints", "contradiction", "loop"};
static const char *const STATES[] = {"absent", "fact", "external", "open"};

static void fail(const char *file, int line) {
    fprintf(stderr, "%s:%d: %s\n", file, line, myrmex_last_error());
    exit(EXIT_FAILURE);
}

typedef struct {
    char items[MOST][WIDTH];
    size_t count;
} words;

static char *new_word(words *list) {
    if (list->count == MOST) fail(__FILE__, __LINE__);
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

static myrmex_literal atom(const myrmex_program *program, const char *text) {
    myrmex_literal literal;
    MUST(myrmex_program_atom(program, text, &literal));
    return literal;
}

static void say_count(myrmex_solver *solver) {
    uint64_t count;
    MUST(myrmex_solver_count(solver, UINT64_MAX, &count));
    printf(" %lu", (unsigned long)count);
}

// Prints the first model, frees the solver, and ends the line.
static void finish_with_first(myrmex_solver *solver) {
    myrmex_model *model = next(solver);
    say_model(model);
    finish(solver, model);
}

#endif
