// The part of sequences.c that models solvers and models.

static void forget_search(Solver *solver) { solver->seen = solver->excluded = 0, solver->best = INT32_MAX; }

#include "propagators.h"

static void free_solver(Solver *solver, uint64_t *random) {
    (void)random;
    DOES(myrmex_solver_free(solver->handle), to_free(solver->handle, solver->is_live));
    solver->is_live = false;
}

static void make_solver(Solver *solver, uint64_t *random) {
    Program *program = &programs[draw(random, SLOTS)];
    Solver made = {.is_live = true, .origin = program->handle, .rules = program->rules, .best = INT32_MAX};
    const char *engine = ENGINES[draw(random, draw(random, 2) ? COMPLETE_ENGINES : ENGINE_COUNT)];
    const char *threads = draw(random, 4) ? "1" : "2";
    trace("  of program %d, with %s on %s threads", (int)(program - programs), engine, threads);
    if (solver->is_busy || !DOES(myrmex_solver_new(program->handle, &made.handle), to_read(program))) return;
    OK(myrmex_solver_set(made.handle, "engine", engine));
    OK(myrmex_solver_set(made.handle, "threads", threads));
    OK(myrmex_solver_set(made.handle, "iterations", "20"));
    OK(myrmex_solver_set(made.handle, "cdcl.hurried", draw(random, 2) ? "true" : "false"));
    find_atoms(program, made.atoms);
    free_solver(solver, random);
    *solver = made;
}

// Whether the models to expect stay the same under any value of the option.
static bool is_neutral(const char *key) {
    char word[64];
    snprintf(word, sizeof word, " %s ", key);
    return strchr(key, '.') ||
           strstr(" engine seed threads opt_strategy heuristic check variant callback_every ", word);
}

// Takes a key from the library's own table, with one of its words, the low end of its range, or nonsense.
static void set_option(Solver *solver, uint64_t *random) {
    const myrmex_option *option;
    size_t count;
    char value[256], *words[16] = {NULL}, *dots;
    OK(myrmex_option_count(&count));
    do OK(myrmex_option_at(draw(random, (uint32_t)count), &option));
    while (strchr(option->key, '.') && draw(random, 2));
    snprintf(value, sizeof value, "%s|?", option->range);
    for (count = 0; count < COUNT(words) && (words[count] = strtok(count ? NULL : value, "|"));) count++;
    char *word = words[draw(random, (uint32_t)count)];
    if ((dots = strstr(word, ".."))) *dots = 0;
    // Without this limit, a stochastic engine takes too long.
    if (strcmp(option->key, "iterations") == 0) return;
    trace("  %s = %s", option->key, word);
    myrmex_status status = myrmex_solver_set(solver->handle, option->key, word);
    bool is_refused = status == MYRMEX_ERROR_OPTION || status == MYRMEX_ERROR_STATE ||
                      (solver->is_busy && status == MYRMEX_ERROR_BUSY);
    CHECK(solver->is_live ? is_refused || (status == MYRMEX_OK && *word != '?') : status == MYRMEX_ERROR_HANDLE);
    solver->is_unmodelled |= !is_refused && !is_neutral(option->key) && strcmp(word, option->default_value) != 0;
}

static void cancel_solver(Solver *solver, uint64_t *random) {
    solver->is_cancelled = draw(random, 4) == 0;
    if (solver->is_cancelled) DOES(myrmex_solver_cancel(solver->handle), to_reach(solver));
    if (!solver->is_cancelled) DOES(myrmex_solver_clear_cancel(solver->handle), to_reach(solver));
}

// The calls that end a search.
static void renew(Solver *solver, uint64_t *random) {
    Program *program = &programs[draw(random, SLOTS)];
    myrmex_literal literals[2 * ATOMS];
    int assumed = 1 << draw(random, 2 * ATOMS) & (SETS - 1), denied = 1 << draw(random, 2 * ATOMS) & (SETS - 1);
    size_t count = literals_of(solver->atoms, assumed, denied, literals);
    myrmex_status refusal = to_use(solver);
    switch (draw(random, 5)) {
    case 0:
        if (!DOES(myrmex_solver_restart(solver->handle), refusal)) return;
        break;
    case 1:
        if (!DOES(myrmex_solver_hint(solver->handle, literals, count), refusal)) return;
        break;
    case 2:
        trace("  the masks are %d and %d", assumed, denied);
        if (!DOES(myrmex_solver_assume(solver->handle, literals, count), refusal)) return;
        solver->assumed = assumed, solver->denied = denied;
        break;
    default:
        for (int slot = 0; slot < SLOTS; slot++)
            program = programs[slot].handle == solver->origin ? &programs[slot] : program;
        if (refusal == MYRMEX_ERROR_BUSY && !program->is_live) return;
        if (!refusal)
            refusal = program->is_live && program->handle != solver->origin ? MYRMEX_ERROR_ARGUMENT : to_read(program);
        if (!DOES(myrmex_solver_update(solver->handle, program->handle), refusal)) return;
        solver->rules = program->rules;
    }
    forget_search(solver);
}

