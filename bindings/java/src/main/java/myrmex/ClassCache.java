package myrmex;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * A value for each class, kept by whichever of that class and myrmex is unloaded first. A plain {@link ClassValue} on
 * {@code DayOfWeek} would keep myrmex's class loader for good, and a plain map would keep the application's.
 */
final class ClassCache<T> {
    private final Function<Class<?>, T> compute;
    private final Map<Class<?>, T> inMyrmex = new ConcurrentHashMap<>();
    private final ClassValue<T> inClass = new ClassValue<>() {
        @Override
        protected T computeValue(Class<?> type) {
            return compute.apply(type);
        }
    };

    ClassCache(Function<Class<?>, T> compute) {
        this.compute = compute;
    }

    T get(Class<?> type) {
        T known = inMyrmex.get(type);
        if (known != null) {
            return known;
        }
        return outlivesMyrmex(type) ? inMyrmex.computeIfAbsent(type, compute) : inClass.get(type);
    }

    private static boolean outlivesMyrmex(Class<?> type) {
        ClassLoader ancestor = ClassCache.class.getClassLoader();
        while (ancestor != null && ancestor != type.getClassLoader()) {
            ancestor = ancestor.getParent();
        }
        return ancestor == type.getClassLoader();
    }
}
