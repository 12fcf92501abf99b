package myrmex;

import static myrmex.CFunction.myrmex_finding_nodes;
import static myrmex.CFunction.myrmex_verdict_better_model;
import static myrmex.CFunction.myrmex_verdict_free;
import static myrmex.CFunction.myrmex_verdict_kind;
import static myrmex.CFunction.myrmex_verdict_rule;
import static myrmex.CFunction.myrmex_verdict_unfounded;

import java.util.List;
import java.util.Optional;

/**
 * What the check of a set of atoms has found.
 *
 * @see Solver#check
 */
public final class Verdict {
    /** Whether a set of atoms is a stable model. */
    public enum Kind {
        /** It is one, and there are no costs to compare. */
        STABLE,
        /** It is one, and none is cheaper. */
        OPTIMAL,
        /** It is one, but {@link Verdict#betterModel()} is cheaper. */
        BEATEN,
        /** It violates {@link Verdict#rule()}. */
        VIOLATED,
        /** Nothing derives the atoms of {@link Verdict#unfounded()} but they themselves. */
        UNFOUNDED
    }

    private final Kind kind;
    private final Optional<Instance> instance;
    private final List<String> unfounded;
    private final List<Term> unfoundedAtoms;
    private final Optional<Model> betterModel;

    /** Copies a native verdict, and frees it. */
    Verdict(long verdict, Out<Optional<Model>> model) {
        try {
            kind = myrmex_verdict_kind.get(Out.constant(Kind.values()), verdict);
            Term terms = myrmex_finding_nodes.get(Nodes.TERMS, verdict).get(0);
            instance = Instance.ofReason(myrmex_verdict_rule.get(Out.one(Rule::get), verdict), terms);
            unfoundedAtoms = Instance.tuple(terms, 0);
            unfounded = myrmex_verdict_unfounded.get(Out.STRINGS, verdict);
            betterModel = myrmex_verdict_better_model.get(model, verdict);
        } finally {
            myrmex_verdict_free.call(verdict);
        }
    }

    /** Tells whether the set is a stable model. */
    public Kind kind() {
        return kind;
    }

    /** Gives the rule, assumption or value of an external atom that the set violates. */
    public Optional<Rule> rule() {
        return instance.map(Instance::rule);
    }

    /** Gives that rule with its terms. */
    public Optional<Instance> instance() {
        return instance;
    }

    /** Gives the text of each unfounded atom. */
    public List<String> unfounded() {
        return unfounded;
    }

    /** Gives them as terms. */
    public List<Term> unfoundedAtoms() {
        return unfoundedAtoms;
    }

    /** Gives a model that is cheaper than the set, the same one each time. */
    public Optional<Model> betterModel() {
        return betterModel;
    }

    @Override
    public String toString() {
        return kind.toString();
    }
}
