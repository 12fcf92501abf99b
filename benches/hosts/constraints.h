// Two propagators over the atoms x(From,To) of queens.lp and tours.lp, on any solver's API. The file that includes this
// defines the two functions below.
#ifndef CONSTRAINTS_H
#define CONSTRAINTS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Adds a forgettable clause, which has room for one more literal, and propagates. Returns whether there is no conflict.
static bool forbid(void *control, int32_t *clause, size_t count);
static bool is_false(const void *assignment, int32_t literal);

enum { MOST_NODES = 64, MOST_VARIABLES = 1024, NONE = -1 };

typedef struct {
    bool is_tour;
    int nodes;
    // The solver literal of each atom, or 0.
    int32_t literals[MOST_NODES][MOST_NODES];
    // By literal: its last atom, as from * MOST_NODES + to. Equivalent atoms may share a literal, and form a list.
    int last[2 * MOST_VARIABLES], earlier[MOST_NODES * MOST_NODES];
    // The true atoms.
    int next[MOST_NODES], previous[MOST_NODES];
} Pairs;

static Pairs *new_pairs(const char *problem) {
    Pairs *pairs = calloc(1, sizeof *pairs);
    pairs->is_tour = strcmp(problem, "tours") == 0;
    for (int index = 0; index < 2 * MOST_VARIABLES; index++) pairs->last[index] = NONE;
    for (int node = 0; node < MOST_NODES; node++) pairs->next[node] = pairs->previous[node] = NONE;
    return pairs;
}

static void add_pair(Pairs *pairs, int from, int to, int32_t literal) {
    pairs->literals[from][to] = literal;
    pairs->earlier[from * MOST_NODES + to] = pairs->last[MOST_VARIABLES + literal];
    pairs->last[MOST_VARIABLES + literal] = from * MOST_NODES + to;
    if (from >= pairs->nodes) pairs->nodes = from + 1;
}

#define EACH_PAIR(pair, index)                    \
    for (size_t index = 0; index < count; index++) \
        for (int pair = pairs->last[MOST_VARIABLES + changes[index]]; pair != NONE; pair = pairs->earlier[pair])

// No other queen stands on the diagonals of this one.
static bool clear_diagonals(Pairs *pairs, void *control, const void *assignment, int row, int column) {
    for (int other = 0; other < pairs->nodes; other++) {
        for (int side = -1; side <= 1 && other != row; side += 2) {
            int hit = column + side * (other - row);
            if (hit < 0 || hit >= pairs->nodes || is_false(assignment, pairs->literals[other][hit])) continue;
            int32_t clause[3] = {-pairs->literals[other][hit], -pairs->literals[row][column]};
            if (!forbid(control, clause, 2)) return false;
        }
    }
    return true;
}

// The path through this node is not closed before it has all nodes.
static bool keep_open(Pairs *pairs, void *control, const void *assignment, int node) {
    int32_t clause[MOST_NODES + 1];
    int first = node, last, length = 0;
    while (pairs->previous[first] != NONE && pairs->previous[first] != node) first = pairs->previous[first];
    for (last = first; pairs->next[last] != NONE && pairs->next[last] != first; last = pairs->next[last])
        clause[length++] = -pairs->literals[last][pairs->next[last]];
    int32_t closing = pairs->literals[last][first];
    if (length + 1 == pairs->nodes || closing == 0 || is_false(assignment, closing)) return true;
    clause[length++] = -closing;
    return forbid(control, clause, length);
}

static void propagate(Pairs *pairs, void *control, const void *assignment, const int32_t *changes, size_t count) {
    EACH_PAIR(pair, index) {
        pairs->next[pair / MOST_NODES] = pair % MOST_NODES;
        pairs->previous[pair % MOST_NODES] = pair / MOST_NODES;
    }
    EACH_PAIR(pair, index) {
        int from = pair / MOST_NODES, to = pair % MOST_NODES;
        if (pairs->is_tour ? !keep_open(pairs, control, assignment, from)
                           : !clear_diagonals(pairs, control, assignment, from, to))
            return;
    }
}

static void undo(Pairs *pairs, const int32_t *changes, size_t count) {
    EACH_PAIR(pair, index) pairs->next[pair / MOST_NODES] = pairs->previous[pair % MOST_NODES] = NONE;
}

#endif
