package myrmex;

/**
 * The kinds of callback. The host's pointer that the library hands back is no more than the kind's ordinal: since a
 * callback runs on the thread of the call, {@link Work} knows whose it is. So native code holds no Java object, and a
 * listener that refers to its own solver does not keep that from the cleaner. Propagators take another
 * way, through {@link PropagatorAdapter}.
 */
enum Upcall {
    POLL(0),
    WARNING(1),
    ITERATION(1),
    READ(3),
    WRITE(2),
    FUNCTION(5),
    SCRIPT(5),
    STATEMENT(2);

    /** The most arguments of a callback, without the host's pointer. */
    static final int MOST_ARGUMENTS = 5;

    /** Takes a callback's arguments, and returns false to stop. */
    interface Receiver {
        boolean receive(long[] arguments) throws Throwable;
    }

    final int arguments;

    Upcall(int arguments) {
        this.arguments = arguments;
    }

    /** The C function for this kind. */
    long address() {
        return Library.bridge().trampoline(arguments);
    }
}
