package myrmex;

import static myrmex.CFunction.myrmex_handle_memory;

import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;

/**
 * The native memory of a program and its groundings, which any small model keeps alive, and which the garbage collector
 * does not see. Once no open program or solver uses it, only a collection may free it. So one is asked for when much
 * is waiting, as the JDK does for direct buffers. A host that closes all its objects never causes one.
 */
final class Footprint {
    /** How a handle holds a footprint. */
    enum Role {
        /** A program or a solver, which the host closes. */
        OWNER,
        /** What may be left to the collector. */
        RESULT
    }

    private static final long LEAST_WORTH_COLLECTING = 64 << 20;
    private static final int GARBAGE_BYTES = 1 << 17;

    /** Its monitor guards all fields. */
    private static final Map<Long, Footprint> BY_KEY = new HashMap<>();

    /** The bytes that only results hold, and the least that they have been since the last collection. */
    private static long waiting;

    private static long survived;

    /** The bytes that the last collection has left in the heap. */
    private static volatile long liveHeap;

    /** Keeps the compiler from eliding an allocation. */
    private static volatile byte[] garbage;

    private final long key;
    private long bytes;
    private int owners;
    private int results;

    private Footprint(long key) {
        this.key = key;
    }

    /** That of a native handle, measured anew, and held once more. */
    static Footprint hold(long handle, Role role) {
        Out<Footprint> held = new Out<>(3, 3 * Long.BYTES, at -> {
            synchronized (BY_KEY) {
                Footprint footprint = BY_KEY.computeIfAbsent(Memory.getLong(at + 2 * Long.BYTES), Footprint::new);
                footprint.change(Memory.getLong(at + Long.BYTES), role, 1);
                return footprint;
            }
        });
        return myrmex_handle_memory.get(held, handle);
    }

    Footprint hold(Role role) {
        synchronized (BY_KEY) {
            change(bytes, role, 1);
            return this;
        }
    }

    void release(Role role) {
        synchronized (BY_KEY) {
            change(bytes, role, -1);
        }
    }

    private void change(long newBytes, Role role, int holders) {
        waiting -= waitingBytes();
        bytes = newBytes;
        if (role == Role.OWNER) {
            owners += holders;
        } else {
            results += holders;
        }
        waiting += waitingBytes();
        survived = Math.min(survived, waiting);
        if (owners + results == 0) {
            BY_KEY.remove(key, this);
        }
    }

    private long waitingBytes() {
        return owners == 0 && results > 0 ? bytes : 0;
    }

    /** A collection costs in proportion to the live heap, so it must promise as much as that, and as what survived. */
    static void collectIfDue() {
        synchronized (BY_KEY) {
            if (waiting - survived < Math.max(LEAST_WORTH_COLLECTING, Math.max(survived, liveHeap))) {
                return;
            }
            survived = waiting;
        }
        Runtime runtime = Runtime.getRuntime();
        WeakReference<Object> witness = new WeakReference<>(new Object());
        runtime.gc();
        // Under -XX:+DisableExplicitGC, only garbage brings a collection about.
        for (long made = 0; !witness.refersTo(null) && made < runtime.totalMemory(); made += GARBAGE_BYTES) {
            garbage = new byte[GARBAGE_BYTES];
        }
        garbage = null;
        liveHeap = runtime.totalMemory() - runtime.freeMemory();
    }
}
