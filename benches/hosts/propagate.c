// Counts the models of queens.lp or tours.lp with a propagator. The argument is "queens" or "tours". For each of five
// rounds it prints the number of models and the seconds.
#include "propagate.h"

#include <stdio.h>
#include <time.h>

int main(int count, char **arguments) {
    char path[64], text[1024] = "";
    if (count != 2) return 2;
    snprintf(path, sizeof path, "%s.lp", arguments[1]);
    FILE *file = fopen(path, "r");
    if (!file || !fread(text, 1, sizeof text - 1, file) || fclose(file)) return 1;
    for (int round = 0; round < 5; round++) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        long models = count_models(arguments[1], text);
        clock_gettime(CLOCK_MONOTONIC, &end);
        if (models < 0) return fprintf(stderr, "%s\n", myrmex_last_error()), 1;
        printf("%ld %f\n", models, (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec));
    }
    return 0;
}
