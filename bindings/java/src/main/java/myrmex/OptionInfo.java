package myrmex;

/**
 * What {@link Solver#set(String, String)} takes under one key.
 *
 * @see Myrmex#options()
 */
public final class OptionInfo {
    private final String key;
    private final String valueType;
    private final String range;
    private final String defaultValue;
    private final String help;

    OptionInfo(long address) {
        key = Memory.getString(address + Layout.OPTION_KEY);
        valueType = Memory.getString(address + Layout.OPTION_VALUE_TYPE);
        range = Memory.getString(address + Layout.OPTION_RANGE);
        defaultValue = Memory.getString(address + Layout.OPTION_DEFAULT_VALUE);
        help = Memory.getString(address + Layout.OPTION_HELP);
    }

    /** Gives the key, such as {@code aco.ants}. */
    public String key() {
        return key;
    }

    /** Gives "boolean", "integer", "number", "choice" or "text". */
    public String valueType() {
        return valueType;
    }

    /** Gives "low..high", or words with "|" between them. */
    public String range() {
        return range;
    }

    /** Gives the value of a new solver. */
    public String defaultValue() {
        return defaultValue;
    }

    /** Gives its meaning, in a sentence or two. */
    public String help() {
        return help;
    }

    @Override
    public String toString() {
        return key + "=" + range;
    }
}
