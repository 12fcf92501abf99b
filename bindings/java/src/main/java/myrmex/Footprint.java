package myrmex;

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

    /** One handle's hold on a footprint. It needs no handle's lock, so solvers may change their program's. */
    static final class Holder {
        private final Role role;
        private Footprint held;
        private boolean closed;

        Holder(Role role) {
            this.role = role;
        }

        /** Holds what the library has measured under a key. */
        Footprint hold(long key, long bytes) {
            synchronized (BY_KEY) {
                Footprint footprint = BY_KEY.computeIfAbsent(key, Footprint::new);
                hold(footprint);
                footprint.change(bytes, role, 0);
                return footprint;
            }
        }

        /** Lets go of the earlier one. With null it holds none. */
        void hold(Footprint footprint) {
            synchronized (BY_KEY) {
                Footprint earlier = held;
                held = closed ? null : footprint;
                if (held != null) {
                    held.change(held.bytes, role, 1);
                }
                if (earlier != null) {
                    earlier.change(earlier.bytes, role, -1);
                }
            }
        }

        void close() {
            synchronized (BY_KEY) {
                closed = true;
                hold(null);
            }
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
