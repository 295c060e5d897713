package org.satmpc.control;

import java.util.Optional;
import org.satmpc.check.Checks;

/**
 * A feedback controller with memory, stepped once per sample. An instance is not thread-safe.
 *
 * <p>No value of the state or the set-point makes it throw. An array of the wrong length does, with
 * an {@link IllegalArgumentException}, and changes nothing.
 */
public interface Controller {
  /** Returns the length of a state. */
  int states();

  /** Returns the length of a measurement: one entry for each sensor or, with none, the state. */
  default int measurements() {
    return states();
  }

  /** Returns the length of a set-point: one entry for each output. */
  default int outputs() {
    return states();
  }

  /** Returns the length of an input. */
  int inputs();

  /**
   * Takes one step, assuming that the input of the last was applied, unless {@link #setApplied}
   * says otherwise.
   *
   * @param state the measurement; an entry that is not finite marks that sensor's reading, or the
   *     whole state, as lost. The promise assumes that losses do not depend on the noise.
   * @param input receives a finite input within the limits
   */
  Status step(double[] state, double[] input);

  /** Changes the set-point from the next step on. NaN marks a free entry. */
  void setSetpoint(double[] setpoint);

  /** Forgets all earlier steps. The set-point stays. */
  void reset();

  /**
   * Before a step, names the input that was really applied at the last, as in manual mode. If it is
   * not the one that was returned, the promise ends until the next anchoring. After a reset it
   * means an input that has been applied for a long time. The default forgets all earlier steps.
   */
  default void setApplied(double[] input) {
    reset();
  }

  /**
   * Resets, and declares the plant's state at the next step. It must be known as well as a settled
   * filter would know it, with no unmeasured disturbance. After a plain reset the filter starts
   * wide, and the promise comes once it has settled.
   *
   * @throws IllegalArgumentException if the state is not finite
   */
  default void resetToState(double[] state) {
    reset();
  }

  /**
   * Does the same for the steady state under an input that has been applied for a long time.
   *
   * @throws IllegalArgumentException if the input is not finite, or the plant has an integrator
   */
  default void resetToRest(double[] input) {
    reset();
  }

  /**
   * Returns the estimate of the plant's state at the last step; empty if the controller has none.
   */
  default double[] estimate() {
    return new double[0];
  }

  /** Returns the estimate of the unmeasured disturbances at the last step; likewise. */
  default double[] disturbanceEstimate() {
    return new double[0];
  }

  /** Returns the outputs of the nominal state; likewise. */
  default double[] nominalOutput() {
    return nominalState();
  }

  /**
   * Tells whether a proven tube covers the state that follows the last step. The probability is
   * counted from the last anchoring, not from the present state.
   */
  default boolean guaranteed() {
    return false;
  }

  /**
   * Returns how many steps have been taken since the tube was anchored: 1 after the step that
   * anchors it. It is 0 while there is no anchored tube, and for a controller that has none.
   */
  default long tubeAge() {
    return 0;
  }

  /** Returns where the controller is steering, if it has such a notion. */
  default Optional<Target> target() {
    return Optional.empty();
  }

  /** Returns the nominal state z of the last step; empty if the controller has none. */
  default double[] nominalState() {
    return new double[0];
  }

  /** Returns the nominal input v of the last step; empty if the controller has none. */
  default double[] nominalInput() {
    return new double[0];
  }

  /** Takes one step towards the present set-point, and returns the input in a new array. */
  default double[] calculate(double[] state) {
    double[] input = new double[inputs()];
    step(state, input);
    return input;
  }

  /** Sets the set-point and takes one step, as WPILib's LinearQuadraticRegulator does. */
  default double[] calculate(double[] state, double[] setpoint) {
    Checks.length(
        "The measurement",
        state.length,
        measurements(),
        measurements() == states() ? "state" : "sensor");
    setSetpoint(setpoint);
    return calculate(state);
  }

  /** Does the same for a plant with one state, which Octave cannot pass as an array. */
  default double[] calculate(double state, double setpoint) {
    return calculate(new double[] {state}, new double[] {setpoint});
  }
}
