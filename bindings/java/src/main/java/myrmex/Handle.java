package myrmex;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * Owns a native object, and frees it on {@link #close} or once it is unreachable.
 *
 * <p>The library itself refuses a freed handle, and keeps an object alive while a call runs on it. But what a call
 * hands out dies with the object, or with the next call. So that is read under a lock, which freeing takes too.
 */
class Handle {
    private static final Cleaner CLEANER = Cleaner.create();

    /** What the cleaner holds. Its monitor is the lock. */
    private static final class Life implements Runnable {
        final long number;
        final CFunction free;
        final Footprint.Holder holder;
        volatile boolean closed;

        Life(long number, CFunction free, Footprint.Role role) {
            this.number = number;
            this.free = free;
            holder = new Footprint.Holder(role);
        }

        @Override
        public synchronized void run() {
            closed = true;
            free.call(number);
            holder.close();
        }
    }

    private final String noun;
    private final Life life;
    private final Cleaner.Cleanable cleanable;

    Handle(long number, String noun, CFunction free, Footprint.Role role) {
        this.noun = noun;
        life = new Life(number, free, role);
        cleanable = CLEANER.register(this, life);
    }

    /** Asks the library what the object keeps alive now. */
    final Footprint measure() {
        // The outputs are its own bytes, the shared ones, and their key.
        LongFunction<Footprint> hold =
                at -> life.holder.hold(Memory.getLong(at + 2 * Long.BYTES), Memory.getLong(at + Long.BYTES));
        return get(CFunction.myrmex_handle_memory, new Out<>(3, 3 * Long.BYTES, hold));
    }

    /** Notes that the object, unless it is closed, keeps alive what another does. */
    final void share(Footprint footprint) {
        life.holder.hold(footprint);
    }

    final long number() {
        requireOpen();
        return life.number;
    }

    final long numberEvenIfClosed() {
        return life.number;
    }

    final boolean isClosed() {
        return life.closed;
    }

    final void requireOpen() {
        if (life.closed) {
            throw new IllegalStateException("the " + noun + " is closed");
        }
    }

    /** Calls a function that neither takes long nor calls back, with this handle before the inputs. */
    final <T> T get(CFunction function, Out<T> out, Object... inputs) {
        synchronized (life) {
            return getUnlocked(function, out, inputs);
        }
    }

    final void run(CFunction function, Object... inputs) {
        get(function, Out.NOTHING, inputs);
    }

    /** The same for any function. What it lends must be read through {@link #locked}. */
    final <T> T getUnlocked(CFunction function, Out<T> out, Object... inputs) {
        Object[] all = new Object[inputs.length + 1];
        all[0] = this;
        System.arraycopy(inputs, 0, all, 1, inputs.length);
        try {
            return function.get(out, all);
        } catch (MyrmexException refused) {
            if (refused.status() == MyrmexException.Status.HANDLE) {
                // Another thread has closed it since it was looked at.
                throw new IllegalStateException(refused.getMessage(), refused);
            }
            throw refused;
        } finally {
            Reference.reachabilityFence(all);
        }
    }

    /** Runs something brief while the object cannot be freed. */
    final <T> T locked(Supplier<T> action) {
        synchronized (life) {
            requireOpen();
            return action.get();
        }
    }

    /** For {@code toString}, which must not throw. */
    final String describe(Supplier<String> text) {
        synchronized (life) {
            return life.closed ? "closed " + noun : text.get();
        }
    }

    final void close() {
        cleanable.clean();
    }
}
