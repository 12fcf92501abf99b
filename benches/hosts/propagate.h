// The propagators of constraints.h on myrmex's C API.
#ifndef PROPAGATE_H
#define PROPAGATE_H

#include <myrmex.h>

#include "constraints.h"

// A refused call makes the search fail, so the statuses need no look.
static bool forbid(void *control, int32_t *clause, size_t count) {
    bool is_consistent = false;
    clause[count] = 0;
    myrmex_control_add_clauses(control, clause, count + 1, true, &is_consistent);
    return is_consistent;
}

static bool is_false(const void *assignment, int32_t literal) {
    return ((const myrmex_assignment *)assignment)->values[abs(literal)] == (literal < 0 ? 1 : -1);
}

static bool on_set_up(myrmex_control *control, const myrmex_assignment *assignment, const int32_t *none, size_t count,
                      void *user) {
    myrmex_grounding *grounding;
    const myrmex_ground_atom *atoms;
    (void)assignment, (void)none;
    if (myrmex_control_grounding(control, &grounding)) return false;
    if (myrmex_grounding_atoms(grounding, "x", 2, false, &atoms, &count)) return false;
    for (const myrmex_ground_atom *atom = atoms; atom < atoms + count; atom++) {
        int32_t literal;
        if (myrmex_control_map_literals(control, &atom->literal, 1, false, &literal)) return false;
        myrmex_control_watch(control, &literal, 1, true);
        add_pair(user, (int)atom->nodes[1].integer, (int)atom->nodes[2].integer, literal);
    }
    return myrmex_grounding_free(grounding) == MYRMEX_OK;
}

static bool on_propagate(myrmex_control *control, const myrmex_assignment *assignment, const int32_t *changes,
                         size_t count, void *user) {
    propagate(user, control, assignment, changes, count);
    return true;
}

static bool on_undo(myrmex_control *control, const myrmex_assignment *assignment, const int32_t *changes, size_t count,
                    void *user) {
    (void)control, (void)assignment;
    undo(user, changes, count);
    return true;
}

// The number of models of a problem's text, or -1 after an error.
long count_models(const char *problem, const char *text) {
    myrmex_propagator propagator = {
        .size = sizeof propagator, .set_up = on_set_up, .propagate = on_propagate, .undo = on_undo, .release = free};
    myrmex_program *program = NULL;
    myrmex_solver *solver = NULL;
    uint64_t count;
    bool has_failed = myrmex_program_new(&program) || myrmex_program_add_text(program, text, strlen(text)) ||
                      myrmex_solver_new(program, &solver) ||
                      myrmex_solver_add_propagator(solver, &propagator, new_pairs(problem)) ||
                      myrmex_solver_count(solver, UINT64_MAX, &count);
    myrmex_solver_free(solver);
    myrmex_program_free(program);
    return has_failed ? -1 : (long)count;
}

#endif
