package myrmex;

import java.nio.ByteBuffer;

/**
 * All that differs between JNI and the foreign function API.
 *
 * <p>Every argument and result of the C API is an integer or a pointer. On 64-bit platforms each of those travels in a
 * register or stack slot of its own, and a function ignores arguments beyond its last. So one signature serves for
 * all functions, and neither bridge knows any of them by name.
 */
interface Bridge {
    /** The most arguments of a C function. */
    int MOST_ARGUMENTS = 8;

    Myrmex.Binding binding();

    /** The address of a function of the library, or 0. */
    long find(String name);

    /** Calls with {@link #MOST_ARGUMENTS} words. A result narrower than 64 bits has garbage above it. */
    long call(long function, long[] words);

    /** A C function that passes so many arguments, and the host's pointer behind them, to {@link Work#upcall}. */
    long trampoline(int arguments);

    /**
     * A C function for any thread, also one that the JVM does not know yet. It passes four arguments, a tag from 0 to 5
     * and the host's pointer to {@link PropagatorAdapter#upcall}.
     */
    long taggedTrampoline(int tag);

    /** A new host's pointer for such functions, from the C heap, or 0. */
    long allocateUser();

    /** The address of C's {@code free}. */
    long freeFunction();

    /** Memory from the C heap, or 0. */
    long allocate(long bytes);

    void free(long address);

    /** A buffer over addresses, which are not touched until they are read. */
    ByteBuffer view(long address, int bytes);

    /** Where a direct buffer starts. */
    long address(ByteBuffer buffer);
}
