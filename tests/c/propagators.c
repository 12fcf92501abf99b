// Propagators and nogoods: what they can do, and what becomes of their mistakes.
#include <pthread.h>

#include "host.h"

#define ARGUMENTS \
    myrmex_control *control, const myrmex_assignment *assignment, const int32_t *literals, size_t count, void *user
#define USE_ARGUMENTS (void)control, (void)assignment, (void)literals, (void)count, (void)user

enum { ATOMS = 4 };
typedef enum { BY_CLAUSES, BY_REASONS, LAZILY } Way;

// At most one of x(1..ATOMS) holds.
typedef struct Host {
    Way way;
    myrmex_solver *solver;
    int32_t xs[ATOMS];
    // By thread: the changes that are not undone.
    int told[2];
    int explained, released;
    void (*mistake)(struct Host *, myrmex_control *);
    myrmex_control *kept;
} Host;

static int value(const myrmex_assignment *assignment, int32_t literal) {
    return literal < 0 ? -assignment->values[-literal] : assignment->values[literal];
}

static bool set_up(ARGUMENTS) {
    Host *host = user;
    myrmex_grounding *grounding;
    const myrmex_ground_atom *atoms;
    USE_ARGUMENTS;
    OK(myrmex_control_grounding(control, &grounding));
    OK(myrmex_grounding_atoms(grounding, "x", 1, false, &atoms, &count));
    CHECK(count == ATOMS && assignment->level == 0 && assignment->thread_count <= 2);
    for (int index = 0; index < ATOMS; index++) host->xs[index] = atoms[index].literal;
    int32_t number;
    OK(myrmex_grounding_ground_literal(grounding, -atoms[1].literal, &number));
    OK(myrmex_grounding_free(grounding));
    OK(myrmex_control_map_literals(control, host->xs, ATOMS, false, host->xs));
    OK(myrmex_control_map_literals(control, &number, 1, true, &number));
    CHECK(number == -host->xs[1] && assignment->variable_count >= (size_t)abs(number));
    OK(myrmex_control_watch(control, host->xs, ATOMS, true));
    host->told[0] = host->told[1] = 0;
    return true;
}

static bool propagate(ARGUMENTS) {
    Host *host = user;
    bool is_consistent = true;
    host->told[assignment->thread] += (int)count - (int)assignment->undone_count;
    CHECK(value(assignment, literals[0]) > 0 && assignment->levels[abs(literals[0])] <= assignment->level);
    if (host->mistake) return host->mistake(host, control), true;
    for (int index = 0; index < ATOMS && is_consistent; index++) {
        int32_t clause[] = {-host->xs[index], -literals[0], 0};
        if (host->xs[index] == literals[0]) continue;
        OK(host->way == BY_CLAUSES
               ? myrmex_control_add_clauses(control, clause, 3, true, &is_consistent)
               : myrmex_control_imply(control, clause, 1, literals, 1, host->way == LAZILY, &is_consistent));
        CHECK(!is_consistent || value(assignment, clause[0]) > 0);
    }
    return true;
}

static bool undo(ARGUMENTS) {
    USE_ARGUMENTS;
    ((Host *)user)->told[assignment->thread] -= (int)count;
    return true;
}

static bool explain(ARGUMENTS) {
    Host *host = user;
    CHECK(count == 1);
    host->told[assignment->thread] -= (int)assignment->undone_count;
    for (int index = 0; index < ATOMS; index++) {
        if (host->xs[index] == -literals[0] || value(assignment, host->xs[index]) <= 0) continue;
        if (assignment->thread == 0) host->explained++;
        return myrmex_control_answer(control, &host->xs[index], 1) == MYRMEX_OK;
    }
    return false;
}

// Attaches how many of the atoms hold, by its own count.
static bool attach_count(ARGUMENTS) {
    Host *host = user;
    USE_ARGUMENTS;
    host->told[assignment->thread] -= (int)assignment->undone_count;
    myrmex_node nodes[] = {
        {.kind = MYRMEX_NODE_FUNCTION, .arity = 1, .text = "told", .length = 4},
        {.kind = MYRMEX_NODE_INTEGER, .integer = host->told[assignment->thread]},
    };
    return !assignment->is_total || myrmex_control_attach(control, nodes, 2) == MYRMEX_OK;
}

