import com.sun.jna.Library;
import com.sun.jna.Native;

/** Loads libclingo as a binding over JNA does, and says whose it is. */
public final class Engine {
    /** The one function of clingo's C API that is needed here. */
    public interface Clingo extends Library {
        String clingo_script_version(String language);
    }

    public static void main(String[] arguments) {
        String version = Native.load("clingo", Clingo.class).clingo_script_version("myrmex");
        System.out.println(version == null ? "clingo" : "myrmex " + version);
    }
}
