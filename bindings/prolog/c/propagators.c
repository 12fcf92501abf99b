// Goals as the callbacks of propagators, and nogoods. Each callback gets a control: a term with a number that no other
// has had, and that is good while the callback runs.
#include "binding.h"

// In the order of their goals.
enum { SET_UP, PROPAGATE, UNDO, CHECK, DECIDE, EXPLAIN, CALLBACKS };

typedef struct {
    handle *solver;
    record_t goals[CALLBACKS];
} propagator;

typedef struct {
    control own;
    record_t goal;
    int callback;
    const myrmex_solver_literal *literals;
    size_t count;
} invocation;

// A callback may run another solver, so the controls form a chain through this thread's stack.
static _Thread_local control *innermost;
static atomic_int_fast64_t last_number;

bool get_control(term_t term, control **result) {
    term_t argument = PL_new_term_ref();
    int64_t number;
    if (!argument) return false;
    if (!PL_is_functor(term, known.control) || !PL_get_arg(1, term, argument) || !PL_get_int64(argument, &number)) {
        return PL_type_error("myrmex_control", term), false;
    }
    for (*result = innermost; *result; *result = (*result)->outer) {
        if ((*result)->number == number) return true;
    }
    return PL_existence_error("myrmex_control", term), false;
}

myrmex_control *control_in_set_up(const handle *solver) {
    const control *running = innermost;
    while (running && running->solver != solver) running = running->outer;
    return running && running->is_set_up ? running->raw : NULL;
}

static bool answer(const invocation *call, term_t term) {
    array literals = {0};
    myrmex_solver_literal decision;
    bool done = call->callback == DECIDE
                    ? get_literal(term, &decision) && ok(NULL, myrmex_control_answer(call->own.raw, &decision, 1))
                    : get_literals(term, &literals) &&
                          ok(NULL, myrmex_control_answer(call->own.raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

// After the control come the changes; or a literal, and room for the answer.
static bool invoke_in_prolog(void *context) {
    const invocation *call = context;
    bool has_changes = call->callback == PROPAGATE || call->callback == UNDO, is_question = call->callback >= DECIDE;
    term_t goal = PL_new_term_refs(4);
    return goal && PL_recorded(call->goal, goal) && PL_put_int64(goal + 1, call->own.number) &&
           PL_cons_functor_v(goal + 1, known.control, goal + 1) &&
           (!has_changes || put_literals(goal + 2, call->literals, call->count)) &&
           (!is_question || PL_put_int64(goal + 2, *call->literals)) &&
           (call_goal(goal, 2 + has_changes + 2 * is_question) ? !is_question || answer(call, goal + 3)
                                                               : call->own.has_conflict);
}

static bool invoke(int callback, myrmex_control *raw, const myrmex_assignment *assignment,
                   const myrmex_solver_literal *literals, size_t count, const propagator *own) {
    static const char *const failures[] = {
        "its goal for set_up has failed", "its goal for propagate has failed without a conflict",
        "its goal for undo has failed",   "its goal for check has failed without a conflict",
        "its goal for decide has failed", "its goal for explain has failed",
    };
    int64_t number = atomic_fetch_add_explicit(&last_number, 1, memory_order_relaxed);
    invocation call = {
        {raw, assignment, own->solver, number, innermost, callback == SET_UP, false},
        own->goals[callback], callback, literals, count,
    };
    innermost = &call.own;
    bool done = enter_prolog(invoke_in_prolog, &call);
    innermost = call.own.outer;
    if (!done) myrmex_control_fail(raw, is_leaving() ? "its goal has thrown an exception" : failures[callback]);
    return done;
}

#define DEFINE_CALLBACK(name, callback)                                                                                \
    static bool name(myrmex_control *raw, const myrmex_assignment *assignment, const myrmex_solver_literal *literals,  \
                     size_t count, void *user) {                                                                       \
        return invoke(callback, raw, assignment, literals, count, user);                                               \
    }

DEFINE_CALLBACK(set_up, SET_UP)
DEFINE_CALLBACK(propagate, PROPAGATE)
DEFINE_CALLBACK(undo, UNDO)
DEFINE_CALLBACK(check, CHECK)
DEFINE_CALLBACK(decide, DECIDE)
DEFINE_CALLBACK(explain, EXPLAIN)

static void release(void *user) {
    propagator *own = user;
    for (int callback = 0; callback < CALLBACKS; callback++) {
        if (own->goals[callback]) PL_erase(own->goals[callback]);
    }
    free(own);
}

// The arguments are a goal or [] for each callback, and whether `check` runs at fixpoints.
DEFINE_METHOD(SOLVER, solver_add_propagator) {
    int checks_fixpoints;
    if (!PL_get_bool_ex(arguments + CALLBACKS, &checks_fixpoints)) return false;
    propagator *own = calloc(1, sizeof *own);
    if (!own) return PL_resource_error("memory");
    own->solver = self;
    record_t *goals = own->goals;
    for (int callback = 0; callback < CALLBACKS; callback++) {
        if (PL_get_nil(arguments + callback) || (goals[callback] = PL_record(arguments + callback))) continue;
        return release(own), PL_resource_error("memory");
    }
    myrmex_propagator callbacks = {
        .size = sizeof callbacks,
        .set_up = goals[SET_UP] ? set_up : NULL,
        .propagate = goals[PROPAGATE] ? propagate : NULL,
        .undo = goals[UNDO] ? undo : NULL,
        .check = goals[CHECK] ? check : NULL,
        .decide = goals[DECIDE] ? decide : NULL,
        .explain = goals[EXPLAIN] ? explain : NULL,
        .release = release,
        .checks_fixpoints = checks_fixpoints,
    };
    myrmex_status status = myrmex_solver_add_propagator(self->raw, &callbacks, own);
    if (status != MYRMEX_OK) release(own);
    return ok(self, status);
}

DEFINE_METHOD(SOLVER, solver_clear_propagators) {
    (void)arguments;
    return ok(self, myrmex_solver_add_propagator(self->raw, NULL, NULL));
}

DEFINE_METHOD(SOLVER, solver_add_nogood) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                ok(self, myrmex_solver_add_nogood(self->raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

const PL_extension propagator_predicates[] = {
    METHOD(solver_add_propagator, 8), METHOD(solver_clear_propagators, 1), METHOD(solver_add_nogood, 2),
    END_OF_PREDICATES,
};
