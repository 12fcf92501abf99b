package myrmex;

import java.util.Collection;
import java.util.List;

/**
 * Evaluates {@code @name(arguments)} while a program is grounded. It runs on the thread of whichever call grounds,
 * which for copies of a program may be several at once. Within one grounding it is called once for the same arguments.
 *
 * <p>What it throws is thrown from that call, with a {@linkplain Throwable#getSuppressed() suppressed}
 * {@link MyrmexException} that has the place in the rule.
 *
 * @see Program#defineFunction
 */
@FunctionalInterface
public interface HostFunction {
    /** Gives the values of the call. The rule gets an instance for each, and none without any. */
    Collection<? extends Term> apply(List<Term> arguments);
}