static int set_of(const myrmex_model *model, const myrmex_literal *atoms) {
    int set = 0;
    for (int index = 0; index < ATOMS; index++) set |= contains(model, atoms[index]) << index;
    return set;
}

// A model stays the same, whatever has become of its solver and its program.
static void use_model(Solver *unused, uint64_t *random) {
    Model *model = &models[draw(random, SLOTS)];
    const char *text;
    (void)unused;
    if (DOES(myrmex_model_text(model->handle, &text), model->is_live ? MYRMEX_OK : MYRMEX_ERROR_HANDLE)) {
        CHECK(model->set < 0 || set_of(model->handle, model->atoms) == model->set);
    }
    if (draw(random, 2)) return;
    DOES(myrmex_model_free(model->handle), to_free(model->handle, model->is_live));
    model->is_live = false;
}

// A refusal that the model cannot foresee: by the engine, of options that exclude each other, or to a callback that
// would wait for its own caller's grounding.
static bool is_excused(const Solver *solver, myrmex_status status) {
    bool is_nested = solvers[0].is_busy || solvers[1].is_busy || solvers[2].is_busy;
    if (to_use(solver)) return false;
    return status == MYRMEX_ERROR_UNSUPPORTED || (status == MYRMEX_ERROR_STATE && is_nested) ||
           (status == MYRMEX_ERROR_OPTION && (solver->is_unmodelled || (solver->filter && !runs_cdcl(solver))));
}

static uint64_t models_of(const Solver *solver) {
    uint64_t accepted = solver->is_live && solver->filter ? solver->filter->accepted : UINT64_MAX;
    return stable_models(&solver->rules, solver->assumed, solver->denied) & accepted;
}

// A question leaves the search where it is, unless there is a propagator.
static void ask(Solver *solver, uint64_t *random) {
    uint32_t index = draw(random, ATOMS);
    uint64_t all = models_of(solver);
    myrmex_answer answer;
    bool holds = false;
    trace("  does %c hold in some model?", 'a' + index);
    myrmex_status status =
        myrmex_solver_holds_in_some(solver->handle, solver->is_live ? solver->atoms[index] : 1, &answer);
    myrmex_stop_reason reason = status == MYRMEX_OK ? stop_reason(solver->handle) : MYRMEX_STOP_NONE;
    if (!to_use(solver) && solver->filter) OK(myrmex_solver_restart(solver->handle)), forget_search(solver);
    if (is_excused(solver, status) || !DOES(status, to_use(solver)) || solver->is_unmodelled) return;
    for (int set = 0, least = least_cost(&solver->rules, all); set < SETS; set++) {
        holds |= all >> set & 1 && set >> index & 1 && cost_of(&solver->rules, set) == least;
    }
    CHECK(answer == (holds ? MYRMEX_ANSWER_YES : MYRMEX_ANSWER_NO) ||
          (answer == MYRMEX_ANSWER_UNKNOWN && reason > MYRMEX_STOP_EXHAUSTED));
}

// What happens during one search call.
typedef struct {
    Solver *solver;
    int nested_calls;
    bool stops, frees;
    long delay;
} Disturbance;

static bool on_poll(void *user) {
    Disturbance *disturbance = user;
    for (; disturbance->nested_calls > 0; disturbance->nested_calls--) {
        trace("from a callback:");
        make_next_call();
    }
    return !disturbance->stops;
}

static bool on_iteration(const myrmex_iteration *iteration, void *user) { return on_poll(user) && iteration; }

