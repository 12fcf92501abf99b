// Cancels searches at random moments and resumes them. No cancel may be lost, and none may change an answer.
// Arguments: how many cancels must strike a running call, and a seed.
#include "process.h"

#include <semaphore.h>

enum { ATOMS = 12, SETS = 1 << ATOMS, MOST_CLAUSES = 70 };

// Random clauses over x(0..11). A pigeonhole problem, which forbids x(0), and a positive loop give the search work.
typedef struct {
    myrmex_program *program;
    myrmex_literal atoms[ATOMS];
    bool is_model[SETS];
    int weights[ATOMS], models, optimum;
} Problem;

static int cost_of(const Problem *problem, int set) {
    int cost = 0;
    for (int index = 0; index < ATOMS; index++) cost += (set >> index & 1) * problem->weights[index];
    return cost;
}

static void make(Problem *problem, uint64_t *random, bool optimises, int holes) {
    char text[256];
    snprintf(text, sizeof text, "{ x(0..%d) }. 1 { in(P,1..%d) } :- P = 0..%d, x(0).", ATOMS - 1, holes, holes);
    *problem = (Problem){.program = program_of(text), .optimum = INT32_MAX};
    OK(add(problem->program, ":- in(P,H), in(Q,H), P < Q. a :- b. b :- a. a :- x(1). b :- x(2). :- not a."));
    for (int set = 0; set < SETS; set++) problem->is_model[set] = !(set & 1) && set & 6;
    for (int clause = 12 + draw(random, MOST_CLAUSES / 2); clause > 0; clause--) {
        int atoms[3], signs[3];
        for (int at = 0; at < 3; at++) atoms[at] = draw(random, ATOMS), signs[at] = draw(random, 2);
        snprintf(text, sizeof text, ":- %sx(%d), %sx(%d), %sx(%d).", signs[0] ? "" : "not ", atoms[0],
                 signs[1] ? "" : "not ", atoms[1], signs[2] ? "" : "not ", atoms[2]);
        OK(add(problem->program, text));
        for (int set = 0; set < SETS; set++) {
            int holding = 0;
            for (int at = 0; at < 3; at++) holding += (set >> atoms[at] & 1) == signs[at];
            problem->is_model[set] &= holding < 3;
        }
    }
    for (int index = 0; index < ATOMS; index++) {
        snprintf(text, sizeof text, "x(%d)", index);
        problem->atoms[index] = atom(problem->program, text);
        problem->weights[index] = optimises ? 1 + draw(random, 20) : 0;
        snprintf(text, sizeof text, ":~ x(%d). [%d,%d]", index, problem->weights[index], index);
        if (optimises) OK(add(problem->program, text));
    }
    for (int set = 0; set < SETS; set++) {
        problem->models += problem->is_model[set];
        if (problem->is_model[set] && cost_of(problem, set) < problem->optimum)
            problem->optimum = cost_of(problem, set);
    }
}

// Another thread sends one cancel for each order.
static struct {
    sem_t ordered, done;
    myrmex_solver *solver;
    long delay;
    bool is_sent;
    int late_polls;
} canceller;

static void *cancel_on_order(void *unused) {
    while (sem_wait(&canceller.ordered) == 0 && canceller.solver) {
        pause_for(canceller.delay);
        OK(myrmex_solver_cancel(canceller.solver));
        STORE(canceller.is_sent, true);
        sem_post(&canceller.done);
    }
    return unused;
}

// Short delays strike early phases. They grow, so that grounding, which starts anew each time, comes to its end.
static void order_cancel(myrmex_solver *solver, long struck, uint64_t *random) {
    canceller.solver = solver;
    canceller.delay = draw(random, 16 << (draw(random, 8) + (struck < 64 ? struck / 8 : 8)));
    canceller.late_polls = 0;
    STORE(canceller.is_sent, false);
    sem_post(&canceller.ordered);
}

// A call that goes on polling has lost its cancel. One poll may have been on its way.
static bool poll_callback(void *unused) {
    (void)unused;
    if (LOAD(canceller.is_sent)) CHECK(++canceller.late_polls <= 2);
    return true;
}

