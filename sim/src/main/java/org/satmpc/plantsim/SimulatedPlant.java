package org.satmpc.plantsim;

import java.util.random.RandomGenerator;

/** A plant with its noise, its disturbances and its sensors. It is thread-safe. */
public interface SimulatedPlant extends AutoCloseable {
  /** Starts a run, after an input and measured disturbances that have lasted for a long time. */
  Run start(double[] state, double[] input, double[] measured, RandomGenerator random);

  /** Returns how many runs there may be at once. */
  default int mostRuns() {
    return Integer.MAX_VALUE;
  }

  @Override
  default void close() {}

  /** One run. The arrays that it returns are its own. */
  interface Run {
    /** Returns the state; empty if it is hidden. */
    double[] state();

    double[] outputs();

    Loads loads();

    void measure(double[] measurement);

    void advance(double[] input);

    /** Tells whether it is known that no input can stop the state from running away. */
    default boolean diverged() {
      return false;
    }

    default void end() {}
  }
}
