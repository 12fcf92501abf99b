/**
 * Answer set programming: fill a {@link myrmex.Program}, make a {@link myrmex.Solver} of it, and read each
 * {@link myrmex.Model}.
 *
 * <pre>{@code
 * try (var program = Program.of("1 { drink(tea); drink(coffee) } 1."); var solver = new Solver(program)) {
 *     for (Model model : solver.models()) {
 *         System.out.println(model.terms());
 *     }
 * }
 * }</pre>
 *
 * <p>An application's own records and enums serve as atoms: {@link myrmex.Program#addFacts(Object...)} takes them,
 * {@link myrmex.Solver#best(myrmex.Target)} optimises, and {@link myrmex.Model#all} gives them back.
 *
 * <p>These rules hold for every method of the package:
 *
 * <ul>
 *   <li>What the library refuses is a {@link myrmex.MyrmexException}, and leaves the object as it was.
 *   <li>A null is a {@link NullPointerException}, unless it removes a listener. Text with a lone surrogate, and a
 *       name, key or path with a NUL, is an {@link IllegalArgumentException}.
 *   <li>Using a closed object is an {@link IllegalStateException}. Objects may be closed in any order, twice, from
 *       any thread and from their own listeners. One that becomes unreachable is closed by a cleaner, but close
 *       programs and solvers: the garbage collector does not see their memory.
 *   <li>Listeners run on the thread that made the call, and so do propagators unless they are
 *       {@link myrmex.Propagator.Parallel}. Whatever one throws stops the call, and is thrown from it.
 *   <li>{@link Thread#interrupt()} stops reading, grounding and searching with a
 *       {@link java.util.concurrent.CancellationException}. The thread stays interrupted, and the object usable.
 *   <li>Lists and maps that come back cannot be changed, and outlive the object that they came from.
 * </ul>
 */
package myrmex;
