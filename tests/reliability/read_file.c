// Reads a file through the C API, for tests/files.rs. It prints the first model, or else ends as the command would.
#include "../c/host.h"

static void print(const myrmex_diagnostic *diagnostic, void *stream) {
    fprintf(stream, "%s:%u:%u: %s\n", diagnostic->file, diagnostic->line, diagnostic->column, diagnostic->message);
}

int main(int count, char **arguments) {
    myrmex_program *program = program_of("");
    myrmex_solver *solver;
    const myrmex_diagnostic *error;
    const char *text;
    OK(myrmex_program_on_warning(program, print, stderr));
    if (myrmex_program_add_file(program, arguments[count - 1]) != MYRMEX_OK) {
        OK(myrmex_last_diagnostic(0, &error));
        print(error, stderr);
        return 65;
    }
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_model_text(next(solver), &text));
    fputs(text, stdout);
    return 10;
}
