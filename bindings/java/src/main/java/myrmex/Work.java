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

    private final Cancellable owner;
    private final Upcall.Receiver stream;
    private final Cancellable.Stop stop;
    private Throwable thrown;

    /** The stream, if any, receives this call's reads or writes. */
    Work(Cancellable owner, Upcall.Receiver stream) {
        this.owner = owner;
        this.stream = stream;
        stop = owner.new Stop();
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
            result = owner.getUnlocked(function, out, inputs);
        } catch (MyrmexException refused) {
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
            stop.end();
            try {
                end(true);
            } catch (AsynchronousCloseException interrupted) {
                // The result tells whether the interrupt came in time to matter.
            }
        }
        if (thrown != null) {
            throw unchecked(thrown);
        }
        return result;
    }

    boolean wasInterrupted() {
        return !isOpen();
    }

    static CancellationException interruption() {
        return new CancellationException("the thread was interrupted");
    }

    @Override
    protected void implCloseChannel() {
        stop.raise();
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
        Upcall.Receiver receiver = kind == Upcall.READ || kind == Upcall.WRITE ? stream : owner.receiver(kind);
        try {
            return receiver == null || receiver.receive(arguments);
        } finally {
            // A call that the listener has made on a solver or a channel has taken both away.
            INNERMOST.set(this);
            begin();
        }
    }

    /** Throws it as it is, even if it is checked. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
