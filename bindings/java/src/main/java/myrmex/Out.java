package myrmex;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.LongFunction;

/**
 * The outputs of a C function, which are its last parameters.
 *
 * @param count how many there are. They lie eight bytes apart, so a pointer and a count read like a struct's
 * @param bytes the room for all of them
 * @param read makes the result from the address of the first
 */
record Out<T>(int count, long bytes, LongFunction<T> read) {
    static final Out<Void> NOTHING = new Out<>(0, 0, none -> null);
    static final Out<Boolean> BOOLEAN = one(Memory::getBoolean);
    static final Out<Long> LONG = one(Memory::getLong);
    static final Out<Double> DOUBLE = one(Memory::getDouble);
    static final Out<String> STRING = one(Memory::getString);
    static final Out<Literal> LITERAL = one(address -> new Literal(Memory.getInt(address)));
    static final Out<List<Long>> LONGS = list(Long.BYTES, Memory::getLong);
    static final Out<List<String>> STRINGS = list(Long.BYTES, Memory::getString);

    static <T> Out<T> one(LongFunction<T> read) {
        return new Out<>(1, Long.BYTES, read);
    }

    static <T> Out<T> two(LongFunction<T> read) {
        return new Out<>(2, 2 * Long.BYTES, read);
    }

    /** An array and its count. */
    static <T> Out<List<T>> list(int stride, LongFunction<T> item) {
        return two(address -> Memory.getList(address, stride, item));
    }

    /** An array that the caller provides, with an item for each of its inputs. */
    static <T> Out<List<T>> each(int count, int stride, LongFunction<T> item) {
        return new Out<>(1, (long) count * stride, address -> Memory.list(address, count, stride, item));
    }

    /** A literal of any kind, or 0. */
    static <T> Out<Optional<T>> optionalLiteral(IntFunction<T> wrap) {
        return one(address -> {
            int value = Memory.getInt(address);
            return value == 0 ? Optional.empty() : Optional.of(wrap.apply(value));
        });
    }

    static <E extends Enum<E>> Out<E> constant(E[] constants) {
        return one(address -> Memory.getEnum(address, constants));
    }

    /** A new handle, or null. */
    static <T> Out<Optional<T>> optional(LongFunction<T> wrap) {
        return one(address -> {
            long handle = Memory.getLong(address);
            return handle == 0 ? Optional.empty() : Optional.of(wrap.apply(handle));
        });
    }
}
