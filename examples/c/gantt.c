// Solves a job shop in the form of examples/workshop.lp, and prints its plan as an SVG Gantt chart.
#include <inttypes.h>

#include "helpers.h"

enum { LABELS = 120, WIDTH = 640, ROW = 36, MOST_NAMES = 256 };

// The nodes of an atom step(Job,N,Machine,Length).
enum { JOB = 1, NUMBER, MACHINE, LENGTH, STEP_NODES };

typedef struct {
    const myrmex_node *names[MOST_NAMES];
    int count;
} Names;

static void refuse(const char *cause) { exit(fprintf(stderr, "%s\n", cause) > 0); }

// Numbers the strings in the order in which they come.
static int number_of(Names *known, const myrmex_node *name) {
    for (int at = 0; at < known->count; at++) {
        const myrmex_node *other = known->names[at];
        if (other->length == name->length && !memcmp(other->text, name->text, name->length)) return at;
    }
    if (known->count == MOST_NAMES) refuse("There are too many jobs or machines for one chart.");
    known->names[known->count] = name;
    return known->count++;
}

// A name stays text, whatever it has in it. XML has no way to write most control characters.
static void print_text(const myrmex_node *name) {
    for (size_t at = 0; at < name->length; at++) {
        unsigned char byte = (unsigned char)name->text[at];
        if (byte == '&' || byte == '<' || byte == '>') printf("&#%d;", byte);
        else putchar(byte < ' ' ? ' ' : byte);
    }
}

static myrmex_node function(const char *name, uint32_t arity) {
    return (myrmex_node){.kind = MYRMEX_NODE_FUNCTION, .arity = arity, .text = name, .length = strlen(name)};
}

static int64_t value_of(const myrmex_model *plan, const myrmex_node *name, size_t count) {
    bool found;
    int64_t value;
    must(myrmex_model_value(plan, name, count, &found, &value));
    if (!found) refuse("The program needs the variables `end` and `start(Job,N)`.");
    return value;
}

static void print_chart(const myrmex_model *plan, bool is_optimal) {
    const myrmex_node *steps, end_name = function("end", 0);
    size_t count;
    Names jobs = {0}, machines = {0};
    must(myrmex_model_atoms(plan, "step", 4, false, &steps, &count));
    for (size_t at = 0; at < count; at += STEP_NODES) {
        const myrmex_node *step = &steps[at];
        if (step[JOB].kind != MYRMEX_NODE_STRING || step[NUMBER].kind != MYRMEX_NODE_INTEGER ||
            step[MACHINE].kind != MYRMEX_NODE_STRING || step[LENGTH].kind != MYRMEX_NODE_INTEGER)
            refuse("A step has a string, a number, a string and a number.");
        number_of(&machines, &step[MACHINE]);
    }
    const int64_t end = value_of(plan, &end_name, 1);
    const double unit = (double)WIDTH / (double)(end > 0 ? end : 1);
    printf("<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='13'>\n",
           LABELS + WIDTH + 10, ROW * (machines.count + 1));
    puts("<rect width='100%' height='100%' fill='white'/>");
    for (int row = 0; row < machines.count; row++) {
        printf("<text x='8' y='%d'>", ROW * row + 24);
        print_text(machines.names[row]);
        puts("</text>");
    }
    for (size_t at = 0; at < count; at += STEP_NODES) {
        const myrmex_node *step = &steps[at], start[] = {function("start", 2), step[JOB], step[NUMBER]};
        const double x = LABELS + unit * (double)value_of(plan, start, 3);
        const int y = ROW * number_of(&machines, &step[MACHINE]), hue = number_of(&jobs, &step[JOB]) * 137 % 360;
        printf("<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='hsl(%d,60%%,80%%)' stroke='white'/>", x, y + 4,
               unit * (double)step[LENGTH].integer, ROW - 6, hue);
        printf("<text x='%.1f' y='%d'>", x + 5, y + 24);
        print_text(&step[JOB]);
        puts("</text>");
    }
    printf("<text x='%d' y='%d' text-anchor='end'>Done at %" PRId64 "%s</text>\n</svg>\n", LABELS + WIDTH,
           ROW * machines.count + 24, end, is_optimal ? ", and no plan is sooner" : "");
}

int main(int count, char **files) {
    myrmex_program *program;
    if (count < 2) refuse("usage: gantt FILE... > plan.svg");
    must(myrmex_program_new(&program));
    for (int at = 1; at < count; at++) must(myrmex_program_add_file(program, files[at]));

    myrmex_solver *solver = solver_of(program);
    const myrmex_target ten_seconds = {.size = sizeof ten_seconds, .seconds = 10};
    myrmex_model *plan;
    myrmex_best_status status;
    must(myrmex_solver_best(solver, &ten_seconds, &plan, &status));
    if (!plan) refuse(status == MYRMEX_BEST_INFEASIBLE ? "No plan exists." : "No plan was found in time.");
    print_chart(plan, status == MYRMEX_BEST_OPTIMAL);

    must(myrmex_model_free(plan));
    must(myrmex_solver_free(solver));
    must(myrmex_program_free(program));
    return EXIT_SUCCESS;
}
