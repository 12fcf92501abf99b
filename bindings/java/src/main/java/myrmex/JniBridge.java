package myrmex;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** The bridge over JNI, whose other half is {@code myrmex_jni.c}. Text crosses as bytes, never as a JNI string. */
final class JniBridge implements Bridge {
    /** Ends a load whose methods are bound. */
    private static final class Bound extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** The glue's file, if other class loaders may load it too. */
    private static Path sharedGlue;

    private final long library;

    /** A weak JNI reference to this class, by which other threads find it. */
    private final long self;

    JniBridge(Path glue, boolean isGlueShared, String library) {
        sharedGlue = isGlueShared ? glue : null;
        try {
            System.load(glue.toString());
        } catch (Bound expected) {
            // See onLoad.
        }
        this.library = open(library);
        self = referToSelf();
    }

    /**
     * Called by the glue once it has bound the native methods. The JVM grants a file to one class loader only, but
     * forgets a load that fails. So a shared file is kept open from here, and then its load is made to fail.
     */
    private static void onLoad() {
        if (sharedGlue != null) {
            open(sharedGlue.toString());
            throw new Bound();
        }
    }

    /** Called by the glue. */
    private static boolean upcall(long a, long b, long c, long d, long e, long kind) {
        return Work.upcall(a, b, c, d, e, kind);
    }

    /** Called by the glue. */
    private static boolean taggedUpcall(long a, long b, long c, long d, long tag, long user) {
        return PropagatorAdapter.upcall(a, b, c, d, tag, user);
    }

    private static long open(String path) {
        Charset ofPaths = Platform.IS_WINDOWS
                ? StandardCharsets.UTF_16LE
                : Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
        return open((path + "\0").getBytes(ofPaths));
    }

    @Override
    public Myrmex.Binding binding() {
        return Myrmex.Binding.JNI;
    }

    @Override
    public long find(String name) {
        return symbol(library, (name + "\0").getBytes(StandardCharsets.US_ASCII));
    }

    @Override
    public long call(long function, long[] words) {
        return invoke(function, words[0], words[1], words[2], words[3], words[4], words[5], words[6], words[7]);
    }

    @Override
    public native long trampoline(int arguments);

    @Override
    public native long taggedTrampoline(int tag);

    @Override
    public long allocateUser() {
        return newRoute(self);
    }

    @Override
    public native long freeFunction();

    @Override
    public native long allocate(long bytes);

    @Override
    public native void free(long address);

    @Override
    public native ByteBuffer view(long address, int bytes);

    @Override
    public native long address(ByteBuffer buffer);

    private static native long referToSelf();

    private static native long newRoute(long self);

    private static native long open(byte[] path);

    private static native long symbol(long library, byte[] name);

    private static native long invoke(long function, long a, long b, long c, long d, long e, long f, long g, long h);
}
