package myrmex;

/** The parameters of {@link Engine#ACO}. A listener may change them between two colonies. */
public final class AcoOptions extends Settings {
    /** Makes a builder that sets nothing yet. */
    public AcoOptions() {}

    /** Sets the ants of a colony (NbA). */
    public AcoOptions ants(int count) {
        put("aco.ants", count);
        return this;
    }

    /** Sets how many of a colony's best paths get pheromone (NbR). */
    public AcoOptions reinforced(int paths) {
        put("aco.reinforced", paths);
        return this;
    }

    /** Sets NbR as a percentage of the ants. */
    public AcoOptions reinforcedPercent(double percent) {
        put("aco.reinforced", decimal(percent) + "%");
        return this;
    }

    /** Sets the pheromone for the best paths. The next best get its square, and so on. */
    public AcoOptions delta(double delta) {
        put("aco.delta", decimal(delta));
        return this;
    }

    /** Sets the factor by which pheromone shrinks after each colony. */
    public AcoOptions evaporation(double factor) {
        put("aco.evaporation", decimal(factor));
        return this;
    }

    /** Sets after how many colonies with no better path the pheromone starts afresh; 0 is never. */
    public AcoOptions patience(long colonies) {
        put("aco.patience", colonies);
        return this;
    }

    /** Sets the pheromone on every arc at the start. */
    public AcoOptions tauInitial(double tau) {
        put("aco.tau_initial", decimal(tau));
        return this;
    }

    /** Sets the level above which pheromone evaporates. */
    public AcoOptions tauMin(double tau) {
        put("aco.tau_min", decimal(tau));
        return this;
    }

    /** Sets the level below which pheromone is reinforced. */
    public AcoOptions tauMax(double tau) {
        put("aco.tau_max", decimal(tau));
        return this;
    }

    /** Sets the local value of a rule whose head is derived already. An ordinary rule has 1. */
    public AcoOptions etaKnown(double eta) {
        put("aco.eta_known", decimal(eta));
        return this;
    }

    /** Sets the local value of a rule that makes a forbidden rule applicable. */
    public AcoOptions etaRisky(double eta) {
        put("aco.eta_risky", decimal(eta));
        return this;
    }

    /** Sets the local value of a rule, for each applicable forbidden rule that it blocks. */
    public AcoOptions etaBlocking(double eta) {
        put("aco.eta_blocking", decimal(eta));
        return this;
    }

    /** Sets how many reinforced paths are remembered on large programs. */
    public AcoOptions history(int paths) {
        put("aco.history", paths);
        return this;
    }
}
