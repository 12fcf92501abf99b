package myrmex;

import java.io.Serializable;

/** An error or a warning. What is not known is "" or 0. */
public final class Diagnostic implements Serializable {
    private static final long serialVersionUID = 1;

    /** Whether a diagnostic makes its call fail. */
    public enum Severity {
        /** It does. */
        ERROR,
        /** It does not. */
        WARNING
    }

    private final Severity severity;
    private final String file;
    private final int line;
    private final int column;
    private final int length;
    private final String code;
    private final String message;
    private final String hint;
    private final String rendered;

    Diagnostic(long address) {
        severity = Memory.getEnum(address + Layout.DIAGNOSTIC_SEVERITY, Severity.values());
        file = Memory.getString(address + Layout.DIAGNOSTIC_FILE);
        line = Memory.getInt(address + Layout.DIAGNOSTIC_LINE);
        column = Memory.getInt(address + Layout.DIAGNOSTIC_COLUMN);
        length = Memory.getInt(address + Layout.DIAGNOSTIC_LENGTH);
        code = Memory.getString(address + Layout.DIAGNOSTIC_CODE);
        message = Memory.getString(address + Layout.DIAGNOSTIC_MESSAGE);
        hint = Memory.getString(address + Layout.DIAGNOSTIC_HINT);
        rendered = Memory.getString(address + Layout.DIAGNOSTIC_RENDERED);
    }

    /** Tells an error from a warning. */
    public Severity severity() {
        return severity;
    }

    /** Gives the file, or the name of the text. */
    public String file() {
        return file;
    }

    /** Gives the line, counted from 1. */
    public int line() {
        return line;
    }

    /** Gives the column in code points, counted from 1. */
    public int column() {
        return column;
    }

    /** Gives how many code points of the line it covers. */
    public int length() {
        return length;
    }

    /** Gives a short fixed name for this kind of diagnostic, such as {@code unsafe-variable}. */
    public String code() {
        return code;
    }

    /** Gives the cause, on one line. */
    public String message() {
        return message;
    }

    /** Gives what to do about it. */
    public String hint() {
        return hint;
    }

    /** Lays all of it out for a person, with the source line and a caret. */
    @Override
    public String toString() {
        return rendered;
    }
}
