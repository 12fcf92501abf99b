// Splitting a search into cubes, confining it to one, and giving it a bound from elsewhere.
#include "binding.h"

static bool put_cubes(term_t list, const myrmex_cubes *cubes, handle *solver) {
    size_t index;
    term_t parts = PL_new_term_refs(3), pair = parts + 2;
    if (!parts || !ok(solver, myrmex_cubes_count(cubes, &index)) || !PL_put_nil(list)) return false;
    while (index-- > 0) {
        const int32_t *literals;
        size_t count;
        double share;
        bool done = ok(solver, myrmex_cubes_at(cubes, index, &literals, &count, &share)) &&
                    PL_put_float(parts, share) && PUT_LIST(parts + 1, literals, count, put_literal_item) &&
                    put_pair(pair, parts, parts + 1) && PL_cons_list(list, pair, list);
        if (!done) return false;
    }
    return true;
}

DEFINE_METHOD(SOLVER, solver_split) {
    array cube = {0};
    size_t most;
    myrmex_cubes *cubes = NULL;
    term_t list = PL_new_term_ref();
    bool done = list && get_literals(arguments, &cube) && PL_get_size_ex(arguments + 1, &most) &&
                ok(self, myrmex_solver_split(self->raw, cube.items, cube.count, most, &cubes)) &&
                put_cubes(list, cubes, self) && PL_unify(arguments + 2, list);
    myrmex_cubes_free(cubes);
    free(cube.items);
    return done;
}

DEFINE_METHOD(SOLVER, solver_set_cube) {
    array cube = {0};
    bool done = get_literals(arguments, &cube) && ok(self, myrmex_solver_set_cube(self->raw, cube.items, cube.count));
    free(cube.items);
    return done;
}

DEFINE_METHOD(SOLVER, solver_tighten) {
    array costs = {0};
    bool done = get_integers(arguments, &costs) && ok(self, myrmex_solver_tighten(self->raw, costs.items, costs.count));
    free(costs.items);
    return done;
}

const PL_extension cube_predicates[] = {
    METHOD(solver_split, 4), METHOD(solver_set_cube, 2), METHOD(solver_tighten, 2), END_OF_PREDICATES,
};
