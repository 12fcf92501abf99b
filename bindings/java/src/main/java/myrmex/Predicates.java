package myrmex;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** What a solver does with all atoms of a predicate, which it takes from its grounding. */
final class Predicates {
    private Predicates() {}

    /** The literals of atoms, among which a class or a signature stands for all of its own. */
    static List<Literal> literals(Solver solver, Collection<?> atoms) {
        List<Literal> literals = new ArrayList<>();
        for (Object atom : Mappings.flatten(atoms)) {
            if (atom instanceof Not not) {
                literals(solver, List.of(not.atom())).forEach(literal -> literals.add(literal.negate()));
            } else if (atom instanceof Class<?> || atom instanceof Signature) {
                try (Grounding grounding =
                        solver.inspect().orElseThrow(() -> MyrmexException.stopped(solver.stopReason()))) {
                    (atom instanceof Class<?> type ? grounding.atoms(type) : grounding.atoms((Signature) atom))
                            .forEach(found -> literals.add(found.literal()));
                }
            } else {
                literals.add(solver.atom(atom));
            }
        }
        return literals;
    }

    /** The brave or the cautious consequences among the atoms of a type, unless the search is stopped. */
    static <T> Optional<List<T>> consequences(Solver solver, Class<T> type, boolean cautious) {
        Mapping mapping = Mappings.ofAtoms(type);
        return solver.inspect().flatMap(grounding -> {
            List<Grounding.Atom> atoms;
            try (grounding) {
                atoms = grounding.atoms(type);
            }
            // An atom holds in every model if its negation holds in none.
            List<Answer> answers = solver.holdsInSomeEach(
                    atoms.stream().map(atom -> cautious ? atom.literal().negate() : atom.literal()).toList());
            if (answers.contains(Answer.UNKNOWN)) {
                return Optional.empty();
            }
            return Optional.of(IntStream.range(0, atoms.size())
                    .filter(index -> answers.get(index) == (cautious ? Answer.NO : Answer.YES))
                    .mapToObj(index -> Mappings.read(atoms.get(index).term(), type, mapping))
                    .toList());
        });
    }
}
