package myrmex;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An application server loads the jar anew for each deployment. */
class RedeployTest {
    private static final int DEPLOYMENTS = 20;

    /** What is deployed: it has callbacks, threads, records, a future, and a model that it leaves to the collector. */
    public static final class Application implements Supplier<String> {
        record Pick(int number, DayOfWeek day) {}

        public Application() {}

        /** Notes that a thread of the library has called. */
        private static final class Meeting implements Propagator.Parallel {
            volatile boolean met;
            Thread caller;

            @Override
            public void setUp(Setup setup) {
                caller = Thread.currentThread();
            }

            @Override
            public Propagator forThread(int thread) {
                return this;
            }

            @Override
            public int decide(Assignment assignment, int fallback) {
                if (Thread.currentThread() != caller) {
                    met = true;
                }
                return fallback;
            }
        }

        private static void propagateOnThreads() {
            Meeting meeting = new Meeting();
            try (Program program = Program.of(Fixtures.HARD);
                    Solver solver = new Solver(program).set("threads", "2").addPropagator(meeting)) {
                solver.set("time_limit", "30").onPoll(() -> !meeting.met).last();
            }
            if (!meeting.met) {
                throw new AssertionError("no thread of the library has called");
            }
        }

        @Override
        public String get() {
            propagateOnThreads();
            List<String> heard = new ArrayList<>();
            try (Program program = Program.of("pick(@one(),D) :- day_of_week(D). q :- r.")
                            .defineFunction("one", none -> List.of(Term.integer(1)))
                            .addFacts(DayOfWeek.MONDAY);
                    Solver solver = new Solver(program).onWarning(warning -> heard.add("warned"))) {
                Model model = solver.onPoll(() -> true).nextAsync().join().orElseThrow();
                return Term.of(model.all(Pick.class).get(0)) + " " + heard;
            }
        }
    }

    private static URL home(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }

    private static Supplier<?> deploy(List<WeakReference<ClassLoader>> loaders) throws ReflectiveOperationException {
        URL[] path = {home(Myrmex.class), home(Application.class)};
        ClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader());
        loaders.add(new WeakReference<>(loader));
        return (Supplier<?>) loader.loadClass(Application.class.getName()).getConstructor().newInstance();
    }

    /** Each deployment is still in use after the next has begun. */
    private static List<?> redeploy(List<WeakReference<ClassLoader>> loaders) throws ReflectiveOperationException {
        List<Object> answers = new ArrayList<>();
        Supplier<?> earlier = deploy(loaders);
        while (loaders.size() < DEPLOYMENTS) {
            Supplier<?> later = deploy(loaders);
            answers.addAll(List.of(later.get(), earlier.get()));
            earlier = later;
        }
        return answers.stream().distinct().toList();
    }

    private static long mapped(String file) throws IOException {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"))) {
            // The tests' stand-in loads the real library, which lies elsewhere.
            return lines.filter(line -> line.contains(System.getProperty("java.io.tmpdir")) && line.contains(file))
                    .map(line -> line.substring(line.indexOf('/')))
                    .distinct()
                    .count();
        }
    }

    public static void main(String[] arguments) throws Exception {
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        int threads = Thread.getAllStackTraces().size();
        System.out.println(redeploy(loaders));
        List<Long> left = List.of();
        for (int round = 0; round < 100 && !left.equals(List.of(0L, 0L, 0L)); round++) {
            System.gc();
            Thread.sleep(10);
            left = List.of(
                    loaders.stream().filter(loader -> !loader.refersTo(null)).count(),
                    (long) Thread.getAllStackTraces().size() - threads,
                    Math.max(0, mapped(Platform.GLUE) - 1));
        }
        System.out.println("loaders, threads and glue: " + left + ", libraries: " + mapped(Platform.LIBRARY));
    }

    private static void assertNothingLeaks(Path temporary, String... flags) throws IOException, InterruptedException {
        List<String> all = new ArrayList<>(List.of(flags));
        all.add("-Djava.io.tmpdir=" + temporary);
        all.add("-Dmyrmex.binding=" + System.getProperty("myrmex.binding"));
        assertEquals(
                List.of("[pick(1,monday) [warned]]", "loaders, threads and glue: [0, 0, 0], libraries: 1"),
                Fixtures.inNewJvm(RedeployTest.class, all));
    }

    @Test
    void deploymentsShareTheLibraryOfTheJar(@TempDir Path temporary) throws IOException, InterruptedException {
        assertNothingLeaks(temporary);
    }

    @Test
    void deploymentsShareAnInstalledLibrary(@TempDir Path folder) throws IOException, InterruptedException {
        for (String file : List.of(Platform.GLUE, Platform.LIBRARY)) {
            try (InputStream packed = Myrmex.class.getResourceAsStream("native/" + Platform.name() + "/" + file)) {
                Files.copy(packed, folder.resolve(file));
            }
        }
        assertNothingLeaks(folder, "-Dmyrmex.library=" + folder);
    }
}
