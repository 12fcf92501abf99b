package myrmex;

import java.io.OutputStream;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/**
 * One call that may take long or call back. It receives the callbacks, keeps what they throw until the call is over,
 * and turns an interrupt into a cancel.
 *
 * <p>It is a channel because the JDK tells channels of an interrupt at once. That needs no polling, so a search
 * without listeners never enters Java.
 */
final class Work extends AbstractInterruptibleChannel {
    private static final ThreadLocal<Work> INNERMOST = new ThreadLocal<>();
    private static final Upcall[] KINDS = Upcall.values();

    private final Handle handle;

    /** The same, unless it is a grounding, which cannot be cancelled and has no listeners. */
    private final Cancellable owner;

    private final Upcall.Receiver stream;
    private final Cancellable.Stop stop;
    private Throwable thrown;
    private Runnable undo;

    /** The stream, if any, receives this call's reads, writes or statements. */
    Work(Handle handle, Upcall.Receiver stream) {
        this.handle = handle;
        this.stream = stream;
        owner = handle instanceof Cancellable cancellable ? cancellable : null;
        stop = owner == null ? null : owner.new Stop();
    }

    /** The call that has called back on this thread. */
    static Work innermost() {
        return INNERMOST.get();
    }

    /** Has Java's side of a change taken back if the library refuses the call. The first such action counts. */
    void undoIfRefused(Runnable action) {
        undo = undo == null ? action : undo;
    }

    static Work writingTo(OutputStream stream, Cancellable owner) {
        Objects.requireNonNull(stream, "stream");
        return new Work(owner, arguments -> {
            stream.write(Memory.getBytes(arguments[0], arguments[1]));
            return true;
        });
    }

    <T> T run(CFunction function, Out<T> out, Object... inputs) {
        if (stream != null || owner.callsBack()) {
            Headroom.require();
        }
        Work outer = INNERMOST.get();
        T result;
        try {
            INNERMOST.set(this);
            begin();
            result = handle.getUnlocked(function, out, inputs);
        } catch (MyrmexException refused) {
            if (undo != null && !handle.isClosed()) {
                undo.run();
            }
            if (refused.status() != MyrmexException.Status.BUSY) {
                takePropagatorFailure();
            }
            if (thrown == null) {
                throw wasInterrupted() && refused.status() == MyrmexException.Status.CANCELLED
                        ? interruption()
                        : refused;
            }
            if (refused.status() == MyrmexException.Status.FUNCTION) {
                // It has the place of the call in the rule.
                thrown.addSuppressed(refused);
            }
            throw unchecked(thrown);
        } finally {
            INNERMOST.set(outer);
            if (stop != null) {
                stop.end();
            }
            try {
                end(true);
            } catch (AsynchronousCloseException interrupted) {
                // The result tells whether the interrupt came in time to matter.
            }
        }
        takePropagatorFailure();
        if (thrown != null) {
            throw unchecked(thrown);
        }
        return result;
    }

    private void takePropagatorFailure() {
        Throwable failure = owner == null ? null : owner.takeThrown();
        thrown = thrown == null ? failure : thrown;
    }

    boolean wasInterrupted() {
        return !isOpen();
    }

    static CancellationException interruption() {
        return new CancellationException("the thread was interrupted");
    }

    @Override
    protected void implCloseChannel() {
        if (stop != null) {
            stop.raise();
        }
    }

    /** Where every callback arrives. Nothing may be thrown from here: over the foreign function API that is fatal. */
    static boolean upcall(long a, long b, long c, long d, long e, long kind) {
        Work work = null;
        try {
            work = INNERMOST.get();
            return work != null && work.thrown == null && work.receive(KINDS[(int) kind], new long[] {a, b, c, d, e});
        } catch (Throwable thrown) {
            if (work != null) {
                work.thrown = thrown;
                try {
                    // A warning's callback cannot say "stop".
                    if (KINDS[(int) kind] == Upcall.WARNING) {
                        work.stop.raise();
                    }
                } catch (Throwable again) {
                    // The call then runs until its next callback, or to its end.
                }
            }
            return false;
        }
    }

    private boolean receive(Upcall kind, long[] arguments) throws Throwable {
        boolean isOfStream = kind == Upcall.READ || kind == Upcall.WRITE || kind == Upcall.STATEMENT;
        Upcall.Receiver receiver = isOfStream ? stream : owner.receiver(kind);
        try {
            return receiver == null || receiver.receive(arguments);
        } finally {
            // A call that the listener has made on a solver or a channel has taken both away.
            INNERMOST.set(this);
            begin();
        }
    }

    /** Listens for interrupts again after a propagator's callback. A thread of the library has no call to resume. */
    static void resumeInnermost() {
        Work work = INNERMOST.get();
        if (work != null) {
            work.begin();
        }
    }

    /** Throws it as it is, even if it is checked. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
