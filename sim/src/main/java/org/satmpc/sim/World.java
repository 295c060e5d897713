package org.satmpc.sim;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/** What the controller runs against: any model, also a nonlinear one. It must be thread-safe. */
public interface World {
  /**
   * Returns the limits that runs are judged by. Inputs are saturated to them, with their rates,
   * their values and what they share.
   */
  Limits limits();

  /**
   * Starts a run that takes all its randomness from {@code random}.
   *
   * @param random this run's own seeded stream
   */
  Run start(RandomGenerator random);

  /** One run, used by one thread. */
  interface Run {
    /**
     * Returns the true state, which need not be the controller's. The caller neither keeps nor
     * changes the array.
     */
    double[] state();

    /** Returns the true outputs, which output limits are about: by default the state. */
    default double[] output() {
      return state();
    }

    /**
     * Tells a controller that has just been reset what it may know of the start: by default
     * nothing.
     *
     * @param controller the one that will take this run's steps
     */
    default void begin(Controller controller) {}

    /**
     * Returns the input before the first step, from which a rate limit and a dead time count. The
     * controller is told it.
     */
    default Optional<double[]> initialInput() {
      return Optional.empty();
    }

    /**
     * Before each step, tells the controller any measured disturbances, moved limits and forecasts.
     * A reset keeps those, so the first step must tell them all.
     *
     * @param controller the one that is about to take this step
     */
    default void inform(Controller controller) {}

    /**
     * Returns the limits for the state after this step, if those on states or outputs have moved.
     */
    default Optional<Limits> movedLimits() {
      return Optional.empty();
    }

    /**
     * Returns the lower limits on this step's input, in the inputs' units, if they have moved
     * within the world's own. They win over the rate. The controller learns of them in {@link
     * #inform}.
     */
    default Optional<double[]> movedInputMin() {
      return Optional.empty();
    }

    /** Returns the upper limits likewise. They may equal the lower ones. */
    default Optional<double[]> movedInputMax() {
      return Optional.empty();
    }

    /**
     * Returns the cost of one unit of each input at this step, if there are prices. They make the
     * {@link Summary#bill}, and are not added to {@link #cost}. The controller learns of them in
     * {@link #inform}.
     */
    default Optional<double[]> price() {
      return Optional.empty();
    }

    /**
     * Tells whether the run has so far kept to the noise model. Later steps do not count for the
     * promise.
     */
    default boolean withinModel() {
      return true;
    }

    /**
     * Moves on by one step under a saturated input.
     *
     * @param input the value of each input over this step, in its units; the caller reuses the
     *     array
     */
    void advance(double[] input);

    /**
     * Writes what the controller sees: by default the true outputs.
     *
     * @param measurement receives each sensor's reading or, with no sensors, the state, in their
     *     units
     */
    default void measure(double[] measurement) {
      double[] seen = output();
      Checks.length("The world's state", seen.length, measurement.length, "state");
      Vec.copy(seen, measurement);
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

    /** Frees what the run holds. It is called last, also after a failure. */
    default void end() {}

    /**
     * Returns the cost of applying an input at this step: by default 0.
     *
     * @param input the saturated value of each input, in its units, before {@link #advance} applies
     *     it
     */
    default double cost(double[] input) {
      return 0;
    }
  }

  /**
   * Returns a linear plant from a fixed start, with no cost. The controller sees its state.
   *
   * @param plant the true model, which may differ from the controller's
   * @param noise what adds to the state in one step: an entry for each state, in its units
   * @param limits those that saturate the inputs, and that runs are judged by
   * @param initial the first value of each state, in its units, not a deviation from the operating
   *     point
   */
  static World linear(Plant plant, Noise noise, Limits limits, double[] initial) {
    return new LinearWorld(plant, noise, Optional.empty(), limits, initial);
  }

  /**
   * Returns the same behind sensors. The controller is told the start, so that its filter is
   * settled.
   *
   * @param plant the true model, which may differ from the controller's
   * @param noise what adds to the state in one step: an entry for each state, in its units
   * @param sensors which outputs the controller reads, and with what noise
   * @param limits those that saturate the inputs, and that runs are judged by
   * @param initial the first value of each state, in its units, not a deviation from the operating
   *     point
   */
  static World linear(Plant plant, Noise noise, Sensors sensors, Limits limits, double[] initial) {
    return new LinearWorld(plant, noise, Optional.of(sensors), limits, initial);
  }
}
