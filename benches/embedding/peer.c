// The work of work.h on clingo's C API.
#include <clingo.h>

#include "../hosts/constraints.h"
#include "work.h"

static void must(bool has_succeeded) {
    if (!has_succeeded) {
        fprintf(stderr, "clingo: %s\n", clingo_error_message());
        exit(1);
    }
}

static clingo_control_t *grounded(const char *text) {
    clingo_control_t *control;
    clingo_part_t base = {"base", NULL, 0};
    must(clingo_control_new(NULL, 0, NULL, NULL, 20, &control));
    must(clingo_control_add(control, "base", NULL, 0, text));
    must(clingo_control_ground(control, &base, 1, NULL, NULL));
    return control;
}

static clingo_literal_t literal_of(clingo_control_t *control, const char *name) {
    const clingo_symbolic_atoms_t *atoms;
    clingo_symbolic_atom_iterator_t place;
    clingo_symbol_t symbol;
    clingo_literal_t literal;
    must(clingo_parse_term(name, NULL, NULL, 20, &symbol));
    must(clingo_control_symbolic_atoms(control, &atoms));
    must(clingo_symbolic_atoms_find(atoms, symbol, &place));
    must(clingo_symbolic_atoms_literal(atoms, place, &literal));
    return literal;
}

static bool has_model(clingo_control_t *control, const clingo_literal_t *assumed, size_t count) {
    clingo_solve_handle_t *handle;
    clingo_solve_result_bitset_t result;
    must(clingo_control_solve(control, 0, assumed, count, NULL, NULL, &handle));
    must(clingo_solve_handle_get(handle, &result));
    must(clingo_solve_handle_close(handle));
    return result & clingo_solve_result_satisfiable;
}

long cycles(const char *text, long count) {
    long found = 0;
    while (count-- > 0) {
        clingo_control_t *control = grounded(text);
        found += has_model(control, NULL, 0);
        clingo_control_free(control);
    }
    return found;
}

long queries(const char *text, const char *const *names, size_t name_count, long count) {
    clingo_control_t *control = grounded(text);
    clingo_literal_t atoms[name_count], assumed[ASSUMED];
    uint64_t state = 0;
    long found = 0;
    for (size_t index = 0; index < name_count; index++) atoms[index] = literal_of(control, names[index]);
    while (count-- > 0) {
        for (int index = 0; index < ASSUMED; index++) assumed[index] = draw(&state, atoms, name_count);
        found += has_model(control, assumed, ASSUMED);
    }
    clingo_control_free(control);
    return found;
}

long steps(const char *text, long count) {
    clingo_control_t *control = grounded(text);
    long found = 0;
    for (int step = 1; step <= count; step++) {
        char name[32];
        clingo_symbol_t number;
        clingo_symbol_create_number(step, &number);
        clingo_part_t parts[] = {{"step", &number, 1}, {"check", &number, 1}};
        must(clingo_control_ground(control, parts, 2, NULL, NULL));
        snprintf(name, sizeof name, "query(%d)", step);
        clingo_literal_t query = literal_of(control, name);
        must(clingo_control_assign_external(control, query, clingo_truth_value_true));
        found += has_model(control, NULL, 0);
        must(clingo_control_release_external(control, query));
    }
    clingo_control_free(control);
    return found;
}

// The propagators of constraints.h

static bool forbid(void *control, int32_t *clause, size_t count) {
    bool is_consistent;
    must(clingo_propagate_control_add_clause(control, clause, count, clingo_clause_type_learnt, &is_consistent));
    if (is_consistent) must(clingo_propagate_control_propagate(control, &is_consistent));
    return is_consistent;
}

static bool is_false(const void *assignment, int32_t literal) {
    bool result;
    must(clingo_assignment_is_false(assignment, literal, &result));
    return result;
}

static bool on_init(clingo_propagate_init_t *init, void *user) {
    const clingo_symbolic_atoms_t *atoms;
    clingo_symbolic_atom_iterator_t place;
    clingo_signature_t signature;
    bool is_valid;
    must(clingo_propagate_init_symbolic_atoms(init, &atoms));
    must(clingo_signature_create("x", 2, true, &signature));
    must(clingo_symbolic_atoms_begin(atoms, &signature, &place));
    while (must(clingo_symbolic_atoms_is_valid(atoms, place, &is_valid)), is_valid) {
        const clingo_symbol_t *arguments;
        clingo_symbol_t symbol;
        clingo_literal_t literal;
        size_t count;
        int from, to;
        must(clingo_symbolic_atoms_symbol(atoms, place, &symbol));
        must(clingo_symbol_arguments(symbol, &arguments, &count));
        must(clingo_symbol_number(arguments[0], &from) && clingo_symbol_number(arguments[1], &to));
        must(clingo_symbolic_atoms_literal(atoms, place, &literal));
        must(clingo_propagate_init_solver_literal(init, literal, &literal));
        must(clingo_propagate_init_add_watch(init, literal));
        add_pair(user, from, to, literal);
        must(clingo_symbolic_atoms_next(atoms, place, &place));
    }
    return true;
}

static bool on_propagate(clingo_propagate_control_t *control, const int32_t *changes, size_t count, void *user) {
    propagate(user, control, clingo_propagate_control_assignment(control), changes, count);
    return true;
}

static void on_undo(const clingo_propagate_control_t *control, const int32_t *changes, size_t count, void *user) {
    (void)control;
    undo(user, changes, count);
}

static bool on_event(clingo_solve_event_type_t type, void *event, void *count, bool *goes_on) {
    (void)event, (void)goes_on;
    *(long *)count += type == clingo_solve_event_type_model;
    return true;
}

long count_models(const char *problem, const char *text) {
    clingo_propagator_t propagator = {.init = on_init, .propagate = on_propagate, .undo = on_undo};
    clingo_control_t *control = grounded(text);
    clingo_configuration_t *configuration;
    clingo_solve_handle_t *handle;
    clingo_solve_result_bitset_t result;
    clingo_id_t key;
    Pairs *pairs = new_pairs(problem);
    long count = 0;
    must(clingo_control_configuration(control, &configuration) && clingo_configuration_root(configuration, &key));
    must(clingo_configuration_map_at(configuration, key, "solve.models", &key));
    must(clingo_configuration_value_set(configuration, key, "0"));
    must(clingo_control_register_propagator(control, &propagator, pairs, false));
    must(clingo_control_solve(control, 0, NULL, 0, on_event, &count, &handle));
    must(clingo_solve_handle_get(handle, &result) && clingo_solve_handle_close(handle));
    clingo_control_free(control);
    free(pairs);
    return count;
}
