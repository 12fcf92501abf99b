package myrmex;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * A typed builder of options, for {@link Solver#set(Settings...)}. What it was not told keeps the solver's value. The
 * solver checks the ranges, which {@link Myrmex#options()} lists. A builder can serve any number of solvers.
 */
public abstract sealed class Settings permits Options, AcoOptions, CdclOptions, MfcOptions, SamcOptions {
    private final Map<String, String> values = new LinkedHashMap<>();

    Settings() {}

    final void put(String key, Object value) {
        values.put(key, value.toString());
    }

    /** The number without an exponent, as a person would write it. */
    static String decimal(double number) {
        return Double.isFinite(number)
                ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                : "" + number;
    }

    static double seconds(Duration time) {
        return time.getSeconds() + time.getNano() / 1e9;
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** Sets all values, or none. */
    static void apply(List<Settings> settings, UnaryOperator<String> get, BiConsumer<String, String> set) {
        Map<String, String> earlier = new LinkedHashMap<>();
        try {
            for (Settings builder : settings) {
                builder.values.forEach((key, value) -> {
                    String old = get.apply(key);
                    set.accept(key, value);
                    earlier.putIfAbsent(key, old);
                });
            }
        } catch (MyrmexException refused) {
            earlier.forEach(set);
            throw refused;
        }
    }

    /** Gives the keys and the values so far, as {@link Solver#set(String, String)} takes them. */
    public final Map<String, String> toMap() {
        return Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }

    @Override
    public final String toString() {
        return values.toString();
    }
}
