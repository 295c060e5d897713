package org.satmpc.control;

import java.time.Duration;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;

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
   * @param state each sensor's reading or, with no sensors, the state, in their units. An entry
   *     that is not finite marks that reading, or the whole state, as lost. The promise assumes
   *     that losses do not depend on the noise.
   * @param input receives a finite value for each input, in its units and within the limits
   */
  Status step(double[] state, double[] input);

  /**
   * Changes the set-point from the next step on. NaN marks a free entry.
   *
   * @param setpoint a value for each output, in its units, not a deviation from the operating point
   */
  void setSetpoint(double[] setpoint);

  /**
   * Takes about this long to have Java compile the code of a step, so that the first real step is
   * not slow. It leaves the controller as it was. The default does nothing.
   *
   * @param time the wall-clock time to spend, not the plant's
   */
  default void warmUp(Duration time) {}

  /** Returns the number of measured disturbances. */
  default int disturbances() {
    return 0;
  }

  /**
   * Gives the set-points ahead. Row i is the value for i steps from now, and applies to the state
   * after that step. The rows move up by themselves, the last one lasts, and any step may revise
   * them. A first forecast prepares a second QP, so give one before the loop starts. The default
   * takes the first row.
   *
   * @param rows steps × outputs, in the outputs' units; at least one row, with NaN for a free entry
   */
  default void previewSetpoints(double[][] rows) {
    setSetpoint(rows[0]);
  }

  /**
   * Gives the measured disturbances from the next step on. Where a value is not finite or absurd,
   * the one before it stands in, and nothing is promised until its effect has passed. The default
   * ignores them.
   *
   * @param values one for each measured disturbance, in its units and in the plant's order
   */
  default void setDisturbance(double[] values) {}

  /**
   * Gives the measured disturbances ahead, in rows as for {@link #previewSetpoints}.
   *
   * @param rows steps × measured disturbances, in their units; at least one row
   */
  default void previewDisturbances(double[][] rows) {
    setDisturbance(rows[0]);
  }

  /**
   * Moves the states' limits, in rows as for {@link #previewSetpoints}. A side with no rows stays
   * as it is, and so does an entry that is NaN. The default ignores them.
   *
   * @param min the lower limits, steps × states, in the states' units, before any margin
   * @param max the upper limits likewise; the number of rows may differ
   * @throws IllegalArgumentException for a limit on a side that the tube does not limit
   */
  default void setStateLimits(double[][] min, double[][] max) {}

  /**
   * Moves the outputs' limits likewise.
   *
   * @param min the lower limits, steps × outputs, in the outputs' units, before any margin
   * @param max the upper limits likewise; the number of rows may differ
   */
  default void setOutputLimits(double[][] min, double[][] max) {}

  /**
   * Moves the inputs' limits, which are hard from the next step on, and win over the rate. A side
   * with no rows stays as it is, and so does an entry that is NaN. The default refuses.
   *
   * @param min in the inputs' units, in rows as for {@link #previewSetpoints}. A value beyond the
   *     problem's own limit stands for that limit
   * @param max likewise. It may equal min
   * @throws IllegalArgumentException if they leave an input no value that it can take
   */
  default void setInputLimits(double[][] min, double[][] max) {
    throw new InvalidProblemException("This controller cannot move its inputs' limits.");
  }

  /**
   * Gives the inputs' prices from the next step on. The default ignores them.
   *
   * @param rows the cost of one unit of each input for one step, in rows as for {@link
   *     #previewSetpoints}. Where a value is not finite, the one before it stands in
   */
  default void previewPrices(double[][] rows) {}

  /**
   * Moves the zones of the outputs that have one in the {@link ControllerSettings#withZone
   * settings}. The default ignores them.
   *
   * @param min the lower side for each output, in its units; NaN leaves an entry as it is
   * @param max the upper side likewise
   * @throws IllegalArgumentException for a zone on another output, or a min above its max
   */
  default void setZone(double[] min, double[] max) {}

  /**
   * Goes on from where another controller is, between two steps: with its estimate, its last input,
   * its set-point and its forecasts. If both were built on the same {@code Tube} object, the
   * nominal state and the promise carry on too. Otherwise the promise returns once the filter has
   * settled. This may allocate. The default refuses.
   *
   * @param running the controller that took the last step. It is left as after {@link #reset}
   * @throws IllegalArgumentException if that has other inputs, outputs, sensors or disturbances
   */
  default void takeOver(Controller running) {
    throw new InvalidProblemException("This controller cannot take over from another.");
  }

  /**
   * Forgets all earlier steps. The set-point and the forecasts stay, and so do the inputs that were
   * applied.
   */
  void reset();

  /**
   * Before a step, names the input that was really applied at the last, as in manual mode. Another
   * than the one that was returned keeps the tube, and {@link #guaranteed} is judged again for it.
   * NaN means not known, and ends the promise until its effect has passed. After a reset it means
   * an input that has been applied for a long time. The default forgets all earlier steps.
   *
   * @param input the value that each actuator had over the last step, in the inputs' units
   */
  default void setApplied(double[] input) {
    reset();
  }

  /**
   * Resets, and declares the plant's state at the next step. It must be known as well as a settled
   * filter would know it, with no unmeasured disturbance. After a plain reset the filter starts
   * wide, and the promise comes once it has settled.
   *
   * @param state a value for each of the plant's states, in its units, with no past inputs
   * @throws IllegalArgumentException if the state is not finite
   */
  default void resetToState(double[] state) {
    reset();
  }

  /**
   * Does the same for the steady state under an input that has been applied for a long time. The
   * level of an integrator is taken from the next reading, and the promise comes once the filter
   * knows it well enough.
   *
   * @param input the value at which each input has been held, in its units
   * @throws IllegalArgumentException if the input is not finite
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
   * Says in a word why the last step is not {@link #guaranteed}; empty if it is. The words are
   * unproven, no-measurement, unknown-input, unknown-disturbance, filter-settling, filter-alarm,
   * correlated-noise, near-limit and tube-exceeded. Later releases may add others.
   */
  default Optional<String> reason() {
    return guaranteed() ? Optional.empty() : Optional.of("unproven");
  }

  /**
   * Returns how many steps have been taken since the tube was anchored: 1 after the step that
   * anchors it. It is 0 while there is no anchored tube, and for a controller that has none.
   */
  default long tubeAge() {
    return 0;
  }

  /** Returns the largest factor by which margins that adapt have grown; 1 if they do not. */
  default double marginScale() {
    return 1;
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

  /**
   * Takes one step towards the present set-point, and returns the input in a new array.
   *
   * @param state each sensor's reading or, with no sensors, the state, in their units; NaN if lost
   */
  default double[] calculate(double[] state) {
    double[] input = new double[inputs()];
    step(state, input);
    return input;
  }

  /**
   * Sets the set-point and takes one step, as WPILib's LinearQuadraticRegulator does.
   *
   * @param state each sensor's reading or, with no sensors, the state, in their units; NaN if lost
   * @param setpoint a value for each output, in its units; NaN marks a free entry
   */
  default double[] calculate(double[] state, double[] setpoint) {
    Checks.length(
        "The measurement",
        state.length,
        measurements(),
        measurements() == states() ? "state" : "sensor");
    setSetpoint(setpoint);
    return calculate(state);
  }

  /**
   * Does the same for a plant with one state, which Octave cannot pass as an array.
   *
   * @param state the one reading or, with no sensor, the state, in its units; NaN if lost
   * @param setpoint the wanted value of the one output, in its units
   */
  default double[] calculate(double state, double setpoint) {
    return calculate(new double[] {state}, new double[] {setpoint});
  }
}
