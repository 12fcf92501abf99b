package myrmex;

import static java.lang.foreign.ValueLayout.JAVA_BOOLEAN;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.invoke.MethodType.methodType;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The bridge over the foreign function API. Only Java 22 and later see it in the jar. */
@SuppressWarnings("restricted")
final class PanamaBridge implements Bridge {
    private static final Linker LINKER = Linker.nativeLinker();
    private static final MethodHandle DOWNCALL = LINKER.downcallHandle(words(JAVA_LONG, MOST_ARGUMENTS));

    /** Nothing else keeps these: see {@link #makeTrampoline}. */
    private static final Predicate<long[]> UPCALL = it -> Work.upcall(it[0], it[1], it[2], it[3], it[4], it[5]);

    private static final Predicate<long[]> TAGGED_UPCALL =
            it -> PropagatorAdapter.upcall(it[0], it[1], it[2], it[3], it[4], it[5]);

    private final long malloc = address(LINKER.defaultLookup(), "malloc");
    private final long free = address(LINKER.defaultLookup(), "free");
    private final Map<Integer, MemorySegment> trampolines = new ConcurrentHashMap<>();
    private final Map<Integer, MemorySegment> taggedTrampolines = new ConcurrentHashMap<>();
    private final SymbolLookup library;

    PanamaBridge(String library) {
        this.library = SymbolLookup.libraryLookup(library, Arena.global());
    }

    @Override
    public Myrmex.Binding binding() {
        return Myrmex.Binding.PANAMA;
    }

    @Override
    public long find(String name) {
        return address(library, name);
    }

    @Override
    public long call(long function, long[] words) {
        return invoke(function, words[0], words[1], words[2], words[3], words[4], words[5], words[6], words[7]);
    }

    @Override
    public long trampoline(int arguments) {
        Object[] unused = Collections.nCopies(Upcall.MOST_ARGUMENTS - arguments, 0L).toArray();
        return trampolines.computeIfAbsent(arguments, same -> makeTrampoline(UPCALL, unused)).address();
    }

    /** The JVM itself attaches a thread that it does not know, and detaches it when it ends. */
    @Override
    public long taggedTrampoline(int tag) {
        return taggedTrampolines.computeIfAbsent(tag, same -> makeTrampoline(TAGGED_UPCALL, (long) tag)).address();
    }

    @Override
    public long allocateUser() {
        return allocate(1);
    }

    @Override
    public long freeFunction() {
        return free;
    }

    @Override
    public long allocate(long bytes) {
        return invoke(malloc, bytes, 0, 0, 0, 0, 0, 0, 0);
    }

    @Override
    public void free(long address) {
        invoke(free, address, 0, 0, 0, 0, 0, 0, 0);
    }

    @Override
    public ByteBuffer view(long address, int bytes) {
        return MemorySegment.ofAddress(address).reinterpret(bytes).asByteBuffer();
    }

    @Override
    public long address(ByteBuffer buffer) {
        return MemorySegment.ofBuffer(buffer).address();
    }

    private static long invoke(long function, long a, long b, long c, long d, long e, long f, long g, long h) {
        try {
            return (long) DOWNCALL.invokeExact(MemorySegment.ofAddress(function), a, b, c, d, e, f, g, h);
        } catch (Throwable thrown) {
            throw Work.unchecked(thrown);
        }
    }

    /**
     * The JVM holds a stub's target strongly. So that reaches our classes only weakly, and their loader can go. It does
     * so through an interface: a method handle would be compiled during some call, on whatever stack is left.
     *
     * @param constants what the receiver gets between the function's arguments and the host's pointer
     */
    private static MemorySegment makeTrampoline(Predicate<long[]> receiver, Object... constants) {
        int arguments = Upcall.MOST_ARGUMENTS - constants.length;
        MethodHandle get = findMethod(Reference.class, "get", methodType(Object.class));
        MethodHandle fetch = get.bindTo(new WeakReference<>(receiver)).asType(methodType(Predicate.class));
        MethodHandle test = findMethod(Predicate.class, "test", methodType(boolean.class, Object.class));
        MethodHandle upcall =
                MethodHandles.collectArguments(test, 0, fetch).asCollector(long[].class, Upcall.MOST_ARGUMENTS + 1);
        // A heap without room for the array must not end the JVM.
        MethodHandle target = MethodHandles.catchException(
                MethodHandles.insertArguments(upcall, arguments, constants),
                OutOfMemoryError.class,
                MethodHandles.empty(methodType(boolean.class, OutOfMemoryError.class)));
        return LINKER.upcallStub(target, words(JAVA_BOOLEAN, arguments + 1), Arena.ofAuto());
    }

    private static MethodHandle findMethod(Class<?> owner, String name, MethodType type) {
        try {
            return MethodHandles.publicLookup().findVirtual(owner, name, type);
        } catch (ReflectiveOperationException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static FunctionDescriptor words(MemoryLayout result, int count) {
        MemoryLayout[] arguments = new MemoryLayout[count];
        Arrays.fill(arguments, JAVA_LONG);
        return FunctionDescriptor.of(result, arguments);
    }

    private static long address(SymbolLookup lookup, String name) {
        return lookup.find(name).orElse(MemorySegment.NULL).address();
    }
}
