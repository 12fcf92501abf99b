package myrmex;

/**
 * A term does not fit a Java type, or a Java value or type has no term. The message names the atom and the field.
 *
 * @see Term#of
 */
public final class MappingException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    MappingException(String message, Throwable cause) {
        super(message, cause);
    }
}
