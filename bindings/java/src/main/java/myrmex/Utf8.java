package myrmex;

import java.nio.charset.StandardCharsets;

/** Encodes text for the library. What it cannot carry is refused, where Java would put a question mark. */
final class Utf8 {
    private Utf8() {}

    static byte[] encode(String text) {
        for (int index = 0; index < text.length(); ) {
            int character = text.codePointAt(index);
            if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
                throw new IllegalArgumentException(
                        String.format("the text has the lone surrogate U+%04X at index %s", character, index));
            }
            index += Character.charCount(character);
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** For text that C ends at the first NUL. */
    static byte[] encodeName(String name) {
        int nul = name.indexOf('\0');
        if (nul >= 0) {
            throw new IllegalArgumentException("a name, key, value or path has a NUL at index " + nul);
        }
        return encode(name);
    }

    /** The order of the encoded bytes, which is not that of {@link String#compareTo}. */
    static int compare(String left, String right) {
        int common = Math.min(left.length(), right.length());
        for (int index = 0; index < common; index++) {
            char one = left.charAt(index);
            char other = right.charAt(index);
            if (one != other) {
                int planes = Boolean.compare(Character.isSurrogate(one), Character.isSurrogate(other));
                return planes != 0 ? planes : Character.compare(one, other);
            }
        }
        return Integer.compare(left.length(), right.length());
    }
}
