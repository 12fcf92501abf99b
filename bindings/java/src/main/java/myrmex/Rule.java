package myrmex;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One instance of a rule, in the user's words.
 *
 * @param text the rule on one line. The bounds of a choice, and an assumption, read as the constraint that they are
 * @param file where its source rule stands, or "" for a rule that the host built
 * @param line counted from 1, or 0 for a rule that the host built
 * @param column counted from 1
 * @param variables the source rule's global variables, each with the text of its value
 */
public record Rule(String text, String file, int line, int column, Map<String, String> variables) {
    /** Makes a rule with a copy of the variables, in their order. */
    public Rule {
        variables = Collections.unmodifiableMap(new LinkedHashMap<>(variables));
    }

    static final Out<List<Rule>> LIST = Out.list(Layout.RULE_BYTES, Rule::read);

    /** What the pointer at the address points to, unless it is null. */
    static Optional<Rule> get(long address) {
        long rule = Memory.getLong(address);
        return rule == 0 ? Optional.empty() : Optional.of(read(rule));
    }

    private static Rule read(long rule) {
        Map<String, String> variables = new LinkedHashMap<>();
        long names = Memory.getLong(rule + Layout.RULE_VARIABLES);
        long values = Memory.getLong(rule + Layout.RULE_VALUES);
        for (long index = 0; index < Memory.getLong(rule + Layout.RULE_VARIABLE_COUNT); index++) {
            variables.put(Memory.getString(names + index * Long.BYTES), Memory.getString(values + index * Long.BYTES));
        }
        return new Rule(
                Memory.getString(rule + Layout.RULE_TEXT),
                Memory.getString(rule + Layout.RULE_FILE),
                Memory.getInt(rule + Layout.RULE_LINE),
                Memory.getInt(rule + Layout.RULE_COLUMN),
                variables);
    }
}