static bool first_open(ARGUMENTS) {
    Host *host = user;
    CHECK(count == 1 && value(assignment, literals[0]) == 0);
    host->told[assignment->thread] -= (int)assignment->undone_count;
    for (int index = 0; index < ATOMS; index++) {
        if (value(assignment, host->xs[index]) == 0) return !myrmex_control_answer(control, &host->xs[index], 1);
    }
    return true;
}

static void release(void *user) { ((Host *)user)->released++; }

static const myrmex_propagator AT_MOST_ONE = {
    .size = sizeof(myrmex_propagator), .set_up = set_up, .propagate = propagate, .undo = undo, .check = attach_count,
    .decide = first_open, .explain = explain, .release = release,
};

// With the propagator it has the models x(2) and x(3), and x(1) leads to a conflict.
static myrmex_solver *solver_for(Host *host, const myrmex_propagator *propagator) {
    host->solver = solver_of("{ x(1..4) }. :- not x(2), not x(3).");
    OK(myrmex_solver_add_propagator(host->solver, propagator, host));
    return host->solver;
}

static void every_way_gives_the_same_models(void) {
    for (int variant = 0; variant < 3 * 8; variant++) {
        Host host = {.way = (Way)(variant / 8)};
        myrmex_propagator propagator = AT_MOST_ONE;
        propagator.undo = variant & 1 ? undo : NULL;
        propagator.checks_fixpoints = variant & 2, propagator.is_parallel = variant & 4;
        myrmex_solver *solver = solver_for(&host, &propagator);
        OK(myrmex_solver_set(solver, "threads", "2"));
        OK(myrmex_solver_set(solver, "cdcl.hurried", variant & 4 ? "true" : "false"));
        int seen = 0;
        for (myrmex_model *model; (model = next(solver)); OK(myrmex_model_free(model))) {
            const char *text;
            OK(myrmex_model_text(model, &text));
            seen += strcmp(text, "x(2) told(1)") == 0 ? 1 : strcmp(text, "x(3) told(1)") == 0 ? 10 : 100;
        }
        CHECK(seen == 11 && host.released == 0 && (variant & 4 || (host.explained > 0) == (host.way == LAZILY)));
        OK(myrmex_solver_add_propagator(solver, NULL, NULL));
        CHECK(host.released == 1 && count_all(solver) == 12);
        OK(myrmex_solver_free(solver));
    }
}

// A new literal holds if two of the atoms do. Its absence costs 10, and each atom 1.
static bool set_up_costs(ARGUMENTS) {
    Host *host = user;
    int64_t ones[ATOMS] = {1, 1, 1, 1}, ten = 10;
    int32_t two;
    set_up(control, assignment, literals, count, user);
    OK(myrmex_control_add_literals(control, 1, &two));
    OK(myrmex_control_add_weight_constraint(control, two, MYRMEX_EQUIVALENT, host->xs, ones, ATOMS, 2));
    OK(myrmex_control_add_minimize(control, host->xs, ones, ATOMS, 0));
    return myrmex_control_add_minimize(control, &(int32_t){-two}, &ten, 1, 0) == MYRMEX_OK;
}

static void set_up_adds_constraints_and_costs(void) {
    Host host = {0};
    myrmex_solver *solver = solver_for(&host, &(myrmex_propagator){.size = sizeof AT_MOST_ONE, .set_up = set_up_costs});
    const int64_t *costs;
    size_t count;
    count_all(solver);
    OK(myrmex_solver_best_costs(solver, &costs, &count));
    CHECK(count == 1 && costs[0] == 2);
    OK(myrmex_solver_free(solver));
}

