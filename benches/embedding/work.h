// The work that both libraries do, through their C APIs. Each function returns a number on which they must agree.
#ifndef WORK_H
#define WORK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// How many literals a query assumes.
enum { ASSUMED = 4 };

// The same stream of literals for both, from `count` atoms. A quarter are negative.
static inline int32_t draw(uint64_t *state, const int32_t *atoms, size_t count) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    int32_t atom = atoms[(*state >> 33) % count];
    return (*state >> 31) % 4 ? atom : -atom;
}

// Creates, adds the text, finds a model and frees, `count` times. Returns how often there was a model.
long cycles(const char *text, long count);

// Solves one program under `count` sets of assumptions on these atoms. Returns how many had a model.
long queries(const char *text, const char *const *names, size_t name_count, long count);

// Grounds `step(t)` and `check(t)` and solves under `query(t)`, for t from 1 to `count`. Returns how many had a model.
long steps(const char *text, long count);

#endif
