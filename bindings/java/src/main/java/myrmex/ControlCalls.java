package myrmex;

import static myrmex.CFunction.myrmex_control_add_clauses;
import static myrmex.CFunction.myrmex_control_add_literals;
import static myrmex.CFunction.myrmex_control_answer;
import static myrmex.CFunction.myrmex_control_imply;
import static myrmex.CFunction.myrmex_control_watch;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The calls that a propagator makes on one thread of a search. The frequent ones keep their arguments in one buffer,
 * where {@link Arguments} would box them, and cross the bridge twice more for memory.
 */
final class ControlCalls {
    /** The buffer starts with the output, and the literals follow. */
    private static final int OUTPUT_BYTES = 8;

    private final long[] words = new long[Bridge.MOST_ARGUMENTS];
    private ByteBuffer buffer;
    private long output;

    /** The handle of the running callback. */
    private long control;

    ControlCalls() {
        allocate(1024);
    }

    void enter(long control) {
        this.control = control;
    }

    /** Any call, with the control before the inputs. */
    <T> T get(Assignment caller, CFunction function, Out<T> out, Object... inputs) {
        caller.requireRunning();
        Arguments.Source all = arguments -> {
            arguments.addWord(control);
            arguments.addAll(inputs);
        };
        try {
            return function.get(out, all);
        } finally {
            caller.renew();
        }
    }

    void watch(Assignment caller, int[] literals, boolean isWatched) {
        begin(caller, literals, 0);
        words[3] = isWatched ? 1 : 0;
        run(caller, myrmex_control_watch);
    }

    int addLiteral(Assignment caller) {
        caller.requireRunning();
        words[1] = 1;
        words[2] = output;
        run(caller, myrmex_control_add_literals);
        return buffer.getInt(0);
    }

    boolean addClause(Assignment caller, int[] clause, boolean isForgettable) {
        begin(caller, clause, 1);
        for (int literal : clause) {
            if (literal == 0) {
                // The library would take it for the end of the clause.
                throw new IllegalArgumentException("0 is not a solver literal");
            }
        }
        buffer.putInt(OUTPUT_BYTES + clause.length * Integer.BYTES, 0);
        words[2] = clause.length + 1;
        words[3] = isForgettable ? 1 : 0;
        words[4] = output;
        run(caller, myrmex_control_add_clauses);
        return buffer.get(0) != 0;
    }

    boolean imply(Assignment caller, int[] literals, int[] reason, boolean isLazy) {
        begin(caller, literals, reason.length);
        words[3] = put(reason, literals.length);
        words[4] = reason.length;
        words[5] = isLazy ? 1 : 0;
        words[6] = output;
        run(caller, myrmex_control_imply);
        return buffer.get(0) != 0;
    }

    void answer(Assignment caller, int... literals) {
        begin(caller, literals, 0);
        run(caller, myrmex_control_answer);
    }

    /** Makes the literals the arguments behind the control, and leaves room for so many more. */
    private void begin(Assignment caller, int[] literals, int more) {
        caller.requireRunning();
        long bytes = OUTPUT_BYTES + ((long) literals.length + more) * Integer.BYTES;
        if (bytes > buffer.capacity()) {
            allocate(Math.toIntExact(bytes + bytes / 2));
        }
        words[1] = put(literals, 0);
        words[2] = literals.length;
    }

    /** Gives the address of the copy. */
    private long put(int[] literals, int skipped) {
        int start = OUTPUT_BYTES + skipped * Integer.BYTES;
        for (int index = 0; index < literals.length; index++) {
            buffer.putInt(start + index * Integer.BYTES, literals[index]);
        }
        return output + start;
    }

    private void allocate(int bytes) {
        ByteBuffer larger = ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
        output = Library.bridge().address(larger);
        buffer = larger;
    }

    private void run(Assignment caller, CFunction function) {
        words[0] = control;
        try {
            function.run(words);
        } finally {
            caller.renew();
        }
    }
}
