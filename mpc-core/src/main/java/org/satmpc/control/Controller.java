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

  /** Returns the length of an input. */
  int inputs();

  /**
   * Takes one step, assuming that the input of the last was applied.
   *
   * @param state the measurement; an entry that is not finite marks it as lost. The promise assumes
   *     that losses do not depend on the noise.
   * @param input receives a finite input within the limits
   */
  Status step(double[] state, double[] input);

  /** Changes the set-point from the next step on. NaN marks a free entry. */
  void setSetpoint(double[] setpoint);

  /** Forgets all earlier steps. The set-point stays. */
  void reset();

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
    Checks.length("The state", state.length, states(), "state");
    setSetpoint(setpoint);
    return calculate(state);
  }

  /** Does the same for a plant with one state, which Octave cannot pass as an array. */
  default double[] calculate(double state, double setpoint) {
    return calculate(new double[] {state}, new double[] {setpoint});
  }
}
