package myrmex;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** The arguments of one call as 64-bit words, and the native memory that they point to. */
final class Arguments implements AutoCloseable {
    /** An argument that knows its own words. */
    interface Source {
        void addTo(Arguments arguments);
    }

    static final Long NULL = 0L;

    private static final int SHARED_BYTES = 256;

    private final Bridge bridge = Library.bridge();
    private final long[] words = new long[Bridge.MOST_ARGUMENTS];
    private int count;
    private long[] blocks = new long[2];
    private int blockCount;
    private long shared;
    private long sharedLeft;

    /** For a parameter that is unsigned in C. */
    static long notNegative(long value, String what) {
        if (value < 0) {
            throw new IllegalArgumentException("the " + what + " is " + value + ", but cannot be negative");
        }
        return value;
    }

    static int[] literals(Collection<Literal> literals) {
        return literals.stream().mapToInt(Literal::value).toArray();
    }

    static Source weighted(Collection<WeightedLiteral> elements) {
        List<WeightedLiteral> all = List.copyOf(elements);
        return weighted(
                all.stream().mapToInt(it -> it.literal().value()).toArray(),
                all.stream().mapToLong(WeightedLiteral::weight).toArray());
    }

    /** The literals, their weights, and the count of both. */
    static Source weighted(int[] literals, long[] weights) {
        return arguments -> {
            long literalArray = arguments.addBlock((long) literals.length * Integer.BYTES);
            long weightArray = arguments.addBlock((long) literals.length * Long.BYTES);
            for (int index = 0; index < literals.length; index++) {
                Memory.putInt(literalArray + (long) index * Integer.BYTES, literals[index]);
                Memory.putLong(weightArray + (long) index * Long.BYTES, weights[index]);
            }
            arguments.addWord(literals.length);
        };
    }

    /** An array of 64-bit integers, and its count. */
    static Source integers(Collection<Long> values) {
        long[] all = values.stream().mapToLong(Long::longValue).toArray();
        return arguments -> {
            long array = arguments.addBlock((long) all.length * Long.BYTES);
            for (int index = 0; index < all.length; index++) {
                Memory.putLong(array + (long) index * Long.BYTES, all[index]);
            }
            arguments.addWord(all.length);
        };
    }

    /** An array of C strings, and its count. */
    static Source strings(String... names) {
        return arguments -> {
            long array = arguments.addBlock((long) names.length * Long.BYTES);
            for (int index = 0; index < names.length; index++) {
                Memory.putLong(array + (long) index * Long.BYTES, arguments.copy(Utf8.encodeName(names[index])));
            }
            arguments.addWord(names.length);
        };
    }

    void addAll(Object[] inputs) {
        for (Object input : inputs) {
            add(Objects.requireNonNull(input, "an argument is null"));
        }
    }

    /** A string becomes a C string, an array a pointer and a count, and a constant its ordinal. */
    private void add(Object input) {
        if (input instanceof Handle handle) {
            addWord(handle.number());
        } else if (input instanceof Number number) {
            addWord(number.longValue());
        } else if (input instanceof Literal literal) {
            addWord(literal.value());
        } else if (input instanceof Boolean flag) {
            addWord(flag ? 1 : 0);
        } else if (input instanceof Enum<?> constant) {
            addWord(constant.ordinal());
        } else if (input instanceof String name) {
            addWord(copy(Utf8.encodeName(name)));
        } else if (input instanceof byte[] bytes) {
            addWord(copy(bytes));
            addWord(bytes.length);
        } else if (input instanceof int[] integers) {
            long array = addBlock((long) integers.length * Integer.BYTES);
            for (int index = 0; index < integers.length; index++) {
                Memory.putInt(array + (long) index * Integer.BYTES, integers[index]);
            }
            addWord(integers.length);
        } else {
            ((Source) input).addTo(this);
        }
    }

    /** Gives the address of the first. */
    long addOutputs(Out<?> out) {
        long first = out.count() == 0 ? 0 : allocate(out.bytes());
        for (int index = 0; index < out.count(); index++) {
            addWord(first + (long) index * Long.BYTES);
        }
        return first;
    }

    void addWord(long word) {
        words[count++] = word;
    }

    /** Adds a pointer to new memory, and gives it. */
    long addBlock(long bytes) {
        long block = allocate(bytes);
        addWord(block);
        return block;
    }

    /** Native memory with the bytes, and a NUL behind them. */
    long copy(byte[] bytes) {
        long block = allocate(bytes.length + 1L);
        Memory.putBytes(block, bytes, bytes.length);
        Memory.putByte(block + bytes.length, (byte) 0);
        return block;
    }

    /** Most calls need a few small pieces, which share a block. */
    private long allocate(long bytes) {
        if (bytes >= SHARED_BYTES) {
            return newBlock(bytes);
        }
        long aligned = (bytes + Long.BYTES) & -Long.BYTES;
        if (aligned > sharedLeft) {
            shared = newBlock(SHARED_BYTES);
            sharedLeft = SHARED_BYTES;
        }
        return shared + (sharedLeft -= aligned);
    }

    private long newBlock(long bytes) {
        if (blockCount == blocks.length) {
            blocks = Arrays.copyOf(blocks, 2 * blockCount);
        }
        long block = bridge.allocate(bytes);
        if (block == 0) {
            throw new OutOfMemoryError("no native memory for " + bytes + " bytes");
        }
        return blocks[blockCount++] = block;
    }

    long[] words(int arity) {
        if (count != arity) {
            throw new AssertionError(count + " arguments for a C function that takes " + arity);
        }
        return words;
    }

    @Override
    public void close() {
        while (blockCount > 0) {
            bridge.free(blocks[--blockCount]);
        }
    }
}
