// What a long-lived host meets: literals of other programs, nested iterations, warnings, and memory that it keeps.
#include "host.h"

static void a_literal_of_the_original_is_refused_by_an_earlier_copy(void) {
    myrmex_program *base = program_of("{ tea; coffee }."), *own;
    myrmex_solver *solver;
    OK(myrmex_program_copy(base, &own));
    atom(own, "coffee");
    myrmex_literal tea = atom(base, "tea");
    OK(myrmex_solver_new(own, &solver));
    FAILS(myrmex_solver_assume(solver, &tea, 1), ARGUMENT, "not a literal that this program has made");
    OK(myrmex_solver_free(solver) || myrmex_program_free(own) || myrmex_program_free(base));
}

static void an_iteration_notices_an_inner_query(void) {
    myrmex_solver *solver = solver_of("{ a; b }.");
    myrmex_model *model;
    uint64_t outer = 0, inner = 0;
    int count = 0;
    OK(myrmex_solver_next_from(solver, &outer, &model));
    OK(myrmex_model_free(model));
    OK(myrmex_solver_assume(solver, NULL, 0));
    for (; OK(myrmex_solver_next_from(solver, &inner, &model)), model; count++) OK(myrmex_model_free(model));
    CHECK(count == 4);
    FAILS(myrmex_solver_next_from(solver, &outer, &model), STATE, "in the middle of an iteration");
    FAILS(myrmex_solver_next_from(solver, NULL, &model), ARGUMENT, "cursor");
    OK(myrmex_solver_free(solver));
}

static void note(const myrmex_diagnostic *warning, void *codes) { strcat(strcat(codes, warning->code), " "); }

static void a_solver_warns_its_program_while_that_lives(void) {
    myrmex_program *program = program_of("a :- missing.");
    myrmex_solver *solver, *later;
    char *codes = calloc(200, 1);
    myrmex_literal typo = atom(program, "b"), other = atom(program, "c");
    OK(myrmex_program_on_warning(program, note, codes));
    OK(myrmex_solver_new(program, &solver) || myrmex_solver_new(program, &later));
    OK(myrmex_solver_assume(solver, &typo, 1));
    CHECK(!next(solver));
    SAME(codes, "atom-undefined assumption-undefined ");
    OK(myrmex_program_free(program));
    free(codes);
    OK(myrmex_solver_assume(later, &other, 1));
    CHECK(!next(later));
    OK(myrmex_solver_free(solver) || myrmex_solver_free(later));
}

static void a_handle_says_what_it_keeps(void) {
    myrmex_solver *solver = solver_of("{ p(1..5000) }. ok. #show ok/0.");
    myrmex_model *model = next(solver);
    myrmex_terms *terms;
    size_t own, shared;
    uint64_t key, of_solver;
    OK(myrmex_handle_memory(solver, &own, &shared, &of_solver));
    OK(myrmex_solver_free(solver));
    OK(myrmex_handle_memory(model, &own, &shared, &key));
    CHECK(own > 5000 / 8 && own < 5000 && shared > 5000 * 20 && key == of_solver && key != 0);
    OK(myrmex_terms_parse("a", 1, &terms));
    OK(myrmex_handle_memory(terms, &own, &shared, &key));
    CHECK(own > 0 && shared == 0 && key == 0);
    FAILS(myrmex_handle_memory(solver, &own, &shared, &key), HANDLE, "freed");
    OK(myrmex_model_free(model) || myrmex_terms_free(terms));
}

int main(void) {
    a_literal_of_the_original_is_refused_by_an_earlier_copy();
    an_iteration_notices_an_inner_query();
    a_solver_warns_its_program_while_that_lives();
    a_handle_says_what_it_keeps();
    return 0;
}
