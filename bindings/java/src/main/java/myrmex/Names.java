package myrmex;

import java.lang.reflect.AnnotatedElement;
import java.util.Locale;
import java.util.regex.Pattern;
import myrmex.Mapping.Mismatch;

/** What Java's types and constants are called in the rules. */
final class Names {
    private static final Pattern IDENTIFIER = Pattern.compile("(?!not$)[_']*[a-z][A-Za-z0-9_']*");
    private static final Pattern WORD_BOUNDARY = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])");

    private Names() {}

    static boolean isIdentifier(String name) {
        return IDENTIFIER.matcher(name).matches();
    }

    static Signature signature(AnnotatedElement element, String javaName, int arity) {
        Named named = element.getAnnotation(Named.class);
        String name = named != null ? named.value() : snakeCase(javaName);
        boolean negated = name.startsWith("-");
        String bare = negated ? name.substring(1) : name;
        boolean isTuple = name.isEmpty() && element instanceof Class<?> type && type.isRecord();
        if (!isTuple && !isIdentifier(bare)) {
            throw new Mismatch("`" + name + "` is no name in rules; give " + javaName + " another with @Named");
        }
        return new Signature(bare, arity, negated);
    }

    private static String snakeCase(String name) {
        boolean isUpperCase = name.equals(name.toUpperCase(Locale.ROOT));
        return (isUpperCase ? name : WORD_BOUNDARY.matcher(name).replaceAll("_")).toLowerCase(Locale.ROOT);
    }
}
