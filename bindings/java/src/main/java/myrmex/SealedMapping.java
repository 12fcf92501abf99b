package myrmex;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Maps a sealed interface. A term's name and arity tell which of its records or enums it is. */
final class SealedMapping implements Mapping {
    private final Map<Class<?>, Mapping> byType = new LinkedHashMap<>();
    private final Map<Signature, Mapping> bySignature = new LinkedHashMap<>();

    SealedMapping(Class<?> type, Function<Class<?>, Mapping> mappingOf) {
        for (Class<?> member : type.getPermittedSubclasses()) {
            if (member.isInterface() && member.isSealed()) {
                new SealedMapping(member, mappingOf).byType.forEach(this::add);
            } else {
                add(member, mappingOf.apply(member));
            }
        }
    }

    private void add(Class<?> member, Mapping mapping) {
        // Two interfaces may permit the same record.
        if (byType.putIfAbsent(member, mapping) != null) {
            return;
        }
        for (Signature signature : mapping.signatures()) {
            if (bySignature.put(signature, mapping) != null) {
                String both = byType.keySet().stream()
                        .filter(type -> byType.get(type).signatures().contains(signature))
                        .map(Class::getSimpleName)
                        .collect(joining(" and "));
                throw new Mismatch(both + " are both " + signature + "; give one another name with @Named");
            }
        }
    }

    @Override
    public Term write(Object value) {
        return byType.get(Mappings.typeOf(value)).write(value);
    }

    @Override
    public Object read(Term term) {
        Mapping member = term instanceof Term.Function function ? bySignature.get(function.signature()) : null;
        if (member == null) {
            String all = signatures().stream().map(Signature::toString).sorted().collect(joining(", "));
            throw Mismatch.expected("one of " + all, term);
        }
        return member.read(term);
    }

    @Override
    public List<Signature> signatures() {
        return List.copyOf(bySignature.keySet());
    }
}
