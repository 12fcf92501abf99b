// Runs goals and signal handlers from inside the library. Nothing may jump over the library's frames, so an exception
// stays pending, the callback asks the library to stop, and the predicate passes the exception on when it returns.
#include "binding.h"

// A callback may solve again, and each level takes room on the C stack, whose end nothing else guards.
enum { MOST_NESTED = 32 };

static _Thread_local int nested;
// The argument of a thread_exit/1 that waits until the library has returned; see thread_exit.pl.
static _Thread_local record_t exiting;

bool is_exiting(void) { return exiting; }

bool is_leaving(void) { return exiting || PL_exception(0); }

// Fails outside of callbacks.
static foreign_t put_off_thread_exit(term_t status) {
    if (nested == 0) return false;
    if (!exiting) exiting = PL_record(status);
    return exiting || PL_resource_error("memory");
}

// Within an outer callback, it is put off once more.
void resume_thread_exit(void) {
    record_t waiting = exiting;
    if (!waiting) return;
    exiting = 0;
    PL_clear_exception();
    term_t status = PL_new_term_ref();
    bool is_copied = status && PL_recorded(waiting, status);
    PL_erase(waiting);
    if (is_copied) PL_call_predicate(NULL, PL_Q_PASS_EXCEPTION, PL_predicate("thread_exit", 1, "system"), status);
}

bool enter_prolog(bool (*work)(void *), void *context) {
    if (is_leaving()) return false;
    if (nested == MOST_NESTED) return PL_resource_error("nested_callbacks");
    fid_t frame = PL_open_foreign_frame();
    if (!frame) return false;
    nested++;
    bool done = work(context);
    nested--;
    if (is_leaving()) return PL_close_foreign_frame(frame), false;
    PL_discard_foreign_frame(frame);
    return done;
}

bool call_goal(term_t goal, int count) {
    return PL_call_predicate(NULL, PL_Q_PASS_EXCEPTION, known.calls[count], goal);
}

typedef struct {
    handle *subject;
    const void *news;
} event;

static bool poll_in_prolog(void *subject) {
    if (PL_handle_signals() < 0) return false;
    term_t goal = PL_new_term_ref();
    return goal && (!put_slot(goal, subject, ON_POLL) || call_goal(goal, 1));
}

static bool on_poll(void *user) {
    handle *subject = user;
    return enter_prolog(poll_in_prolog, subject) && !atomic_load(&subject->closed);
}

static bool warn_in_prolog(void *context) {
    const event *warning = context;
    handle *listener = atomic_load(&warning->subject->has_listener) ? warning->subject : warning->subject->program;
    term_t goal = PL_new_term_refs(2);
    return goal && put_slot(goal, listener, ON_WARNING) && put_diagnostic(goal + 1, warning->news) &&
           call_goal(goal, 2);
}

// This callback cannot ask for a stop. Without the cancel, a model could be found and then lost to the exception.
static void on_warning(const myrmex_diagnostic *warning, void *user) {
    handle *subject = user;
    if (enter_prolog(warn_in_prolog, &(event){subject, warning}) || !is_leaving()) return;
    atomic_store(&subject->interrupted, true);
    set_cancel(subject, true);
}

static bool put_float_item(term_t term, const void *item) { return PL_put_float(term, *(const double *)item); }

static bool put_iteration(term_t term, const myrmex_iteration *iteration, const handle *solver) {
    static const char *const keys[] = {"solver",  "number",        "score",        "best_score",   "seconds",
                                       "details", "member_scores", "lower_bounds", "upper_bounds", NULL};
    term_t values = PL_new_term_refs(COUNT(keys));
    return values && PL_put_atom(values, solver->blob) && PL_put_uint64(values + 1, iteration->number) &&
           PL_put_float(values + 2, iteration->score) && PL_put_float(values + 3, iteration->best_score) &&
           PL_put_float(values + 4, iteration->seconds) &&
           PUT_LIST(values + 5, iteration->details, iteration->detail_count, put_figure_item) &&
           PUT_LIST(values + 6, iteration->member_scores, iteration->member_count, put_float_item) &&
           PUT_LIST(values + 7, iteration->lower_bounds, iteration->lower_count, put_integer_item) &&
           PUT_LIST(values + 8, iteration->upper_bounds, iteration->upper_count, put_integer_item) &&
           put_dict(term, "iteration", keys, values);
}

static bool report_in_prolog(void *context) {
    const event *iteration = context;
    term_t goal = PL_new_term_refs(2);
    if (!goal || !put_slot(goal, iteration->subject, ON_ITERATION)) return goal;
    return put_iteration(goal + 1, iteration->news, iteration->subject) && call_goal(goal, 2);
}

static bool on_iteration(const myrmex_iteration *iteration, void *user) {
    return enter_prolog(report_in_prolog, &(event){user, iteration});
}

bool attach_callbacks(handle *subject) {
    void *raw = subject->raw;
    if (subject->kind == PROGRAM) {
        return ok(subject, myrmex_program_on_poll(raw, on_poll, subject)) &&
               ok(subject, myrmex_program_on_warning(raw, on_warning, subject));
    }
    return ok(subject, myrmex_solver_on_poll(raw, on_poll, subject)) &&
           ok(subject, myrmex_solver_on_warning(raw, on_warning, subject));
}

// In each of these, the goal [] removes the callback.
static term_t goal_or_none(term_t goal) { return PL_get_nil(goal) ? 0 : goal; }

DEFINE_METHOD(PROGRAM | SOLVER, handle_on_poll) { return fill_slot(self, ON_POLL, goal_or_none(arguments)); }

DEFINE_METHOD(PROGRAM | SOLVER, handle_on_warning) {
    atomic_store(&self->has_listener, true);
    return fill_slot(self, ON_WARNING, goal_or_none(arguments));
}

DEFINE_METHOD(SOLVER, solver_on_iteration) {
    term_t goal = goal_or_none(arguments);
    return ok(self, myrmex_solver_on_iteration(self->raw, goal ? on_iteration : NULL, self)) &&
           fill_slot(self, ON_ITERATION, goal);
}

const PL_extension callback_predicates[] = {
    METHOD(handle_on_poll, 2), METHOD(handle_on_warning, 2), METHOD(solver_on_iteration, 2),
    PREDICATE(put_off_thread_exit, 1), END_OF_PREDICATES,
};