static int set_of(const Problem *problem, const myrmex_model *model) {
    int set = 0;
    for (int index = 0; index < ATOMS; index++) set |= contains(model, problem->atoms[index]) << index;
    return set;
}

// Runs a search to its end, and returns how many of the cancels have struck a running call.
static long search(const Problem *problem, myrmex_solver *solver, bool optimises, bool is_complete, uint64_t *random) {
    bool is_seen[SETS] = {false}, is_proven;
    int seen = 0, best = INT32_MAX;
    long struck = 0;
    myrmex_stop_reason reason = MYRMEX_STOP_NONE;
    order_cancel(solver, 0, random);
    while (reason != MYRMEX_STOP_EXHAUSTED && reason != MYRMEX_STOP_ITERATIONS) {
        bool was_sent = LOAD(canceller.is_sent);
        myrmex_model *model = next(solver);
        reason = stop_reason(solver);
        CHECK(!was_sent || (!model && (reason == MYRMEX_STOP_CANCEL || reason == MYRMEX_STOP_EXHAUSTED)));
        if (model) {
            int set = set_of(problem, model);
            CHECK(problem->is_model[set] && !is_seen[set] && (!optimises || cost_of(problem, set) < best));
            is_seen[set] = true, seen++, best = cost_of(problem, set);
            OK(myrmex_model_free(model));
        }
        OK(myrmex_solver_is_optimum_proven(solver, &is_proven));
        CHECK(!is_proven || !optimises || best == problem->optimum);
        CHECK(outcome(solver) != MYRMEX_UNSATISFIABLE || problem->models == 0);
        CHECK((outcome(solver) == MYRMEX_SATISFIABLE) == (seen > 0));
        if (reason == MYRMEX_STOP_CANCEL) {
            struck += !was_sent;
            sem_wait(&canceller.done);
            OK(myrmex_solver_clear_cancel(solver));
            order_cancel(solver, struck, random);
        }
    }
    sem_wait(&canceller.done);
    CHECK(!is_complete || reason == MYRMEX_STOP_EXHAUSTED);
    if (reason == MYRMEX_STOP_EXHAUSTED) CHECK(optimises ? best == problem->optimum : seen == problem->models);
    return struck;
}

int main(int count, char **arguments) {
    enum { KINDS = 4 * ENGINE_COUNT };
    long share = (argument(count, arguments, 1) + KINDS - 1) / KINDS, total = 0, searches = 0;
    uint64_t random = argument(count, arguments, 2);
    sem_init(&canceller.ordered, 0, 0);
    sem_init(&canceller.done, 0, 0);
    pthread_t thread = spawn(cancel_on_order, NULL);
    for (int kind = 0; kind < KINDS; kind++) {
        bool optimises = kind & 1, is_complete = kind / 4 < COMPLETE_ENGINES;
        for (long struck = 0; struck < share; searches++) {
            Problem problem;
            alarm(120);
            make(&problem, &random, optimises, kind / 4 < 2 ? 6 : 3);
            myrmex_solver *solver = solver_with(problem.program, ENGINES[kind / 4], kind & 2 ? "2" : "1");
            // An iteration of the chains is one proposal, and far shorter than the others'.
            bool is_chain = strcmp(ENGINES[kind / 4], "mfc") == 0 || strcmp(ENGINES[kind / 4], "samc") == 0;
            OK(myrmex_solver_set(solver, "iterations", is_chain ? "3000" : "30"));
            OK(myrmex_solver_set(solver, "cdcl.hurried", draw(&random, 2) ? "true" : "false"));
            OK(myrmex_solver_on_poll(solver, poll_callback, NULL));
            long more = search(&problem, solver, optimises, is_complete, &random);
            struck += more, total += more;
            OK(myrmex_solver_free(solver));
            OK(myrmex_program_free(problem.program));
        }
    }
    canceller.solver = NULL;
    sem_post(&canceller.ordered);
    pthread_join(thread, NULL);
    printf("%ld cancels struck running calls of %ld searches\n", total, searches);
    return 0;
}
