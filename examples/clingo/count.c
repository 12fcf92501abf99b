/* Counts the models of a file with clingo's C API, and says which engine has found them. */

#include <clingo.h>
#include <stdio.h>

static bool count_model(clingo_solve_event_type_t type, void *event, void *count, bool *go_on) {
    (void)event;
    *(long *)count += type == clingo_solve_event_type_model;
    *go_on = true;
    return true;
}

int main(int argc, char **argv) {
    const char *flags[] = {"0"};
    clingo_part_t base = {"base", NULL, 0};
    clingo_control_t *control = NULL;
    clingo_solve_handle_t *search = NULL;
    clingo_solve_result_bitset_t result;
    long count = 0;
    if (argc != 2) {
        fputs("usage: count FILE\n", stderr);
        return 2;
    }
    bool works = clingo_control_new(flags, 1, NULL, NULL, 20, &control) && clingo_control_load(control, argv[1]) &&
                 clingo_control_ground(control, &base, 1, NULL, NULL) &&
                 clingo_control_solve(control, 0, NULL, 0, count_model, &count, &search) &&
                 clingo_solve_handle_get(search, &result) && clingo_solve_handle_close(search);
    if (works) {
        printf("%ld models on %s\n", count, clingo_script_version("myrmex") ? "myrmex" : "clingo");
    } else {
        fprintf(stderr, "%s\n", clingo_error_message());
    }
    clingo_control_free(control);
    return !works;
}