static void a_nogood_prunes_the_rest(void) {
    myrmex_program *program = program_of("{ a; b; c }.");
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    myrmex_model *first = next(solver);
    myrmex_literal a = atom(program, "a"), as_first = contains(first, a) ? a : -a;
    FAILS(myrmex_solver_add_nogood(solver, &(myrmex_literal){0}, 1), ARGUMENT, "not a literal");
    OK(myrmex_solver_add_nogood(solver, &as_first, 1));
    CHECK(count_all(solver) == 4);
    OK(myrmex_model_free(first));
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static bool flag;
static int32_t number;

static void throws(Host *host, myrmex_control *control) { (void)host, OK(myrmex_control_fail(control, "no route")); }

static void lies(Host *host, myrmex_control *control) {
    FAILS(myrmex_control_imply(control, host->xs, 1, &(int32_t){-2}, 1, false, &flag), ARGUMENT, "not true");
}

static void makes_up_a_literal(Host *host, myrmex_control *control) {
    int32_t clause[] = {host->xs[0], INT32_MIN, 0};
    FAILS(myrmex_control_add_clauses(control, clause, 3, false, &flag), ARGUMENT, "no solver literal");
}

static void leaves_a_clause_open(Host *host, myrmex_control *control) {
    FAILS(myrmex_control_add_clauses(control, host->xs, 2, false, &flag), ARGUMENT, "not ended");
}

static void maps_late(Host *host, myrmex_control *control) {
    FAILS(myrmex_control_map_literals(control, host->xs, 1, true, &number), STATE, "only `set_up`");
}

static void answers_unasked(Host *host, myrmex_control *control) {
    FAILS(myrmex_control_answer(control, host->xs, 1), STATE, "only `decide`");
}

static void wants_all_memory(Host *host, myrmex_control *control) {
    (void)host, FAILS(myrmex_control_add_literals(control, SIZE_MAX, &number), ARGUMENT, "up to");
}

static void frees_its_solver(Host *host, myrmex_control *control) {
    (void)control, OK(myrmex_solver_free(host->solver));
}

static void each_mistake_is_an_error(void) {
    const struct {
        void (*mistake)(Host *, myrmex_control *);
        const char *message;
    } cases[] = {
        {throws, "propagator 1 has failed in `propagate`: no route"},
        {lies, "-2, which is not true"},
        {makes_up_a_literal, "-2147483648 is no solver literal"},
        {leaves_a_clause_open, "not ended by a 0"},
        {maps_late, "can map literals"},
        {answers_unasked, "can answer"},
        {wants_all_memory, "one call adds"},
        {frees_its_solver, "it has freed its solver"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        Host host = {.mistake = cases[index].mistake};
        myrmex_solver *solver = solver_for(&host, &AT_MOST_ONE);
        myrmex_model *model;
        FAILS(myrmex_solver_next(solver, &model), FUNCTION, cases[index].message);
        if (host.mistake != frees_its_solver) {
            host.mistake = NULL;
            CHECK(count_all(solver) == 2);
            OK(myrmex_solver_free(solver));
        }
        CHECK(host.released == 1);
    }
}

static void *from_another_thread(void *control) {
    FAILS(myrmex_control_fail(control, "too far"), HANDLE, "control");
    return NULL;
}

static bool reenters(ARGUMENTS) {
    Host *host = user, inner = {.way = LAZILY};
    myrmex_model *model;
    pthread_t thread;
    USE_ARGUMENTS;
    FAILS(myrmex_solver_next(host->solver, &model), BUSY, "busy");
    FAILS(myrmex_solver_add_propagator(host->solver, NULL, NULL), BUSY, "busy");
    FAILS(myrmex_solver_add_nogood(host->solver, NULL, 0), BUSY, "busy");
    FAILS(myrmex_control_fail(host->kept, "too late"), HANDLE, "control");
    CHECK(!pthread_create(&thread, NULL, from_another_thread, control) && !pthread_join(thread, NULL));
    CHECK(count_all(solver_for(&inner, &AT_MOST_ONE)) == 2);
    OK(myrmex_solver_free(inner.solver));
    host->kept = control;
    return myrmex_control_watch(control, NULL, 0, true) == MYRMEX_OK;
}

static void a_control_is_good_for_its_own_callback_alone(void) {
    Host host = {0};
    myrmex_propagator propagator = AT_MOST_ONE;
    propagator.check = reenters;
    CHECK(count_all(solver_for(&host, &propagator)) == 2);
    FAILS(myrmex_control_fail(host.kept, "too late"), HANDLE, "control");
    propagator.size = sizeof(size_t);
    FAILS(myrmex_solver_add_propagator(host.solver, &propagator, &host), ARGUMENT, "size");
    OK(myrmex_solver_free(host.solver));
    CHECK(host.released == 1);
}

int main(void) {
    every_way_gives_the_same_models();
    set_up_adds_constraints_and_costs();
    a_nogood_prunes_the_rest();
    each_mistake_is_an_error();
    a_control_is_good_for_its_own_callback_alone();
    return 0;
}
