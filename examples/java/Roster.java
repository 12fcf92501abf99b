import static myrmex.Not.not;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import myrmex.Best;
import myrmex.Program;
import myrmex.Solver;

/** Plans a week on a ward with the rules of roster.lp, which must be on the class path. Its records are the atoms. */
public final class Roster {
    enum Shift { EARLY, LATE, NIGHT }

    record Nurse(String name) {}

    record Days(int count) {}

    record WishOff(String nurse, int day, int weight) {}

    record Duty(String nurse, int day, Shift shift) {}

    record Refused(WishOff wish) {}

    private static final List<Nurse> NURSES =
            List.of(new Nurse("Ada"), new Nurse("Bo"), new Nurse("Cy"), new Nurse("Di"), new Nurse("Ed"));

    private static final List<WishOff> WISHES = List.of(
            new WishOff("Ada", 6, 3), new WishOff("Bo", 6, 2), new WishOff("Cy", 6, 1), new WishOff("Di", 1, 1));

    private Roster() {}

    public static void main(String[] arguments) {
        try (Program program = Program.ofResource(Roster.class, "roster.lp");
                Solver solver = new Solver(program.addFacts(NURSES, Shift.values(), new Days(7), WISHES))) {
            try (Best best = solver.best(Duration.ofSeconds(10))) {
                System.out.println(best);
                print(best.all(Duty.class));
                best.all(Refused.class).forEach(refused -> System.out.println("refused: " + refused.wish()));
            }

            // Which of these requests cannot be granted together?
            solver.assume(
                    new Duty("Ed", 2, Shift.NIGHT), not(new Duty("Bo", 5, Shift.LATE)), new Duty("Ed", 3, Shift.EARLY));
            if (solver.best(Duration.ofSeconds(10)).status() == Best.Status.INFEASIBLE) {
                System.out.println("not together: " + solver.failedAsGiven());
            }
        }
    }

    private static void print(List<Duty> duties) {
        for (Shift shift : Shift.values()) {
            System.out.printf("%-5s", shift);
            duties.stream()
                    .filter(duty -> duty.shift() == shift)
                    .sorted(Comparator.comparingInt(Duty::day))
                    .forEach(duty -> System.out.printf(" %3s", duty.nurse()));
            System.out.println();
        }
    }
}
