package myrmex;

import static myrmex.CFunction.myrmex_call_define_function;

import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A {@code #script} statement, as its {@linkplain Program#onScript handler} gets it. Functions can be defined only
 * while that runs, and on its thread. If a script of the same text fails, none of them stays.
 */
public final class Script extends Callback {
    private final String language;
    private final String code;
    private final String file;
    private final int line;
    private final long call;
    private final Cancellable program;
    private final Work work = Work.innermost();

    Script(long[] arguments, Cancellable program) {
        call = arguments[0];
        language = Memory.text(arguments[1]);
        code = Memory.text(arguments[2]);
        file = Memory.text(arguments[3]);
        line = (int) arguments[4];
        this.program = program;
    }

    /** Gives the name between the parentheses. */
    public String language() {
        return language;
    }

    /** Gives the text up to {@code #end}. */
    public String code() {
        return code;
    }

    /** Gives the name of its file or text. */
    public String file() {
        return file;
    }

    /** Gives the line of {@code #script}, counted from 1. */
    public int line() {
        return line;
    }

    /** Does as {@link Program#defineFunction}, which is refused while the program reads. */
    public Script defineFunction(String name, HostFunction function) {
        Objects.requireNonNull(function, "function");
        return define(Objects.requireNonNull(name, "name"), known -> known.with(name, function));
    }

    /** Does as {@link Program#defineOtherFunctions}. */
    public Script defineOtherFunctions(Function<String, HostFunction> lookup) {
        Objects.requireNonNull(lookup, "lookup");
        return define(Arguments.NULL, known -> new Functions(known.named(), lookup));
    }

    private Script define(Object name, UnaryOperator<Functions> edit) {
        requireRunning();
        myrmex_call_define_function.get(
                Out.NOTHING, call, name, Upcall.FUNCTION.address(), Arguments.NULL, Upcall.FUNCTION);
        Functions earlier = Functions.of(program);
        work.undoIfRefused(() -> earlier.giveTo(program));
        edit.apply(earlier).giveTo(program);
        return this;
    }
}
