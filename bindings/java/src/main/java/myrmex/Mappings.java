package myrmex;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import myrmex.Mapping.Mismatch;

/** Finds the mapping of a Java type, and converts with it. {@link Term#of} has the rules. */
final class Mappings {
    private static final ClassCache<Mapping> OF_TERMS = new ClassCache<>(type -> new Mappings().find(type, false));
    private static final ClassCache<Mapping> OF_ATOMS = new ClassCache<>(type -> new Mappings().findForAtoms(type));

    /** The records met so far, which may contain each other. */
    private final Map<Class<?>, Mapping> records = new HashMap<>();

    private Mappings() {}

    static Term term(Object value) {
        if (value instanceof List<?> items) {
            return new Term.Function("", items.stream().map(Mappings::term).toList(), false);
        }
        return write(value, OF_TERMS);
    }

    static Term atom(Object value) {
        return write(value, OF_ATOMS);
    }

    /** The values, with the items of each collection and array in its place. */
    static List<Object> flatten(Collection<?> values) {
        List<Object> all = new ArrayList<>(values.size());
        for (Object value : values) {
            if (value instanceof Collection<?> items) {
                all.addAll(flatten(items));
            } else if (value instanceof Object[] items) {
                all.addAll(flatten(Arrays.asList(items)));
            } else {
                all.add(Objects.requireNonNull(value, "an atom is null"));
            }
        }
        return all;
    }

    static Mapping ofTerms(Class<?> type) {
        return lookUp(type, OF_TERMS);
    }

    static Mapping ofAtoms(Class<?> type) {
        return lookUp(type, OF_ATOMS);
    }

    @SuppressWarnings("unchecked")
    static <T> T read(Term term, Class<T> type, Mapping mapping) {
        try {
            return (T) mapping.read(term);
        } catch (Mismatch mismatch) {
            throw mismatch.report(term + " does not fit ", type);
        }
    }

    @SuppressWarnings("unchecked")
    static <T> void readAll(Signature predicate, Nodes.Table atoms, Class<T> type, Mapping mapping, List<T> into) {
        for (int row = 0, first = 0; row < atoms.rows(); row++, first += predicate.arity()) {
            try {
                into.add((T) mapping.read(predicate, atoms.cells(), first));
            } catch (Mismatch mismatch) {
                throw mismatch.report(predicate.apply(atoms.cells(), first) + " does not fit ", type);
            }
        }
    }

    /** The atoms that belong to the type, as its values. */
    static <T> List<T> select(List<Term> atoms, Class<T> type) {
        Mapping mapping = ofAtoms(type);
        List<Signature> predicates = mapping.signatures();
        return atoms.stream()
                .filter(atom -> predicates.stream().anyMatch(predicate -> predicate.fits(atom)))
                .map(atom -> read(atom, type, mapping))
                .toList();
    }

    static Object present(Object value) {
        if (value == null) {
            throw new Mismatch("it is null");
        }
        return value;
    }

    /** An enum's constant with a body has a class of its own. */
    static Class<?> typeOf(Object value) {
        return value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    }

    private static Term write(Object value, ClassCache<Mapping> mappings) {
        if (value instanceof Term term) {
            return term;
        }
        Class<?> type = typeOf(value);
        try {
            return lookUp(type, mappings).write(value);
        } catch (Mismatch mismatch) {
            throw mismatch.report(value + " has no term, because of ", type);
        }
    }

    private static Mapping lookUp(Class<?> type, ClassCache<Mapping> mappings) {
        try {
            return mappings.get(type);
        } catch (Mismatch mismatch) {
            throw mismatch.report("cannot map ", type);
        }
    }

    private Mapping findForAtoms(Class<?> type) {
        if (type.isEnum()) {
            return new Enumeration.Atoms(Names.signature(type, type.getSimpleName(), 1), Enumeration.of(type));
        } else if (isOurs(type) || !type.isRecord() && !isSealedInterface(type)) {
            throw new Mismatch("an atom is a term, or your own record or enum; Term.parse reads text");
        }
        return type.isRecord() ? find(type, false) : new SealedMapping(type, this::findForAtoms);
    }

    private Mapping find(Type generic, boolean isConstant) {
        if (generic instanceof ParameterizedType list && list.getRawType() == List.class) {
            return new PlainMappings.Tuples(find(list.getActualTypeArguments()[0], isConstant));
        } else if (isConstant) {
            if (generic != String.class) {
                throw new Mismatch("only a String can be a @Constant");
            }
            return PlainMappings.CONSTANT;
        }
        if (!(generic instanceof Class<?> type)) {
            throw unsupported(generic);
        } else if (PlainMappings.BY_TYPE.containsKey(type)) {
            return PlainMappings.BY_TYPE.get(type);
        } else if (Term.class.isAssignableFrom(type)) {
            return new PlainMappings.Unchanged(type);
        } else if (type.isEnum()) {
            return Enumeration.of(type);
        } else if (isSealedInterface(type)) {
            return new SealedMapping(type, member -> find(member, false));
        } else if (!type.isRecord() || isOurs(type)) {
            throw unsupported(type);
        } else if (!records.containsKey(type)) {
            RecordMapping mapping = new RecordMapping(type);
            records.put(type, mapping);
            mapping.resolve(field -> find(field.getGenericType(), field.isAnnotationPresent(Constant.class)));
        }
        return records.get(type);
    }

    private static boolean isSealedInterface(Class<?> type) {
        return type.isInterface() && type.isSealed();
    }

    /** A literal among facts is a mistake, and must not become {@code literal(3)}. */
    private static boolean isOurs(Class<?> type) {
        return Term.class.isAssignableFrom(type)
                || Set.of(Literal.class, GroundLiteral.class, WeightedLiteral.class, Not.class, Grounding.Atom.class)
                        .contains(type);
    }

    private static Mismatch unsupported(Type type) {
        boolean isFraction = type.getTypeName().matches("(?i)(java\\.lang\\.)?(float|double)|java\\.math\\.BigDecimal");
        String advice = isFraction
                ? "scale it to an integer"
                : "use an integer, a boolean, a String, an enum, a record, a sealed interface, a List or a Term";
        return new Mismatch(type.getTypeName() + " has no term; " + advice);
    }
}
