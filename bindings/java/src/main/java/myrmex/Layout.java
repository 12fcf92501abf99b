package myrmex;

import java.lang.annotation.Native;

/**
 * The sizes of the header's structs, and the offsets of their fields. {@code layout.c} has the C compiler check
 * each one. An array's count follows its pointer.
 */
final class Layout {
    @Native static final int NODE_BYTES = 40;
    static final int NODE_KIND = 0;
    static final int NODE_ARITY = 4;
    static final int NODE_NEGATED = 8;
    static final int NODE_INTEGER = 16;
    static final int NODE_TEXT = 24;
    static final int NODE_LENGTH = 32;

    static final int DIAGNOSTIC_SEVERITY = 8;
    static final int DIAGNOSTIC_LINE = 12;
    static final int DIAGNOSTIC_COLUMN = 16;
    static final int DIAGNOSTIC_LENGTH = 20;
    static final int DIAGNOSTIC_FILE = 24;
    static final int DIAGNOSTIC_CODE = 32;
    static final int DIAGNOSTIC_MESSAGE = 40;
    static final int DIAGNOSTIC_HINT = 48;
    static final int DIAGNOSTIC_RENDERED = 56;

    static final int OPTION_KEY = 8;
    static final int OPTION_VALUE_TYPE = 16;
    static final int OPTION_RANGE = 24;
    static final int OPTION_DEFAULT_VALUE = 32;
    static final int OPTION_HELP = 40;

    static final int FIGURE_BYTES = 16;
    static final int FIGURE_KEY = 0;
    static final int FIGURE_VALUE = 8;

    static final int ITERATION_NUMBER = 8;
    static final int ITERATION_SCORE = 16;
    static final int ITERATION_BEST_SCORE = 24;
    static final int ITERATION_SECONDS = 32;
    static final int ITERATION_DETAILS = 40;
    static final int ITERATION_MEMBER_SCORES = 56;
    static final int ITERATION_LOWER_BOUNDS = 72;
    static final int ITERATION_UPPER_BOUNDS = 88;

    static final int RULE_BYTES = 48;
    static final int RULE_TEXT = 0;
    static final int RULE_FILE = 8;
    static final int RULE_LINE = 16;
    static final int RULE_COLUMN = 20;
    static final int RULE_VARIABLE_COUNT = 24;
    static final int RULE_VARIABLES = 32;
    static final int RULE_VALUES = 40;

    static final int REASON_BYTES = 40;
    static final int REASON_KIND = 0;
    static final int REASON_ATOM = 8;
    static final int REASON_RULE = 16;
    static final int REASON_CHILDREN = 24;

    static final int SIGNATURE_BYTES = 16;
    static final int SIGNATURE_NAME = 0;
    static final int SIGNATURE_ARITY = 8;
    static final int SIGNATURE_NEGATED = 12;

    static final int GROUND_ATOM_BYTES = 32;
    static final int GROUND_ATOM_LITERAL = 0;
    static final int GROUND_ATOM_STATE = 4;
    static final int GROUND_ATOM_NODES = 16;

    static final int TARGET_BYTES = 32;
    static final int TARGET_SIZE = 0;
    static final int TARGET_SECONDS = 8;
    static final int TARGET_RELATIVE_GAP = 16;
    static final int TARGET_ABSOLUTE_GAP = 24;

    static final int ASSIGNMENT_VALUES = 8;
    static final int ASSIGNMENT_LEVELS = 16;
    static final int ASSIGNMENT_VARIABLE_COUNT = 24;
    static final int ASSIGNMENT_TRAIL = 32;
    static final int ASSIGNMENT_TRAIL_COUNT = 40;
    static final int ASSIGNMENT_LEVEL_STARTS = 48;
    static final int ASSIGNMENT_UNDONE = 56;
    static final int ASSIGNMENT_UNDONE_COUNT = 64;
    static final int ASSIGNMENT_LEVEL = 72;
    static final int ASSIGNMENT_THREAD = 76;
    static final int ASSIGNMENT_THREAD_COUNT = 80;
    static final int ASSIGNMENT_IS_TOTAL = 84;

    static final int PROPAGATOR_BYTES = 72;
    static final int PROPAGATOR_SET_UP = 8;
    static final int PROPAGATOR_RELEASE = 56;
    static final int PROPAGATOR_CHECKS_FIXPOINTS = 64;
    static final int PROPAGATOR_IS_PARALLEL = 65;

    private Layout() {}
}
