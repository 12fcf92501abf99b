// Measures how much of a 256 KiB stack the library uses, also for terms that are nested 100,000 deep when read.
#include "process.h"

#include <sys/mman.h>

enum { STACK = 256 << 10, GUARD = 64 << 10, DEPTH = 100000, PAINT = 0xa5 };

static char *top;
static long at_callback;

static bool note_depth(void *unused) {
    long depth = top - (char *)__builtin_frame_address(0);
    (void)unused;
    if (depth > at_callback) at_callback = depth;
    return true;
}

static char *nested(const char *before, const char *opener, const char *core, const char *closer, const char *after) {
    char *text = malloc(DEPTH * strlen(opener) + DEPTH * strlen(closer) + 256), *end = stpcpy(text, before);
    for (int level = 0; level < DEPTH; level++) end = stpcpy(end, opener);
    end = stpcpy(end, core);
    for (int level = 0; level < DEPTH; level++) end = stpcpy(end, closer);
    stpcpy(end, after);
    return text;
}

// The input has one model, which shows `expected`.
static void shows(char *input, const char *expected) {
    myrmex_program *program = program_of("");
    const char *shown;
    OK(myrmex_program_on_poll(program, note_depth, NULL));
    OK(myrmex_program_add_bytes(program, "deep", input, strlen(input)));
    myrmex_model *model = last_model(program, "check", "true");
    OK(myrmex_model_text(model, &shown));
    SAME(shown, expected);
    OK(myrmex_model_free(model));
    OK(myrmex_program_free(program));
    free(input);
}

// The input's second tree is parsed, unpooled, printed and added.
static void passes_as_tree(char *input) {
    myrmex_program *program = program_of("");
    myrmex_terms *trees, *unpooled, *text;
    const myrmex_node *nodes;
    size_t count, base = 9;
    OK(myrmex_program_parse_text(program, NULL, input, strlen(input), &trees));
    OK(myrmex_terms_nodes(trees, &nodes, &count));
    OK(myrmex_program_unpool(program, nodes + base, count - base, true, true, &unpooled));
    OK(myrmex_trees_print(nodes, count, &text));
    OK(myrmex_program_add_trees(program, nodes, count));
    OK(myrmex_terms_free(trees) | myrmex_terms_free(unpooled) | myrmex_terms_free(text) | myrmex_program_free(program));
    free(input);
}

static void read_deep_terms(void) {
    char *term = nested("", "f(", "a", ")", ""), header[64];
    snprintf(header, sizeof header, "asp 1 0 0\n4 %zu ", strlen(term));
    shows(nested("", "f(", "a", ")", "."), term);
    shows(nested(header, "f(", "a", ")", " 0\n0\n"), term);
    shows(nested("1 2 0 0\n0\n2 ", "f(", "a", ")", "\n0\nB+\n0\nB-\n0\n1\n"), term);
    shows(nested("#show f/1. q(a). ", "f(", "X", ")", " :- q(X)."), term);
    shows(nested("p(", "(", "1", ")", ")."), "p(1)");
    shows(nested("p(", "-", "1", "", ")."), "p(1)");
    shows(nested("p(", "|", "-1", "|", ")."), "p(1)");
    shows(nested("p(", "1+(", "0", ")", ")."), "p(100000)");
    shows(nested("p(", "1**", "1", "", ")."), "p(1)");
    shows(nested("", "%*", " ", "*%", " p."), "p");
    passes_as_tree(nested("", "f(", "X;1", ")", " :- X = 1."));
    passes_as_tree(nested("&a { ", "[-", "1", "]", " }."));

    myrmex_program *program = program_of("");
    char *unclosed = nested("", "f(", "a", "", ".");
    FAILS(add(program, unclosed), SYNTAX, "not closed");
    CHECK(atom(program, term) > 0);
    OK(myrmex_program_define_constant(program, "deep", term));
    OK(myrmex_program_free(program));
    free(unclosed);
    free(term);
}

static bool note_iteration(const myrmex_iteration *iteration, void *unused) { return iteration && note_depth(unused); }

static void note_warning(const myrmex_diagnostic *warning, void *unused) { CHECK(warning && note_depth(unused)); }

static void search(const char *text, const char *engine, const char *threads, const char *key) {
    myrmex_program *program = program_of(text);
    myrmex_solver *solver = solver_with(program, engine, threads);
    myrmex_conflict *conflict;
    uint64_t count;
    OK(myrmex_solver_set(solver, key, "true"));
    OK(myrmex_solver_set(solver, "iterations", "20"));
    OK(myrmex_solver_on_poll(solver, note_depth, NULL));
    OK(myrmex_solver_on_warning(solver, note_warning, NULL));
    OK(myrmex_solver_on_iteration(solver, note_iteration, NULL));
    OK(myrmex_solver_count(solver, 10, &count));
    OK(myrmex_solver_explain(solver, &conflict));
    OK(myrmex_conflict_free(conflict));
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static void *work(void *unused) {
    const char *priced = PERMUTATIONS " :~ q(X,Y), not undefined. [X*Y,X]";
    top = __builtin_frame_address(0);
    read_deep_terms();
    for (int engine = 0; engine < 2 * ENGINE_COUNT; engine++)
        search(priced, ENGINES[engine / 2], engine % 2 ? "2" : "1", "check");
    search("a ; b. a :- b. b :- a. c :- #sum { 1 : a; -1 : c } >= 0. #edge (1,2) : a. :~ a. [1]", "auto", "1", "check");
    search("1 { in(P,1..5) } 1 :- P = 1..6. :- in(P,H), in(Q,H), P < Q.", "auto", "1", "repair");
    search(PERMUTATIONS, "auto", "1", "sample");
    return unused;
}

int main(void) {
    unsigned char *guard = mmap(NULL, GUARD + STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    unsigned char *stack = guard + GUARD, *deepest = stack;
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(guard != MAP_FAILED && mprotect(guard, GUARD, PROT_NONE) == 0);
    memset(stack, PAINT, STACK);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstack(&attributes, stack, STACK) == 0);
    CHECK(pthread_create(&thread, &attributes, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
    while (*deepest == PAINT) deepest++;
    long used = top - (char *)deepest;
    printf("%ld KiB of stack at most, %ld KiB above a callback\n", (used + 1023) / 1024, (at_callback + 1023) / 1024);
    CHECK(used < STACK / 2);
    return 0;
}
