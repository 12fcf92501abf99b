package myrmex;

import static java.lang.foreign.ValueLayout.JAVA_BOOLEAN;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The bridge over the foreign function API. Only Java 22 and later see it in the jar. */
@SuppressWarnings("restricted")
final class PanamaBridge implements Bridge {
    private static final Linker LINKER = Linker.nativeLinker();
    private static final MethodHandle DOWNCALL = LINKER.downcallHandle(words(JAVA_LONG, MOST_ARGUMENTS));

    private final long malloc = address(LINKER.defaultLookup(), "malloc");
    private final long free = address(LINKER.defaultLookup(), "free");
    private final Map<Integer, Long> trampolines = new ConcurrentHashMap<>();
    private final SymbolLookup library;

    PanamaBridge(Path library) {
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
        return trampolines.computeIfAbsent(arguments, PanamaBridge::makeTrampoline);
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

    private static long invoke(long function, long a, long b, long c, long d, long e, long f, long g, long h) {
        try {
            return (long) DOWNCALL.invokeExact(MemorySegment.ofAddress(function), a, b, c, d, e, f, g, h);
        } catch (Throwable thrown) {
            throw Work.unchecked(thrown);
        }
    }

    private static long makeTrampoline(int arguments) {
        FunctionDescriptor widest = words(JAVA_BOOLEAN, Upcall.MOST_ARGUMENTS + 1);
        MethodHandle upcall;
        try {
            upcall = MethodHandles.lookup().findStatic(Work.class, "upcall", widest.toMethodType());
        } catch (ReflectiveOperationException missing) {
            throw new LinkageError("the classes of myrmex do not fit together", missing);
        }
        Object[] unused =
                Collections.nCopies(Upcall.MOST_ARGUMENTS - arguments, 0L).toArray();
        MethodHandle target = MethodHandles.insertArguments(upcall, arguments, unused);
        return LINKER.upcallStub(target, words(JAVA_BOOLEAN, arguments + 1), Arena.global())
                .address();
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
