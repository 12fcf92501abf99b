import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import myrmex.Best;
import myrmex.Control;
import myrmex.Program;
import myrmex.Propagator;
import myrmex.Setup;
import myrmex.Solver;

/**
 * Loads a ferry for the highest takings. The rules choose a lane for each vehicle. Lengths and the ship's heel are
 * real numbers in the application's own objects, and a propagator lets those take part in the search.
 */
public final class Ferry {
    private static final String RULES = """
            { stow(V,L) : lane(L) } 1 :- booking(V,_).
            % Fuel travels only in the middle lane.
            :- stow("fuel tanker",L), L != middle.
            #maximize { F,V : stow(V,_), booking(V,F) }.
            """;

    /** The atoms. */
    record Booking(String vehicle, int fare) {}

    record Stow(String vehicle, Lane lane) {}

    /** The application's objects, which the rules never see. */
    record Vehicle(String name, double metres, double tonnes, int fare) {}

    enum Lane {
        PORT(-3.4, 21.5),
        MIDDLE(0, 24.0),
        STARBOARD(3.4, 20.0);

        final double offset;
        final double metres;

        Lane(double offset, double metres) {
            this.offset = offset;
            this.metres = metres;
        }
    }

    private static final double GAP_METRES = 0.6;
    private static final double MOST_HEEL_DEGREES = 4.0;

    /** The ship's displacement times its metacentric height, in tonne-metres. */
    private static final double STIFFNESS = 640 * 1.1;

    private static final Map<String, Vehicle> VEHICLES = List.of(
                    new Vehicle("bus", 12.1, 14.5, 190),
                    new Vehicle("camper", 7.4, 3.5, 85),
                    new Vehicle("car", 4.3, 1.4, 42),
                    new Vehicle("fuel tanker", 11.8, 26.0, 310),
                    new Vehicle("milk lorry", 9.6, 18.0, 205),
                    new Vehicle("timber lorry", 18.7, 40.0, 380),
                    new Vehicle("tractor", 5.2, 7.5, 70),
                    new Vehicle("van", 5.9, 2.8, 55))
            .stream()
            .collect(Collectors.toMap(Vehicle::name, Function.identity()));

    /** Keeps each lane within its length as it fills, and refuses a full load under which the ship heels too far. */
    private static final class Deck implements Propagator {
        private Map<Stow, Integer> literals;

        /** Atoms that are always equal may share a literal. */
        private final Map<Integer, List<Stow>> byLiteral = new HashMap<>();

        private final List<Stow> stowed = new ArrayList<>();

        @Override
        public void setUp(Setup setup) {
            literals = setup.literals(Stow.class);
            byLiteral.clear();
            stowed.clear();
            literals.forEach((stow, literal) -> {
                byLiteral.computeIfAbsent(literal, none -> new ArrayList<>()).add(stow);
                setup.watch(literal);
            });
        }

        @Override
        public void propagate(Control control, int[] changes) {
            Arrays.stream(changes).forEach(literal -> stowed.addAll(byLiteral.get(literal)));
            for (Stow stow : literals.keySet()) {
                List<Stow> others = stowed.stream()
                        .filter(other -> other.lane() == stow.lane() && !other.equals(stow))
                        .toList();
                // If this vehicle is in the lane already, that is a conflict.
                if (metres(others) + metres(List.of(stow)) > stow.lane().metres
                        && !control.imply(-literals.get(stow), others.stream().mapToInt(literals::get).toArray())) {
                    return;
                }
            }
        }

        @Override
        public void undo(int[] changes) {
            Arrays.stream(changes).forEach(literal -> stowed.removeAll(byLiteral.get(literal)));
        }

        @Override
        public void check(Control control) {
            double heel = heel(stowed);
            if (Math.abs(heel) > MOST_HEEL_DEGREES) {
                // Something must leave the low side, or come to the high one.
                control.addClause(literals.keySet().stream()
                        .filter(stow -> stow.lane().offset * (stowed.contains(stow) ? heel : -heel) > 0)
                        .mapToInt(stow -> stowed.contains(stow) ? -literals.get(stow) : literals.get(stow))
                        .toArray());
            }
        }
    }

    private Ferry() {}

    private static double metres(List<Stow> load) {
        return load.stream().mapToDouble(stow -> VEHICLES.get(stow.vehicle()).metres() + GAP_METRES).sum();
    }

    private static double heel(List<Stow> load) {
        double moment = load.stream()
                .mapToDouble(stow -> VEHICLES.get(stow.vehicle()).tonnes() * stow.lane().offset)
                .sum();
        return Math.toDegrees(Math.atan(moment / STIFFNESS));
    }

    public static void main(String[] arguments) {
        List<Booking> bookings = VEHICLES.values().stream().map(it -> new Booking(it.name(), it.fare())).toList();
        try (Program program = Program.of(RULES).addFacts(bookings, Lane.values());
                Solver solver = new Solver(program).addPropagator(new Deck());
                Best best = solver.best()) {
            List<Stow> load = best.all(Stow.class);
            System.out.printf(Locale.ROOT, "takings %d, heel %.2f degrees%n", -best.cost(0), Math.abs(heel(load)));
            for (Lane lane : Lane.values()) {
                List<Stow> row = load.stream().filter(stow -> stow.lane() == lane).toList();
                List<String> names = row.stream().map(Stow::vehicle).toList();
                System.out.printf(Locale.ROOT, "%-9s %4.1f m %s%n", lane, metres(row), names);
            }
        }
    }
}
