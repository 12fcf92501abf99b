package myrmex;

import static myrmex.CFunction.myrmex_call_add_results;
import static myrmex.CFunction.myrmex_call_fail;

import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * The host functions of a program at one moment. Its copies and solvers share them, as they do the native definitions.
 *
 * @param others gives the function for any other name, or is null
 */
record Functions(Map<String, HostFunction> named, Function<String, HostFunction> others) implements Upcall.Receiver {
    /** Those of a program or a solver. */
    static Functions of(Cancellable handle) {
        return handle.receiver(Upcall.FUNCTION) instanceof Functions functions
                ? functions
                : new Functions(Map.of(), null);
    }

    Functions with(String name, HostFunction function) {
        Map<String, HostFunction> changed = new HashMap<>(named);
        changed.compute(name, (same, earlier) -> function);
        return new Functions(changed, others);
    }

    void giveTo(Cancellable handle) {
        handle.setReceiver(Upcall.FUNCTION, named.isEmpty() && others == null ? null : this);
    }

    @Override
    public boolean receive(long[] arguments) {
        long call = arguments[0];
        String name = Memory.text(arguments[1]);
        try {
            HostFunction function = named.containsKey(name) ? named.get(name) : others.apply(name);
            if (function == null) {
                myrmex_call_fail.call(call, "the host has no such function");
                return false;
            }
            Collection<? extends Term> values = function.apply(Nodes.read(arguments[2], arguments[3]));
            myrmex_call_add_results.get(Out.NOTHING, call, Nodes.of(Objects.requireNonNull(values, "the result")));
            return true;
        } catch (Exception thrown) {
            myrmex_call_fail.call(call, describe(thrown));
            throw thrown;
        }
    }

    /** An exception's text, for the library's diagnostic. */
    static String describe(Throwable thrown) {
        // The round trip replaces lone surrogates.
        byte[] bytes = thrown.toString().getBytes(StandardCharsets.UTF_8);
        return new String(bytes, StandardCharsets.UTF_8).replace('\0', '?');
    }
}