static void *race(void *user) {
    Disturbance *disturbance = user;
    if (disturbance->delay > 50) pause_for(disturbance->delay - 50);
    OK(disturbance->frees ? myrmex_solver_free(disturbance->solver->handle)
                          : myrmex_solver_cancel(disturbance->solver->handle));
    return NULL;
}

static myrmex_status disturbed_next(Solver *solver, myrmex_model **model, uint64_t *random) {
    Disturbance disturbance = {solver, draw(random, 4), draw(random, 4) == 0, draw(random, 3) == 0, draw(random, 200)};
    uint32_t kind = to_use(solver) ? UINT32_MAX : draw(random, 12);
    pthread_t racer;
    myrmex_status status;
    if (kind > 4) return myrmex_solver_next(solver->handle, model);
    if (kind < 2) OK(myrmex_solver_on_poll(solver->handle, on_poll, &disturbance));
    if (kind == 2 || kind == 3) OK(myrmex_solver_on_iteration(solver->handle, on_iteration, &disturbance));
    if (kind == 4)
        racer = spawn(race, &disturbance), trace("  another thread %s it", disturbance.frees ? "frees" : "cancels");
    solver->is_busy = true;
    status = myrmex_solver_next(solver->handle, model);
    solver->is_busy = false;
    if (kind == 4) pthread_join(racer, NULL), solver->is_cancelled = true, solver->is_live = !disturbance.frees;
    does(myrmex_solver_on_poll(solver->handle, NULL, NULL), to_use(solver), "removing a callback", __LINE__);
    does(myrmex_solver_on_iteration(solver->handle, NULL, NULL), to_use(solver), "removing a callback", __LINE__);
    return status;
}

static void check_model(Solver *solver, const myrmex_model *model, int set) {
    const int64_t *costs;
    size_t count;
    int cost = cost_of(&solver->rules, set);
    OK(myrmex_model_costs(model, &costs, &count));
    trace("  a model with the mask %d", set);
    CHECK((models_of(solver) & ~solver->seen & ~solver->excluded) >> set & 1);
    CHECK(count ? costs[0] == cost && cost < solver->best : cost == 0);
    solver->seen |= (uint64_t)1 << set;
    if (count) solver->best = cost;
}

static void check_knowledge(const Solver *solver) {
    uint64_t all = models_of(solver) & (solver->seen | ~solver->excluded);
    bool optimises = solver->best < INT32_MAX, is_proven;
    bool is_done = optimises ? solver->best == least_cost(&solver->rules, all) : solver->seen == all;
    OK(myrmex_solver_is_optimum_proven(solver->handle, &is_proven));
    CHECK(is_done || (stop_reason(solver->handle) != MYRMEX_STOP_EXHAUSTED && !(optimises && is_proven)));
    CHECK(outcome(solver->handle) == (solver->seen ? MYRMEX_SATISFIABLE : MYRMEX_UNKNOWN) ||
          (!all && outcome(solver->handle) == MYRMEX_UNSATISFIABLE));
}

static void search(Solver *solver, uint64_t *random) {
    for (int left = draw(random, 2) ? 1 : SETS + 1; left > 0; left--) {
        myrmex_status refusal = to_use(solver);
        myrmex_model *model;
        bool was_cancelled = solver->is_cancelled;
        trace("  myrmex_solver_next");
        myrmex_status status;
        if (refusal || !solver->filter || draw(random, 4)) {
            status = disturbed_next(solver, &model, random);
        } else if (disturbs_itself(solver, &status, &model, random)) {
            forget_search(solver);
            return;
        }
        bool is_freed = !refusal && !solver->is_live;
        if (is_excused(solver, status) || (is_freed && status != MYRMEX_OK && status != MYRMEX_ERROR_INTERNAL)) return;
        if (!does(status, refusal, "myrmex_solver_next", __LINE__)) return;
        CHECK(!model || !was_cancelled);
        if (model) {
            Model *kept = &models[draw(random, SLOTS)];
            if (kept->is_live) OK(myrmex_model_free(kept->handle));
            *kept = (Model){
                .handle = model, .is_live = true, .set = solver->is_unmodelled ? -1 : set_of(model, solver->atoms)};
            memcpy(kept->atoms, solver->atoms, sizeof kept->atoms);
            if (!solver->is_unmodelled && (solver->is_live || !solver->filter)) check_model(solver, model, kept->set);
        }
        if (solver->is_live && !solver->is_unmodelled) check_knowledge(solver);
        if (!model) return;
    }
}
