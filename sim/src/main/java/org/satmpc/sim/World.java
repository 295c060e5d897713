package org.satmpc.sim;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;

/** What the controller runs against: any model, also a nonlinear one. It must be thread-safe. */
public interface World {
  /** Returns the limits that runs are judged by. Inputs are saturated to them. */
  Limits limits();

  /** Starts a run that takes all its randomness from {@code random}. */
  Run start(RandomGenerator random);

  /** One run, used by one thread. */
  interface Run {
    /** Returns the true state. The caller neither keeps nor changes the array. */
    double[] state();

    /** Moves on by one step under a saturated input. */
    void advance(double[] input);

    /** Writes what the controller sees: by default the true state. */
    default void measure(double[] measurement) {
      Vec.copy(state(), measurement);
    }

    /** Returns the set-point, if it changes at this step. */
    default Optional<double[]> newSetpoint() {
      return Optional.empty();
    }

    /**
     * Tells, at the end of a run, whether the state is known to be beyond recall. A state that is
     * not finite, or that grows exponentially, counts as diverged without this.
     */
    default boolean diverged() {
      return false;
    }

    /** Returns the cost of applying an input at this step: by default 0. */
    default double cost(double[] input) {
      return 0;
    }
  }

  /** Returns x⁺ = Ax + Bu + offset + w from a fixed start, with no cost. */
  static World linear(Plant plant, Noise noise, Limits limits, double[] initial) {
    Checks.length("simulation.initial", initial.length, plant.states(), "state");
    Checks.length("The noise", noise.size(), plant.states(), "state");
    return new LinearWorld(plant, noise.source(), limits, initial.clone());
  }
}
