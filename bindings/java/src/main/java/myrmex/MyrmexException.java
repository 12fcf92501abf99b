package myrmex;

import static myrmex.CFunction.myrmex_last_diagnostic;
import static myrmex.CFunction.myrmex_last_diagnostic_count;
import static myrmex.CFunction.myrmex_last_error;

import java.util.List;

/** A call that the library refused or could not finish. Its object is as it was before. */
public final class MyrmexException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kinds of failure. Later versions may add constants. */
    public enum Status {
        /** The library does not know an object. */
        HANDLE,
        /** An argument is wrong, such as an unknown literal or a term that is no atom. */
        ARGUMENT,
        /** An option's key or value is wrong. */
        OPTION,
        /** Text, aspif or smodels input is malformed. */
        SYNTAX,
        /** The input is well-formed but has no meaning, such as a rule with an unsafe variable. */
        SEMANTIC,
        /** The input or the request uses something that myrmex, or the chosen engine, does not support. */
        UNSUPPORTED,
        /** A term, a sum or a cost leaves the 64-bit range, or the program passes a size limit. */
        OVERFLOW,
        /** A file could not be read or written. */
        IO,
        /** The object cannot take this call in its present state. */
        STATE,
        /** The object is in use by another call. */
        BUSY,
        /** A program's time limit ended the call. */
        TIME_LIMIT,
        /** A program's memory limit ended the call. */
        MEMORY_LIMIT,
        /** A program was cancelled, or its poll listener asked to stop. */
        CANCELLED,
        /** A fault in myrmex itself. The object that it happened in may refuse everything but to be closed. */
        INTERNAL,
        /** A host function, a script's handler or a propagator has failed. The diagnostic has the place, if any. */
        FUNCTION
    }

    private final Status status;
    private final Diagnostic[] diagnostics;

    private MyrmexException(Status status, String message, Diagnostic[] diagnostics) {
        super(message);
        this.status = status;
        this.diagnostics = diagnostics;
    }

    static MyrmexException busy() {
        return new MyrmexException(Status.BUSY, "the solver is busy with another call", new Diagnostic[0]);
    }

    static MyrmexException stopped(StopReason reason) {
        Status status = switch (reason) {
            case TIME -> Status.TIME_LIMIT;
            case MEMORY -> Status.MEMORY_LIMIT;
            default -> Status.CANCELLED;
        };
        return new MyrmexException(status, "the grounding was stopped: " + reason, new Diagnostic[0]);
    }

    static MyrmexException nested() {
        String message = "another query or loop has used the solver since this loop began; give it a solver of its own";
        return new MyrmexException(Status.STATE, message, new Diagnostic[0]);
    }

    /**
     * Reads the last error of the system's thread. Nothing may block between the failed call and the end of this one,
     * or a virtual thread could go on elsewhere.
     */
    static MyrmexException last(int code) {
        String message = Memory.text(myrmex_last_error.call());
        Diagnostic[] diagnostics = new Diagnostic[(int) myrmex_last_diagnostic_count.call()];
        for (int index = 0; index < diagnostics.length; index++) {
            diagnostics[index] = new Diagnostic(myrmex_last_diagnostic.get(Out.LONG, index));
        }
        Status[] known = Status.values();
        return new MyrmexException(code <= known.length ? known[code - 1] : Status.INTERNAL, message, diagnostics);
    }

    /** Gives the kind of failure. */
    public Status status() {
        return status;
    }

    /** Gives each error with its place. Text may have several. */
    public List<Diagnostic> diagnostics() {
        return List.of(diagnostics);
    }
}
