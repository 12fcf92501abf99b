// Programs over six atoms, and their stable models by the definition. A set of atoms is a mask of six bits, and a set
// of such sets one of 64.
#ifndef REFERENCE_H
#define REFERENCE_H

#include "process.h"

enum { ATOMS = 6, SETS = 1 << ATOMS, MOST_RULES = 48 };

typedef struct {
    // With a weight, it is no rule but the cost of the one atom in `head`.
    int head, positive, negative, weight;
    bool is_choice, is_in_group;
    // How many literals of the body must hold.
    int bound;
} Rule;

typedef struct {
    Rule rules[MOST_RULES];
    int count;
} Rules;

static int size_of(int set) { return __builtin_popcount(set); }

static Rule random_rule(uint64_t *random) {
    Rule rule = {.is_choice = draw(random, 3) == 0};
    if (draw(random, 16) == 0) return (Rule){.head = 1 << draw(random, ATOMS), .weight = 1 + draw(random, 9)};
    for (int left = rule.is_choice ? 3 : (draw(random, 6) + 3) / 4; left > 0; left--)
        rule.head |= 1 << draw(random, ATOMS);
    for (int left = rule.head ? draw(random, 3) : 2; left > 0; left--) {
        *(draw(random, 2) ? &rule.positive : &rule.negative) |= 1 << draw(random, ATOMS);
    }
    rule.bound = size_of(rule.positive) + size_of(rule.negative);
    rule.bound -= rule.bound > 1 && rule.head && draw(random, 3) == 0;
    return rule;
}

// Whether `subset` satisfies the reduct by `set`.
static bool satisfies(const Rules *rules, int set, int subset) {
    for (const Rule *rule = rules->rules; rule < rules->rules + rules->count; rule++) {
        if (rule->weight || size_of(rule->positive & subset) + size_of(rule->negative & ~set) < rule->bound) continue;
        if (rule->is_choice ? (rule->head & set & ~subset) != 0 : (rule->head & subset) == 0) return false;
    }
    return true;
}

static uint64_t stable_models(const Rules *rules, int assumed, int denied) {
    uint64_t models = 0;
    for (int set = 0; set < SETS; set++) {
        bool is_stable = (set & assumed) == assumed && !(set & denied) && satisfies(rules, set, set);
        for (int subset = set; is_stable && subset > 0;)
            is_stable = !satisfies(rules, set, subset = (subset - 1) & set);
        models |= (uint64_t)is_stable << set;
    }
    return models;
}

static int cost_of(const Rules *rules, int set) {
    int cost = 0;
    for (int index = 0; index < rules->count; index++)
        cost += rules->rules[index].head & set ? rules->rules[index].weight : 0;
    return cost;
}

static int least_cost(const Rules *rules, uint64_t models) {
    int least = INT32_MAX;
    for (int set = 0; set < SETS; set++) {
        if (models >> set & 1 && cost_of(rules, set) < least) least = cost_of(rules, set);
    }
    return least;
}

static char *write_atoms(char *end, int set, const char *sign, const char **separator) {
    for (int index = 0; index < ATOMS; index++) {
        if (set >> index & 1) end += sprintf(end, "%s%s%c", *separator, sign, 'a' + index), *separator = "; ";
    }
    return end;
}

// `serial` keeps equal costs apart.
static void write_rule(char *end, Rule rule, int serial) {
    const char *separator = rule.weight ? ":~ " : rule.is_choice ? "{ " : "";
    bool is_counted = rule.bound < size_of(rule.positive) + size_of(rule.negative);
    end = write_atoms(end, rule.head, "", &separator);
    if (rule.weight) {
        sprintf(end, ". [%d,%d]", rule.weight, serial);
        return;
    }
    end += sprintf(end, is_counted ? "%s :- %d { " : "%s :- ", rule.is_choice ? " }" : "", rule.bound);
    separator = "";
    end = write_atoms(write_atoms(end, rule.positive, "", &separator), rule.negative, "not ", &separator);
    strcpy(end, is_counted ? " }." : ".");
}

#endif
