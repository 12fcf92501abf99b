package myrmex;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.OptionalInt;

/**
 * The values of the solver literals, as one call of a {@link Propagator} sees them. Reading them does not leave Java.
 *
 * <p>It can be used only during that call, and on its thread, or else throws {@link IllegalStateException}. A number
 * that is no solver literal is an {@link IllegalArgumentException}.
 */
public sealed class Assignment extends Callback permits Control, Setup {
    private final long address;

    /** The library's array of values starts at {@link #first}. */
    private ByteBuffer values;

    private int first;
    private int variableCount;

    Assignment(long address) {
        this.address = address;
        renew();
    }

    /** Follows each call of the library, which may have made variables and moved its arrays. */
    final void renew() {
        long array = Memory.getLong(address + Layout.ASSIGNMENT_VALUES);
        Memory.Window window = Memory.window(array);
        values = window.buffer();
        first = window.offset(array);
        variableCount = (int) Memory.getLong(address + Layout.ASSIGNMENT_VARIABLE_COUNT);
    }

    private int variable(int literal) {
        requireRunning();
        int variable = Math.abs(literal);
        if (variable <= 0 || variable > variableCount) {
            throw new IllegalArgumentException(
                    literal + " is not a solver literal: the variables are 1 to " + variableCount);
        }
        return variable;
    }

    private long field(int offset) {
        requireRunning();
        return address + offset;
    }

    /** Gives 1 if the literal is true, -1 if it is false, and 0 if it is open. */
    public final int value(int literal) {
        int variable = variable(literal);
        return values.get(first + variable) * Integer.signum(literal);
    }

    /** Tells whether the literal is true. */
    public final boolean isTrue(int literal) {
        return value(literal) > 0;
    }

    /** Tells whether the literal is false. */
    public final boolean isFalse(int literal) {
        return value(literal) < 0;
    }

    /** Tells whether the literal has no value yet. */
    public final boolean isOpen(int literal) {
        return value(literal) == 0;
    }

    /** Gives the decision level at which the literal got its value, unless it is open. */
    public final OptionalInt levelOf(int literal) {
        return isOpen(literal)
                ? OptionalInt.empty()
                : OptionalInt.of(item(Layout.ASSIGNMENT_LEVELS, Math.abs(literal)));
    }

    /** Gives the present decision level. Level 0 has what holds for good, and is never undone. */
    public final int level() {
        return Memory.getInt(field(Layout.ASSIGNMENT_LEVEL));
    }

    /** Gives the greatest variable. The first is 1. */
    public final int variableCount() {
        requireRunning();
        return variableCount;
    }

    /** Tells whether the search has given everything a value. */
    public final boolean isTotal() {
        return Memory.getBoolean(field(Layout.ASSIGNMENT_IS_TOTAL));
    }

    /** Gives the number of true literals. */
    public final int trailSize() {
        return (int) Memory.getLong(field(Layout.ASSIGNMENT_TRAIL_COUNT));
    }

    /** Gives one of the true literals, which are in the order in which they became so. */
    public final int trail(int index) {
        return item(Layout.ASSIGNMENT_TRAIL, Objects.checkIndex(index, trailSize()));
    }

    /** Gives the index on the trail at which a level starts. Unless the level is empty, its decision stands there. */
    public final int levelStart(int level) {
        return item(Layout.ASSIGNMENT_LEVEL_STARTS, Objects.checkIndex(level, level() + 1));
    }

    /** Gives the number of the search's thread, counted from 0. */
    public final int thread() {
        return Memory.getInt(field(Layout.ASSIGNMENT_THREAD));
    }

    /** Gives the number of threads that the search has. */
    public final int threadCount() {
        return Memory.getInt(field(Layout.ASSIGNMENT_THREAD_COUNT));
    }

    private int item(int array, int index) {
        return Memory.getInt(Memory.getLong(address + array) + (long) index * Integer.BYTES);
    }
}
