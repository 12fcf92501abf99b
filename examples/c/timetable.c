// Plans a week of exams. No student has two at once, no slot has more exams than there are rooms, and as few students
// as possible sit two exams on one day. The rules are text; the data goes in, and the plan comes out, as terms.
#include <inttypes.h>
#include <myrmex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

static const char RULES[] =
    "#const rooms = 2.\n"
    "day(0..2). half(0..1).\n"
    "1 { at(Exam, Day, Half) : day(Day), half(Half) } 1 :- takes(_, Exam).\n"
    ":- day(Day), half(Half), #count { Exam : at(Exam, Day, Half) } > rooms.\n"
    "pair(Student, A, B) :- takes(Student, A), takes(Student, B), A < B.\n"
    ":- pair(_, A, B), at(A, Day, Half), at(B, Day, Half).\n"
    ":~ pair(Student, A, B), at(A, Day, _), at(B, Day, _). [1, Student, Day]\n"
    "#show at/3.\n";

static const char *const DAYS[] = {"Monday", "Tuesday", "Wednesday"};
static const char *const HALVES[] = {"morning", "afternoon"};

static const struct {
    const char *name, *exams[3];
} STUDENTS[] = {
    {"Amara", {"Algebra", "Logic", "Physics"}},     {"Björn", {"Algebra", "Logic", "Databases"}},
    {"Chen", {"Physics", "Chemistry", "Biology"}},  {"Dara", {"Logic", "Databases", "Compilers"}},
    {"Elif", {"Algebra", "Physics", "Databases"}},  {"Femi", {"Biology", "Chemistry", "Statistics"}},
    {"Gus", {"Statistics", "Algebra", "Economics"}}, {"Hana", {"Economics", "Statistics", "Databases"}},
};

static void must(myrmex_status status) {
    if (status != MYRMEX_OK) {
        fprintf(stderr, "%s\n", myrmex_last_error());
        exit(EXIT_FAILURE);
    }
}

static myrmex_node node(myrmex_node_kind kind, const char *text, uint32_t arity) {
    return (myrmex_node){.kind = kind, .arity = arity, .text = text, .length = strlen(text)};
}

// The fact takes("Amara", "Algebra") is three nodes, and its strings need no quoting.
static void add_students(myrmex_program *program) {
    for (size_t student = 0; student < COUNT(STUDENTS); student++) {
        for (size_t exam = 0; exam < COUNT(STUDENTS[student].exams); exam++) {
            const myrmex_node fact[] = {
                node(MYRMEX_NODE_FUNCTION, "takes", 2),
                node(MYRMEX_NODE_STRING, STUDENTS[student].name, 0),
                node(MYRMEX_NODE_STRING, STUDENTS[student].exams[exam], 0),
            };
            must(myrmex_program_add_facts(program, fact, COUNT(fact)));
        }
    }
}

// Each shown term is four nodes: at/3, the exam, the day and the half.
static void print_plan(const myrmex_model *plan) {
    const myrmex_node *nodes;
    size_t count;
    must(myrmex_model_nodes(plan, &nodes, &count));
    for (int64_t slot = 0; slot < (int64_t)(2 * COUNT(DAYS)); slot++) {
        printf("%-9s %-9s |", DAYS[slot / 2], HALVES[slot % 2]);
        for (size_t at = 0; at < count; at += 4) {
            const myrmex_node *exam = &nodes[at + 1], *day = &nodes[at + 2], *half = &nodes[at + 3];
            if (2 * day->integer + half->integer == slot) printf(" %.*s", (int)exam->length, exam->text);
        }
        putchar('\n');
    }
}

int main(void) {
    myrmex_program *program;
    must(myrmex_program_new(&program));
    must(myrmex_program_add_text(program, RULES, strlen(RULES)));
    add_students(program);

    myrmex_solver *solver;
    must(myrmex_solver_new(program, &solver));
    must(myrmex_solver_set(solver, "time_limit", "60"));

    // Each model is better than the one before, so the last is the best.
    myrmex_model *best = NULL, *model;
    while (must(myrmex_solver_next(solver, &model)), model) {
        must(myrmex_model_free(best));
        best = model;
    }

    if (best) {
        const int64_t *costs;
        size_t count;
        bool proven;
        must(myrmex_model_costs(best, &costs, &count));
        must(myrmex_solver_is_optimum_proven(solver, &proven));
        print_plan(best);
        printf("Students with two exams on one day: %" PRId64 " (%s)\n", count ? costs[0] : 0,
               proven ? "proven least" : "the least found in time");
    } else {
        myrmex_outcome outcome;
        must(myrmex_solver_outcome(solver, &outcome));
        puts(outcome == MYRMEX_UNSATISFIABLE ? "No plan exists." : "No plan was found in time.");
    }

    must(myrmex_model_free(best));
    must(myrmex_solver_free(solver));
    must(myrmex_program_free(program));
    return EXIT_SUCCESS;
}
