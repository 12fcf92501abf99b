// Options, tasks, limits, and what a solver and its models say.
#include "host.h"

static void options_are_listed_and_read_back(void) {
    myrmex_solver *solver = solver_of("{ a; b }.");
    const myrmex_option *option;
    const char *value, *seed;
    size_t count;
    SAME(myrmex_version(), MYRMEX_VERSION);
    OK(myrmex_option_count(&count));
    CHECK(count > 10);
    for (size_t i = 0; i < count; i++) {
        OK(myrmex_option_at(i, &option));
        CHECK(option->size == sizeof *option && *option->help && *option->range && *option->value_type);
        OK(myrmex_solver_get(solver, option->key, &value));
        SAME(value, option->default_value);
        OK(myrmex_solver_set(solver, option->key, value));
    }
    FAILS(myrmex_option_at(count, &option), ARGUMENT, "options");
    FAILS(myrmex_solver_get(solver, "sead", &value), OPTION, "`seed`");
    OK(myrmex_solver_set(solver, "seed", "7"));
    OK(myrmex_solver_get(solver, "seed", &seed));
    OK(myrmex_solver_get(solver, "engine", &value));
    SAME(seed, "7");

    uint64_t models;
    OK(myrmex_solver_count(solver, 3, &models));
    CHECK(models == 3 && stop_reason(solver) == MYRMEX_STOP_NONE);
    FAILS(myrmex_solver_set(solver, "seed", "8"), STATE, "restart");
    OK(myrmex_solver_restart(solver));
    OK(myrmex_solver_set(solver, "seed", "8"));
    OK(myrmex_solver_count(solver, 9, &models));
    CHECK(models == 4 && stop_reason(solver) == MYRMEX_STOP_EXHAUSTED);

    const myrmex_figure *figures;
    double figure;
    OK(myrmex_solver_statistics(solver, &figures, &count));
    OK(myrmex_solver_statistic(solver, "models", &figure));
    CHECK(figure == 4 && count > 5);
    OK(myrmex_solver_statistic(solver, figures[count - 1].key, &figure));
    CHECK(figure == figures[count - 1].value);
    FAILS(myrmex_solver_statistic(solver, "luck", &figure), ARGUMENT, "luck");
    OK(myrmex_solver_free(solver));
}

static void optimal_models_are_marked(void) {
    myrmex_solver *solver = solver_of("1 { a; b; c }. #minimize { 2,a : a; 1,b : b; 1,c : c }.");
    bool optimal, proven, exhausted;
    const int64_t *costs;
    size_t count, optima = 0;
    OK(myrmex_solver_set(solver, "opt_mode", "optN"));
    OK(myrmex_solver_is_optimum_proven(solver, &proven));
    OK(myrmex_solver_best_costs(solver, &costs, &count));
    CHECK(!proven && count == 0 && !costs);
    for (myrmex_model *model; (model = next(solver)); optima += optimal) {
        OK(myrmex_model_is_optimal(model, &optimal));
        OK(myrmex_model_free(model));
    }
    OK(myrmex_solver_is_optimum_proven(solver, &proven));
    OK(myrmex_solver_is_exhausted(solver, &exhausted));
    OK(myrmex_solver_best_costs(solver, &costs, &count));
    CHECK(optima == 2 && proven && exhausted && count == 1 && costs[0] == 1);
    OK(myrmex_solver_free(solver));
}

static void consequences(void) {
    myrmex_program *program = program_of("a | b. c :- a. c :- b.");
    myrmex_model *cautious = last_model(program, "enum_mode", "cautious");
    myrmex_model *brave = last_model(program, "enum_mode", "brave");
    myrmex_model_type kind;
    const char *text;
    size_t least, most;
    OK(myrmex_model_kind(cautious, &kind));
    OK(myrmex_model_text(cautious, &text));
    CHECK(kind == MYRMEX_MODEL_CAUTIOUS && strcmp(text, "c") == 0 && !contains(cautious, atom(program, "a")));
    OK(myrmex_model_kind(brave, &kind));
    OK(myrmex_model_consequence_bounds(brave, &least, &most));
    CHECK(kind == MYRMEX_MODEL_BRAVE && least == 3 && most == 3 && contains(brave, atom(program, "a")));
    OK(myrmex_model_free(cautious));
    OK(myrmex_model_free(brave));
    OK(myrmex_program_free(program));
}

