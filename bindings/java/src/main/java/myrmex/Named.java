package myrmex;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a record, an enum or an enum's constant its name in the rules. Without it, {@code OnCall} and {@code ON_CALL}
 * are {@code on_call}.
 *
 * @see Term#of
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD})
public @interface Named {
    /** The name. A record with "" is a tuple, and a "-" in front stands for classical negation. */
    String value();
}
