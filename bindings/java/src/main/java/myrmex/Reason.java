package myrmex;

import java.util.List;
import java.util.Optional;

/** One node of a {@link Derivation}. It may be the child of several others. */
public final class Reason {
    /** What a node says about its atom. Later versions may add constants. */
    public enum Kind {
        /** It is a fact. */
        FACT,
        /** The rule derives it. The children make the body hold. */
        DERIVED,
        /** The rule, a choice or a disjunction, allows it, and the model has picked it. */
        CHOSEN,
        /** It is an external atom that is true. */
        EXTERNAL,
        /** It is one of the atoms of its only child, a {@link #MINIMALITY}. */
        TOGETHER,
        /** These atoms hold together, because no smaller set satisfies the rules. */
        MINIMALITY,
        /** It is true. It is read under {@code not} or an upper bound here, which needs no derivation. */
        TRUE,
        /** It is false. At the root, there is a child for each rule that could derive it. */
        FALSE,
        /** The rule does not derive it, because the children make its body fail. */
        BLOCKED,
        /** The rule does not derive it: the children are false, and lie on a positive loop with it. */
        UNFOUNDED,
        /** The rule allows it, but the model has not picked it. The children were picked. */
        NOT_CHOSEN,
        /** The rule would derive it, but the repair has dropped it. */
        DROPPED
    }

    private final Kind kind;
    private final String atom;
    private final List<Term> atoms;
    private final Optional<Instance> instance;
    private final List<Long> children;
    private final List<Reason> all;

    Reason(long address, Term terms, List<Reason> all) {
        kind = Memory.getEnum(address + Layout.REASON_KIND, Kind.values());
        atom = Memory.getString(address + Layout.REASON_ATOM);
        atoms = Instance.tuple(terms, 0);
        instance = Instance.ofReason(Rule.get(address + Layout.REASON_RULE), terms);
        children = Memory.getList(address + Layout.REASON_CHILDREN, Long.BYTES, Memory::getLong);
        this.all = all;
    }

    /** Tells what it says about its atom. */
    public Kind kind() {
        return kind;
    }

    /** Gives the text of the atom. For {@link Kind#MINIMALITY}, several with spaces between them. */
    public String atom() {
        return atom;
    }

    /** Gives the atom as a term. For {@link Kind#MINIMALITY}, there are several. */
    public List<Term> atoms() {
        return atoms;
    }

    /** Gives the rule that it is about. */
    public Optional<Rule> rule() {
        return instance.map(Instance::rule);
    }

    /** Gives that rule with its terms. */
    public Optional<Instance> instance() {
        return instance;
    }

    /** Gives the reasons that it rests on. */
    public List<Reason> children() {
        return children.stream().map(index -> all.get(index.intValue())).toList();
    }

    @Override
    public String toString() {
        return kind + " " + atom;
    }
}