static void a_repair_names_its_rules_and_is_no_model(void) {
    const char *rules = "a :- not b.\nf :- a, not f.\nb :- b.";
    myrmex_program *program = program_of("");
    myrmex_solver *solver;
    myrmex_model_type kind;
    const myrmex_rule *dropped;
    size_t count;
    OK(myrmex_program_add_named_text(program, "odd.lp", rules, strlen(rules)));
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_set(solver, "engine", "mfc"));
    OK(myrmex_solver_set(solver, "repair", "true"));
    myrmex_model *model = next(solver);
    OK(myrmex_model_kind(model, &kind));
    OK(myrmex_model_dropped(model, &dropped, &count));
    CHECK(kind == MYRMEX_MODEL_REPAIR && count >= 1 && outcome(solver) != MYRMEX_SATISFIABLE);
    SAME(dropped[0].file, "odd.lp");
    CHECK(dropped[0].line == (dropped[0].text[0] == 'a' ? 1 : 2) && strstr(dropped[0].text, "not"));
    OK(myrmex_model_free(model));
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static void limits_stop_a_solver_in_each_phase(void) {
    const char *programs[] = {ENDLESS_GROUNDING, ENDLESS_SEARCH};
    for (size_t i = 0; i < COUNT(programs); i++) {
        myrmex_solver *solver = solver_of(programs[i]);
        OK(myrmex_solver_set(solver, "time_limit", "0.05"));
        CHECK(!next(solver) && stop_reason(solver) == MYRMEX_STOP_TIME && outcome(solver) == MYRMEX_UNKNOWN);
        OK(myrmex_solver_set(solver, "time_limit", "none"));
        OK(myrmex_solver_set(solver, "memory_limit", "1"));
        CHECK(!next(solver) && stop_reason(solver) == MYRMEX_STOP_MEMORY);
        OK(myrmex_solver_free(solver));
    }
}

static bool refuse(void *user) {
    (void)user;
    return false;
}

static void a_program_has_limits_of_its_own(void) {
    myrmex_program *program = program_of(ENDLESS_GROUNDING);
    const char *value;
    FAILS(myrmex_program_set(program, "seed", "1"), OPTION, "solvers");
    OK(myrmex_program_set(program, "memory_limit", "1"));
    OK(myrmex_program_get(program, "memory_limit", &value));
    SAME(value, "1");
    FAILS(myrmex_program_write_file(program, MYRMEX_FORMAT_ASPIF, "never"), MEMORY_LIMIT, "memory");
    OK(myrmex_program_set(program, "time_limit", "0"));
    FAILS(add(program, "q."), TIME_LIMIT, "time");
    OK(myrmex_program_set(program, "time_limit", "none"));
    OK(myrmex_program_cancel(program));
    FAILS(add(program, "q."), CANCELLED, "cancel");
    OK(myrmex_program_clear_cancel(program));
    OK(myrmex_program_on_poll(program, refuse, NULL));
    FAILS(add(program, "q."), CANCELLED, "callback");
    OK(myrmex_program_on_poll(program, NULL, NULL));
    OK(add(program, "q."));
    OK(myrmex_program_free(program));
}

int main(void) {
    options_are_listed_and_read_back();
    optimal_models_are_marked();
    consequences();
    a_repair_names_its_rules_and_is_no_model();
    limits_stop_a_solver_in_each_phase();
    a_program_has_limits_of_its_own();
    return 0;
}
