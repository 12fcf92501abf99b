package myrmex;

import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;

/**
 * The best model that a search has found, and what is proven about it. Closing it closes the model, and is as optional
 * as that.
 *
 * @see Solver#best(Target)
 */
public final class Best implements AutoCloseable {
    /** How far the search has come. */
    public enum Status {
        /** It was stopped before the first model. */
        UNKNOWN,
        /** No model is cheaper. Without costs, that holds for the first. */
        OPTIMAL,
        /** The costs are within the target's gap of the lower bounds. */
        WITHIN_GAP,
        /** It was stopped with a model. */
        FEASIBLE,
        /** It is proven that there is no model. */
        INFEASIBLE
    }

    private final Status status;
    private final StopReason stopReason;
    private final Optional<Model> model;
    private final List<Long> costs;
    private final List<Long> priorities;
    private final List<Long> lowerBounds;

    Best(Status status, StopReason stopReason, Optional<Model> model, List<Long> lowerBounds) {
        this.status = status;
        this.stopReason = stopReason;
        this.model = model;
        this.lowerBounds = lowerBounds;
        costs = model.map(Model::costs).orElse(List.of());
        priorities = model.map(Model::priorities).orElse(List.of());
    }

    /** Tells how far the search has come. */
    public Status status() {
        return status;
    }

    /** Tells what has stopped the search, if the status is {@link Status#UNKNOWN} or {@link Status#FEASIBLE}. */
    public StopReason stopReason() {
        return stopReason;
    }

    /** Gives the best model, if any was found. */
    public Optional<Model> model() {
        return model;
    }

    /**
     * Gives {@link Model#all} of the best model.
     *
     * @throws NoSuchElementException if there is none
     */
    public <T> List<T> all(Class<T> type) {
        return requireModel().all(type);
    }

    /**
     * Gives {@link Model#values} of the best model.
     *
     * @throws NoSuchElementException if there is none
     */
    public <T> List<T> values(Class<T> type) {
        return requireModel().values(type);
    }

    /** Gives the model's costs, highest priority first. Without a model there are none. */
    public List<Long> costs() {
        return costs;
    }

    /** Gives the priority of each of the costs. */
    public List<Long> priorities() {
        return priorities;
    }

    /** Gives costs such that no model is lexicographically cheaper, in the same order. */
    public List<Long> lowerBounds() {
        return lowerBounds;
    }

    /**
     * Gives the model's cost at a priority, which is 0 where nothing has a cost.
     *
     * @throws NoSuchElementException if there is no model
     */
    public long cost(long priority) {
        requireModel();
        int level = priorities.indexOf(priority);
        return level < 0 ? 0 : costs.get(level);
    }

    private Model requireModel() {
        return model.orElseThrow(() -> new NoSuchElementException("there is no model: " + this));
    }

    @Override
    public String toString() {
        boolean isStopped = status == Status.UNKNOWN || status == Status.FEASIBLE;
        return status
                + (isStopped ? " (" + stopReason + ")" : "")
                + (costs.isEmpty() ? "" : ", costs " + costs + ", lower bounds " + lowerBounds);
    }

    /** Closes the model. */
    @Override
    public void close() {
        model.ifPresent(Model::close);
    }
}
