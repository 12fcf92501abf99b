// Has the C compiler check Layout.java against the header. It makes no code.
#include <myrmex.h>

#include "myrmex_Layout.h"

#define SIZE(type, constant) _Static_assert(sizeof(myrmex_##type) == myrmex_Layout_##constant, #constant)
#define FIELD(type, field, constant) \
    _Static_assert(offsetof(myrmex_##type, field) == myrmex_Layout_##constant, #constant)
#define ARRAY(type, field, count, constant) \
    FIELD(type, field, constant);           \
    _Static_assert(offsetof(myrmex_##type, count) == myrmex_Layout_##constant + 8, #count)

_Static_assert(sizeof(void *) == 8 && sizeof(size_t) == 8, "the binding needs a 64-bit platform");

SIZE(node, NODE_BYTES);
FIELD(node, kind, NODE_KIND);
FIELD(node, arity, NODE_ARITY);
FIELD(node, negated, NODE_NEGATED);
FIELD(node, integer, NODE_INTEGER);
FIELD(node, text, NODE_TEXT);
FIELD(node, length, NODE_LENGTH);

FIELD(diagnostic, severity, DIAGNOSTIC_SEVERITY);
FIELD(diagnostic, line, DIAGNOSTIC_LINE);
FIELD(diagnostic, column, DIAGNOSTIC_COLUMN);
FIELD(diagnostic, length, DIAGNOSTIC_LENGTH);
FIELD(diagnostic, file, DIAGNOSTIC_FILE);
FIELD(diagnostic, code, DIAGNOSTIC_CODE);
FIELD(diagnostic, message, DIAGNOSTIC_MESSAGE);
FIELD(diagnostic, hint, DIAGNOSTIC_HINT);
FIELD(diagnostic, rendered, DIAGNOSTIC_RENDERED);

FIELD(option, key, OPTION_KEY);
FIELD(option, value_type, OPTION_VALUE_TYPE);
FIELD(option, range, OPTION_RANGE);
FIELD(option, default_value, OPTION_DEFAULT_VALUE);
FIELD(option, help, OPTION_HELP);

SIZE(figure, FIGURE_BYTES);
FIELD(figure, key, FIGURE_KEY);
FIELD(figure, value, FIGURE_VALUE);

FIELD(iteration, number, ITERATION_NUMBER);
FIELD(iteration, score, ITERATION_SCORE);
FIELD(iteration, best_score, ITERATION_BEST_SCORE);
FIELD(iteration, seconds, ITERATION_SECONDS);
ARRAY(iteration, details, detail_count, ITERATION_DETAILS);
ARRAY(iteration, member_scores, member_count, ITERATION_MEMBER_SCORES);
ARRAY(iteration, lower_bounds, lower_count, ITERATION_LOWER_BOUNDS);
ARRAY(iteration, upper_bounds, upper_count, ITERATION_UPPER_BOUNDS);

SIZE(rule, RULE_BYTES);
FIELD(rule, text, RULE_TEXT);
FIELD(rule, file, RULE_FILE);
FIELD(rule, line, RULE_LINE);
FIELD(rule, column, RULE_COLUMN);
FIELD(rule, variable_count, RULE_VARIABLE_COUNT);
FIELD(rule, variables, RULE_VARIABLES);
FIELD(rule, values, RULE_VALUES);

SIZE(reason, REASON_BYTES);
FIELD(reason, kind, REASON_KIND);
FIELD(reason, atom, REASON_ATOM);
FIELD(reason, rule, REASON_RULE);
ARRAY(reason, children, child_count, REASON_CHILDREN);

SIZE(signature, SIGNATURE_BYTES);
FIELD(signature, name, SIGNATURE_NAME);
FIELD(signature, arity, SIGNATURE_ARITY);
FIELD(signature, negated, SIGNATURE_NEGATED);

SIZE(ground_atom, GROUND_ATOM_BYTES);
FIELD(ground_atom, literal, GROUND_ATOM_LITERAL);
FIELD(ground_atom, state, GROUND_ATOM_STATE);
ARRAY(ground_atom, nodes, node_count, GROUND_ATOM_NODES);

SIZE(target, TARGET_BYTES);
FIELD(target, size, TARGET_SIZE);
FIELD(target, seconds, TARGET_SECONDS);
FIELD(target, relative_gap, TARGET_RELATIVE_GAP);
FIELD(target, absolute_gap, TARGET_ABSOLUTE_GAP);

FIELD(assignment, values, ASSIGNMENT_VALUES);
FIELD(assignment, levels, ASSIGNMENT_LEVELS);
FIELD(assignment, variable_count, ASSIGNMENT_VARIABLE_COUNT);
FIELD(assignment, trail, ASSIGNMENT_TRAIL);
FIELD(assignment, trail_count, ASSIGNMENT_TRAIL_COUNT);
FIELD(assignment, level_starts, ASSIGNMENT_LEVEL_STARTS);
FIELD(assignment, undone, ASSIGNMENT_UNDONE);
FIELD(assignment, undone_count, ASSIGNMENT_UNDONE_COUNT);
FIELD(assignment, level, ASSIGNMENT_LEVEL);
FIELD(assignment, thread, ASSIGNMENT_THREAD);
FIELD(assignment, thread_count, ASSIGNMENT_THREAD_COUNT);
FIELD(assignment, is_total, ASSIGNMENT_IS_TOTAL);

SIZE(propagator, PROPAGATOR_BYTES);
FIELD(propagator, set_up, PROPAGATOR_SET_UP);
FIELD(propagator, propagate, PROPAGATOR_SET_UP + 8);
FIELD(propagator, undo, PROPAGATOR_SET_UP + 16);
FIELD(propagator, check, PROPAGATOR_SET_UP + 24);
FIELD(propagator, decide, PROPAGATOR_SET_UP + 32);
FIELD(propagator, explain, PROPAGATOR_SET_UP + 40);
FIELD(propagator, release, PROPAGATOR_RELEASE);
FIELD(propagator, checks_fixpoints, PROPAGATOR_CHECKS_FIXPOINTS);
FIELD(propagator, is_parallel, PROPAGATOR_IS_PARALLEL);
