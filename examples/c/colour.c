// Colours a graph in the DIMACS format with as few colours as it can, and tells how far it has come.
//
//     colour GRAPH [SECONDS]
//
// Progress goes to standard error. When the time is up, or on Ctrl-C, it prints the best colouring so far.
#include <inttypes.h>
#include <myrmex.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VERTICES = 10000000, LONGEST_LINE = 200 };

// Colours are used from 1 up, and vertex V needs none above V. That rules out most renamings of one colouring.
static const char RULES[] =
    "1 { colour(V,1..C) } 1 :- V = 1..vertices, C = #min { V; colours }.\n"
    ":- edge(U,V), colour(U,C), colour(V,C).\n"
    "used(C) :- colour(_,C).\n"
    "used(C-1) :- used(C), C > 1.\n"
    "#minimize { 1,C : used(C) }.\n"
    "#defined edge/2.\n"
    "#show colour/2.\n";

static volatile sig_atomic_t is_interrupted;

static void interrupt(int number) {
    (void)number;
    is_interrupted = 1;
}

static void must(myrmex_status status) {
    if (status == MYRMEX_OK) return;
    fprintf(stderr, "colour: %s\n", myrmex_last_error());
    exit(EXIT_FAILURE);
}

typedef struct {
    const char *path;
    long line, vertices, largest_degree, *degrees;
    myrmex_program *program;
} graph;

static void refuse(const graph *input, const char *cause) {
    fprintf(stderr, "%s:%ld: %s\n", input->path, input->line, cause);
    exit(EXIT_FAILURE);
}

static void read_size(graph *input, const char *line) {
    if (input->degrees) refuse(input, "a second `p` line");
    if (sscanf(line, " p %*s %9ld", &input->vertices) != 1) refuse(input, "expected `p edge VERTICES EDGES`");
    if (input->vertices < 1 || input->vertices > MOST_VERTICES) refuse(input, "too few or too many vertices");
    input->degrees = calloc((size_t)input->vertices + 1, sizeof *input->degrees);
    if (!input->degrees) refuse(input, "out of memory");
}

static void read_edge(graph *input, const char *line) {
    long ends[2];
    myrmex_node fact[3] = {{.kind = MYRMEX_NODE_FUNCTION, .arity = 2, .text = "edge", .length = 4}};
    if (!input->degrees) refuse(input, "an edge before the `p` line");
    if (sscanf(line, " e %9ld%*[ \t]%9ld", &ends[0], &ends[1]) != 2) refuse(input, "expected `e VERTEX VERTEX`");
    if (ends[0] == ends[1]) refuse(input, "a vertex that is its own neighbour has no colour");
    for (int end = 0; end < 2; end++) {
        if (ends[end] < 1 || ends[end] > input->vertices) refuse(input, "the `p` line has no such vertex");
        if (++input->degrees[ends[end]] > input->largest_degree) input->largest_degree++;
        fact[1 + end] = (myrmex_node){.kind = MYRMEX_NODE_INTEGER, .integer = ends[end]};
    }
    must(myrmex_program_add_facts(input->program, fact, 3));
}

static void define(myrmex_program *program, const char *name, long value) {
    char text[24];
    snprintf(text, sizeof text, "%ld", value);
    must(myrmex_program_define_constant(program, name, text));
}

static void read_graph(graph *input) {
    FILE *file = fopen(input->path, "r");
    if (!file) {
        perror(input->path);
        exit(EXIT_FAILURE);
    }
    for (char line[LONGEST_LINE], kind; fgets(line, sizeof line, file);) {
        input->line++;
        // Only a comment can be longer than the buffer.
        for (int rest = strchr(line, '\n') ? '\n' : 0; rest != '\n' && rest != EOF;) rest = getc(file);
        if (sscanf(line, " %c", &kind) != 1 || kind == 'c' || kind == 'n') continue;
        if (kind != 'p' && kind != 'e') refuse(input, "a line must start with c, p, e or n");
        kind == 'p' ? read_size(input, line) : read_edge(input, line);
    }
    if (ferror(file)) refuse(input, "the file cannot be read");
    if (!input->degrees) refuse(input, "there is no `p` line");
    fclose(file);
    free(input->degrees);
    define(input->program, "vertices", input->vertices);
    // Even a greedy colouring needs no more.
    define(input->program, "colours", input->largest_degree + 1);
}

typedef struct {
    myrmex_solver *solver;
    double last_report;
} progress;

static double seconds_used(const progress *state) {
    double seconds;
    must(myrmex_solver_statistic(state->solver, "time.total", &seconds));
    return seconds;
}

static void report(progress *state) {
    const int64_t *best, *least;
    size_t best_count, least_count;
    must(myrmex_solver_best_costs(state->solver, &best, &best_count));
    must(myrmex_solver_lower_bounds(state->solver, &least, &least_count));
    state->last_report = seconds_used(state);
    fprintf(stderr, "%7.2f s  ", state->last_report);
    best_count ? fprintf(stderr, "%" PRId64 " colours", best[0]) : fprintf(stderr, "no colouring yet");
    if (least_count && least[0] > 1) fprintf(stderr, ", at least %" PRId64 " needed", least[0]);
    fputc('\n', stderr);
}

// The library installs no signal handler, and none may call it. A poll passes the signal on.
static bool on_poll(void *user) {
    progress *state = user;
    if (seconds_used(state) >= state->last_report + 1) report(state);
    return !is_interrupted;
}

// Each shown term is three nodes: colour/2, the vertex and its colour.
static void print_colouring(const myrmex_model *model, bool is_least) {
    const myrmex_node *nodes;
    const int64_t *colours;
    size_t node_count, cost_count;
    must(myrmex_model_nodes(model, &nodes, &node_count));
    must(myrmex_model_costs(model, &colours, &cost_count));
    for (int64_t colour = 1; colour <= colours[0]; colour++) {
        printf("Colour %" PRId64 ":", colour);
        for (size_t at = 0; at < node_count; at += 3) {
            if (nodes[at + 2].integer == colour) printf(" %" PRId64, nodes[at + 1].integer);
        }
        putchar('\n');
    }
    printf("Colours: %" PRId64 " (%s)\n", colours[0], is_least ? "proven least" : "the fewest found in time");
}

int main(int count, char **arguments) {
    if (count < 2 || count > 3) {
        fputs("usage: colour GRAPH [SECONDS]\n", stderr);
        return EXIT_FAILURE;
    }
    graph input = {.path = arguments[1]};
    must(myrmex_program_new(&input.program));
    read_graph(&input);
    must(myrmex_program_add_text(input.program, RULES, strlen(RULES)));

    progress state = {NULL, 0};
    must(myrmex_solver_new(input.program, &state.solver));
    must(myrmex_solver_set(state.solver, "time_limit", count == 3 ? arguments[2] : "60"));
    must(myrmex_solver_on_poll(state.solver, on_poll, &state));
    signal(SIGINT, interrupt);

    myrmex_model *best = NULL, *better;
    while (must(myrmex_solver_next(state.solver, &better)), better) {
        must(myrmex_model_free(best));
        best = better;
        report(&state);
    }

    bool is_least;
    must(myrmex_solver_is_optimum_proven(state.solver, &is_least));
    best ? print_colouring(best, is_least) : (void)puts("No colouring was found in time.");
    int status = best ? EXIT_SUCCESS : EXIT_FAILURE;
    must(myrmex_model_free(best));
    must(myrmex_solver_free(state.solver));
    must(myrmex_program_free(input.program));
    return status;
}
