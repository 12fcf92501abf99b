// The part of sequences.c that gives solvers propagators and nogoods.

// It accepts some sets of atoms, and says so only at total assignments.
typedef struct Filter {
    Solver *solver;
    uint64_t accepted, random;
    int32_t atoms[ATOMS];
    // What it is to do during the next search call, and whether it has made its mistake.
    int nested_calls;
    bool errs, has_erred;
} Filter;

static myrmex_control *last_control;

static bool set_up_filter(myrmex_control *control, const myrmex_assignment *assignment, const int32_t *none,
                          size_t count, void *user) {
    Filter *filter = user;
    CHECK(!none && count == 0 && assignment->level == 0 && assignment->thread_count == 1);
    return myrmex_control_map_literals(control, filter->solver->atoms, ATOMS, false, filter->atoms) == MYRMEX_OK;
}

// One call that a check cannot make. Returns what the callback should.
static bool err(myrmex_control *control, const int32_t *reason, uint64_t *random) {
    int32_t unknown[] = {draw(random, 2) ? INT32_MIN : INT32_MAX, 0}, lie = -reason[0];
    int64_t weight = 1;
    myrmex_grounding *grounding;
    bool flag;
    switch (draw(random, 12)) {
    case 0: return false;
    case 1: return DOES(myrmex_control_fail(control, "on purpose"), MYRMEX_OK);
    case 2: return !DOES(myrmex_control_imply(control, reason, 1, &lie, 1, false, &flag), MYRMEX_ERROR_ARGUMENT);
    case 3: return DOES(myrmex_control_imply(control, &lie, 1, NULL, 0, true, &flag), MYRMEX_OK);
    case 4: return !DOES(myrmex_control_add_clauses(control, unknown, 2, true, &flag), MYRMEX_ERROR_ARGUMENT);
    case 5: return !DOES(myrmex_control_watch(control, unknown, 2, true), MYRMEX_ERROR_ARGUMENT);
    case 6: return !DOES(myrmex_control_add_literals(control, 1, NULL), MYRMEX_ERROR_ARGUMENT);
    case 7: return !DOES(myrmex_control_attach(control, NULL, 1), MYRMEX_ERROR_ARGUMENT);
    case 8: return !DOES(myrmex_control_answer(control, reason, 1), MYRMEX_ERROR_STATE);
    case 9: return !DOES(myrmex_control_grounding(control, &grounding), MYRMEX_ERROR_STATE);
    case 10: return !DOES(myrmex_control_add_minimize(control, reason, &weight, 1, 0), MYRMEX_ERROR_STATE);
    default:
        return !DOES(myrmex_control_add_weight_constraint(control, 1, MYRMEX_IMPLIES, reason, &weight, 1, 0),
                     MYRMEX_ERROR_STATE);
    }
}

static bool check_filter(myrmex_control *control, const myrmex_assignment *assignment, const int32_t *none,
                         size_t count, void *user) {
    Filter *filter = user;
    int32_t reason[ATOMS], clause[ATOMS + 1] = {0};
    int set = 0;
    bool is_consistent;
    CHECK(!none && count == 0 && assignment->is_total);
    DOES(myrmex_control_watch(last_control, NULL, 0, true), MYRMEX_ERROR_HANDLE);
    for (; filter->nested_calls > 0; filter->nested_calls--) trace("from a propagator:"), make_next_call();
    last_control = control;
    for (int index = 0; index < ATOMS; index++) {
        int32_t literal = filter->atoms[index];
        bool holds = assignment->values[abs(literal)] == (literal < 0 ? -1 : 1);
        set |= holds << index, reason[index] = holds ? literal : -literal, clause[index] = -reason[index];
    }
    if (filter->errs) return filter->has_erred = true, err(control, reason, &filter->random);
    if (filter->accepted >> set & 1) return true;
    OK(draw(&filter->random, 2)
           ? myrmex_control_add_clauses(control, clause, ATOMS + 1, draw(&filter->random, 2), &is_consistent)
           : myrmex_control_imply(control, &(int32_t){-1}, 1, reason, ATOMS, false, &is_consistent));
    CHECK(!is_consistent);
    return true;
}

static void change_propagator(Solver *solver, uint64_t *random) {
    myrmex_propagator propagator = {
        .size = sizeof propagator, .set_up = set_up_filter, .check = check_filter, .release = free};
    if (!DOES(myrmex_solver_add_propagator(solver->handle, NULL, NULL), to_use(solver))) return;
    forget_search(solver), solver->filter = NULL;
    if (draw(random, 4) == 0) return;
    Filter *filter = solver->filter = calloc(1, sizeof *filter);
    for (int set = 0; set < SETS; set++) filter->accepted |= (uint64_t)(draw(random, 4) > 0) << set;
    filter->solver = solver, filter->random = *random;
    DOES(myrmex_solver_add_propagator(solver->handle, &propagator, filter), MYRMEX_OK);
}

static bool runs_cdcl(const Solver *solver) {
    const char *engine;
    OK(myrmex_solver_get(solver->handle, "engine", &engine));
    return strcmp(engine, "auto") == 0 || strcmp(engine, "cdcl") == 0;
}

// Only after a model is it certain which search a nogood belongs to.
static void add_nogood(Solver *solver, uint64_t *random) {
    myrmex_literal literals[2 * ATOMS];
    int present = 1 << draw(random, ATOMS), absent = 1 << draw(random, 2 * ATOMS) & (SETS - 1);
    myrmex_status refusal = to_use(solver);
    if (!refusal && (!solver->seen || solver->is_unmodelled)) return;
    if (!refusal && !runs_cdcl(solver)) refusal = MYRMEX_ERROR_OPTION;
    trace("  the masks are %d and %d", present, absent);
    size_t count = literals_of(solver->atoms, present, absent, literals);
    if (!DOES(myrmex_solver_add_nogood(solver->handle, literals, count), refusal)) return;
    for (int set = 0; set < SETS; set++) solver->excluded |= (uint64_t)(set & present && !(set & absent)) << set;
}

// Returns whether its propagator has made a mistake, which must have ended the search.
static bool disturbs_itself(Solver *solver, myrmex_status *status, myrmex_model **model, uint64_t *random) {
    Filter *filter = solver->filter;
    filter->nested_calls = draw(random, 3), filter->errs = draw(random, 4) == 0;
    solver->is_busy = true;
    *status = myrmex_solver_next(solver->handle, model);
    solver->is_busy = false;
    bool has_erred = !solver->is_live || filter->has_erred;
    CHECK(has_erred == (*status == MYRMEX_ERROR_FUNCTION));
    if (solver->is_live) filter->nested_calls = 0, filter->errs = filter->has_erred = false;
    return has_erred;
}
