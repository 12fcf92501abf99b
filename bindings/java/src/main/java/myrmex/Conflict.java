package myrmex;

import static myrmex.CFunction.myrmex_conflict_free;
import static myrmex.CFunction.myrmex_conflict_is_minimal;
import static myrmex.CFunction.myrmex_conflict_kind;
import static myrmex.CFunction.myrmex_conflict_rules;
import static myrmex.CFunction.myrmex_finding_nodes;

import java.util.List;

/**
 * Rules that cannot hold together.
 *
 * @see Solver#explain()
 */
public final class Conflict {
    /** What a conflict consists of. Each comes up only if the program has a conflict without the kinds before it. */
    public enum Kind {
        /** There is no conflict: the program has a stable model. */
        NONE,
        /** Constraints, bounds of choices and assumptions. */
        CONSTRAINTS,
        /** Pairs of an atom and its classical negation, or the acyclicity of the edges. */
        CONTRADICTION,
        /** Rules with {@code not}, among which is an odd loop. */
        ODD_LOOP
    }

    private final Kind kind;
    private final List<Rule> rules;
    private final List<Instance> instances;
    private final boolean minimal;

    /** Copies a native conflict, and frees it. */
    Conflict(long conflict) {
        try {
            kind = myrmex_conflict_kind.get(Out.constant(Kind.values()), conflict);
            rules = myrmex_conflict_rules.get(Rule.LIST, conflict);
            instances = Instance.of(rules, myrmex_finding_nodes.get(Nodes.TERMS, conflict));
            minimal = myrmex_conflict_is_minimal.get(Out.BOOLEAN, conflict);
        } finally {
            myrmex_conflict_free.call(conflict);
        }
    }

    /** Tells what its rules are, or that there is no conflict. */
    public Kind kind() {
        return kind;
    }

    /** Gives its rules. */
    public List<Rule> rules() {
        return rules;
    }

    /** Gives its rules with their terms. */
    public List<Instance> instances() {
        return instances;
    }

    /** Gives the atoms of its rules that belong to a type, each once, as {@link Model#all} does. */
    public <T> List<T> all(Class<T> type) {
        return Mappings.select(instances.stream().flatMap(Instance::atoms).distinct().toList(), type);
    }

    /** Tells whether it is proven that each of its rules is needed. */
    public boolean isMinimal() {
        return minimal;
    }

    @Override
    public String toString() {
        return kind + " " + rules.stream().map(Rule::text).toList();
    }
}
