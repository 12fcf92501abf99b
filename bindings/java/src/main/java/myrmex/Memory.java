package myrmex;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.LongFunction;

/**
 * Reads and writes native memory without crossing the bridge: through buffers that each span a gibibyte of addresses,
 * and reach as far again so that no value is cut in two.
 */
final class Memory {
    private static final int WINDOW_BITS = 30;
    private static final int WINDOW_BYTES = 1 << WINDOW_BITS;

    /** A cache. Threads may race on it, since a window never changes. */
    private static final Window[] WINDOWS = new Window[256];

    record Window(long number, long start, ByteBuffer buffer) {
        int offset(long address) {
            return (int) (address - start);
        }
    }

    private Memory() {}

    static Window window(long address) {
        long number = address >>> WINDOW_BITS;
        Window window = WINDOWS[(int) (number & (WINDOWS.length - 1))];
        return window != null && window.number == number ? window : open(number);
    }

    private static Window open(long number) {
        // No buffer may start at null.
        long start = number == 0 ? Long.BYTES : number << WINDOW_BITS;
        ByteBuffer buffer =
                Library.bridge().view(start, Integer.MAX_VALUE - Long.BYTES).order(ByteOrder.nativeOrder());
        return WINDOWS[(int) (number & (WINDOWS.length - 1))] = new Window(number, start, buffer);
    }

    static byte getByte(long address) {
        Window window = window(address);
        return window.buffer.get(window.offset(address));
    }

    static boolean getBoolean(long address) {
        return getByte(address) != 0;
    }

    static int getInt(long address) {
        Window window = window(address);
        return window.buffer.getInt(window.offset(address));
    }

    static long getLong(long address) {
        Window window = window(address);
        return window.buffer.getLong(window.offset(address));
    }

    static double getDouble(long address) {
        return Double.longBitsToDouble(getLong(address));
    }

    /** The constant whose ordinal is the C enumerator at the address. */
    static <E extends Enum<E>> E getEnum(long address, E[] constants) {
        int code = getInt(address);
        if (code < 0 || code >= constants.length) {
            String type = constants[0].getDeclaringClass().getName();
            throw new LinkageError("the native library is newer than the jar: " + type + " has no constant " + code);
        }
        return constants[code];
    }

    static byte[] getBytes(long address, long count) {
        byte[] bytes = new byte[Math.toIntExact(count)];
        for (int done = 0, step; done < bytes.length; done += step) {
            step = Math.min(bytes.length - done, WINDOW_BYTES / 2);
            Window window = window(address + done);
            window.buffer.get(window.offset(address + done), bytes, done, step);
        }
        return bytes;
    }

    static int[] getInts(long address, long count) {
        int[] integers = new int[Math.toIntExact(count)];
        for (int index = 0; index < integers.length; index++) {
            integers[index] = getInt(address + (long) index * Integer.BYTES);
        }
        return integers;
    }

    /** For a short prefix. */
    static boolean startsWith(long address, byte[] prefix) {
        Window window = window(address);
        int offset = window.offset(address);
        int same = 0;
        while (same < prefix.length && window.buffer.get(offset + same) == prefix[same]) {
            same++;
        }
        return same == prefix.length;
    }

    /** The text that starts at the address and ends in a NUL. */
    static String text(long address) {
        long end = address;
        // Each round looks within one window.
        for (boolean found = false; !found; ) {
            Window window = window(end);
            int offset = window.offset(end);
            while (offset < WINDOW_BYTES && window.buffer.get(offset) != 0) {
                offset++;
            }
            found = offset < WINDOW_BYTES;
            end = window.start + offset;
        }
        return new String(getBytes(address, end - address), StandardCharsets.UTF_8);
    }

    /** The text that the pointer at the address points to. */
    static String getString(long address) {
        return text(getLong(address));
    }

    /** The items of a C array, each read from its address. */
    static <T> List<T> list(long address, long count, int stride, LongFunction<T> read) {
        @SuppressWarnings("unchecked")
        T[] items = (T[]) new Object[Math.toIntExact(count)];
        for (int index = 0; index < items.length; index++) {
            items[index] = read.apply(address + (long) index * stride);
        }
        return Collections.unmodifiableList(Arrays.asList(items));
    }

    /** The same for a pointer at the address and the count behind it. */
    static <T> List<T> getList(long address, int stride, LongFunction<T> read) {
        return list(getLong(address), getLong(address + Long.BYTES), stride, read);
    }

    static void putByte(long address, byte value) {
        Window window = window(address);
        window.buffer.put(window.offset(address), value);
    }

    static void putBoolean(long address, boolean value) {
        putByte(address, (byte) (value ? 1 : 0));
    }

    static void putInt(long address, int value) {
        Window window = window(address);
        window.buffer.putInt(window.offset(address), value);
    }

    static void putLong(long address, long value) {
        Window window = window(address);
        window.buffer.putLong(window.offset(address), value);
    }

    static void putBytes(long address, byte[] bytes, int count) {
        for (int done = 0, step; done < count; done += step) {
            step = Math.min(count - done, WINDOW_BYTES / 2);
            Window window = window(address + done);
            window.buffer.put(window.offset(address + done), bytes, done, step);
        }
    }
}
