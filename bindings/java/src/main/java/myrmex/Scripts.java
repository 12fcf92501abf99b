package myrmex;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The script handlers of a program.
 *
 * @param handlers by language, and under null that for all others
 */
record Scripts(Cancellable program, Map<String, Consumer<? super Script>> handlers) implements Upcall.Receiver {
    static Scripts of(Cancellable program) {
        return program.receiver(Upcall.SCRIPT) instanceof Scripts scripts
                ? scripts
                : new Scripts(program, Collections.emptyMap());
    }

    /** Sets a handler, or with null removes it. */
    static void set(Cancellable program, String language, Consumer<? super Script> handler) {
        program.locked(() -> {
            program.run(
                    CFunction.myrmex_program_on_script,
                    language == null ? Arguments.NULL : language,
                    handler == null ? Arguments.NULL : Upcall.SCRIPT.address(),
                    Upcall.SCRIPT);
            Map<String, Consumer<? super Script>> changed = new HashMap<>(of(program).handlers);
            changed.compute(language, (same, earlier) -> handler);
            program.setReceiver(Upcall.SCRIPT, changed.isEmpty() ? null : new Scripts(program, changed));
            return null;
        });
    }

    /** Lets another program take the same languages, without running their scripts. */
    void ignoreIn(Cancellable other) {
        handlers.keySet().forEach(language -> set(other, language, script -> {}));
    }

    @Override
    public boolean receive(long[] arguments) {
        Script script = new Script(arguments, program);
        try {
            handlers.getOrDefault(script.language(), handlers.get(null)).accept(script);
            return true;
        } catch (Exception thrown) {
            CFunction.myrmex_call_fail.call(arguments[0], Functions.describe(thrown));
            throw thrown;
        } finally {
            script.end();
        }
    }
}
