package myrmex;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Maps a record to a function that has its fields as arguments. */
final class RecordMapping implements Mapping {
    private final Signature signature;
    private final RecordComponent[] components;
    private final Constructor<?> constructor;
    private final Method[] accessors;
    private final Mapping[] fields;

    /** It has no fields until {@link #resolve}, since they may lead back to it. */
    RecordMapping(Class<?> type) {
        components = type.getRecordComponents();
        signature = Names.signature(type, type.getSimpleName(), components.length);
        fields = new Mapping[components.length];
        accessors = Stream.of(components).map(RecordComponent::getAccessor).toArray(Method[]::new);
        try {
            constructor = type.getDeclaredConstructor(
                    Stream.of(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException stripped) {
            throw new Mismatch("it has no canonical constructor", stripped);
        }
        if (!constructor.trySetAccessible() || !Stream.of(accessors).allMatch(Method::trySetAccessible)) {
            throw new Mismatch(type.getModule() + " needs `opens " + type.getPackageName() + ";`");
        }
    }

    void resolve(Function<RecordComponent, Mapping> mappingOf) {
        for (int index = 0; index < fields.length; index++) {
            try {
                fields[index] = mappingOf.apply(components[index]);
            } catch (Mismatch mismatch) {
                throw within(mismatch, index);
            }
        }
    }

    @Override
    public Term write(Object value) {
        Term[] arguments = new Term[fields.length];
        for (int index = 0; index < fields.length; index++) {
            try {
                arguments[index] = fields[index].write(Mappings.present(accessors[index].invoke(value)));
            } catch (Mismatch mismatch) {
                throw within(mismatch, index);
            } catch (ReflectiveOperationException failure) {
                throw within(thrownBy("accessor", failure), index);
            }
        }
        return new Term.Function(signature.name(), List.of(arguments), signature.negated());
    }

    @Override
    public Object read(Term term) {
        if (!signature.fits(term)) {
            throw wrongShape(term);
        }
        return read(signature, ((Term.Function) term).arguments().toArray(new Term[0]), 0);
    }

    @Override
    public Object read(Signature predicate, Term[] arguments, int first) {
        Object[] values = new Object[fields.length];
        for (int index = 0; index < values.length; index++) {
            try {
                values[index] = fields[index].read(arguments[first + index]);
            } catch (Mismatch mismatch) {
                throw within(mismatch, index);
            }
        }
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException failure) {
            throw thrownBy("constructor", failure);
        }
    }

    private Mismatch wrongShape(Term term) {
        if (!(term instanceof Term.Function found) || !signature.isNamedAs(found.signature())) {
            return Mismatch.expected(
                    signature.name().isEmpty() ? "a tuple of " + fields.length : signature.toString(), term);
        }
        int arity = found.arguments().size();
        return arity < fields.length
                ? within(new Mismatch(found.signature() + " has no argument for it"), arity)
                : new Mismatch("no field takes argument " + (fields.length + 1) + " of " + found.signature());
    }

    private Mismatch within(Mismatch mismatch, int field) {
        return mismatch.within("." + components[field].getName());
    }

    private static Mismatch thrownBy(String member, ReflectiveOperationException failure) {
        Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
        if (cause instanceof Error error) {
            throw error;
        }
        return new Mismatch("its " + member + " throws " + cause, cause);
    }

    @Override
    public List<Signature> signatures() {
        return List.of(signature);
    }
}
