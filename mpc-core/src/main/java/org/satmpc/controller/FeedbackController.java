package org.satmpc.controller;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.estimator.Estimator;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;
import org.satmpc.target.TargetCalculator;

/**
 * What the MPC and the LQR have in common: the estimator and the target before them, and the
 * actuator after.
 */
public abstract class FeedbackController implements Controller {
  final Estimator estimator;
  final TargetCalculator calculator;
  final Actuator actuator;
  private final StateSpace space;
  private final String noun;

  /** Whether a step has been taken since the last reset. */
  private boolean stepped;

  /** Whether the last input was not the one that was returned. */
  private boolean overridden;

  FeedbackController(Tuned tuned, Limits limits, ControllerSettings settings) {
    AugmentedModel model = tuned.model();
    space = model.space();
    noun = model.sensors().isPresent() ? "sensor" : "state";
    estimator = tuned.estimators().get();
    calculator = new TargetCalculator(model, tuned.steady(), settings);
    actuator = new Actuator(limits, model.given().operatingInput());
    estimator.hold(actuator.last());
  }

  /**
   * Writes the input, before it is limited.
   *
   * @param hasEstimate false if there is no state to control from
   * @param premisesHold whether the estimate and the last input are what a tube assumes
   */
  abstract Status decide(boolean hasEstimate, boolean premisesHold, double[] input);

  @Override
  public Status step(double[] measurement, double[] input) {
    Checks.length(
        noun.equals("state") ? "The state" : "The measurement",
        measurement.length,
        measurements(),
        noun);
    Checks.length("The input", input.length, inputs(), "input");
    if (stepped) {
      estimator.predict(actuator.last());
    }
    boolean hasEstimate = estimator.correct(measurement);
    calculator.setLoads(estimator.loads());
    Status status = decide(hasEstimate, estimator.isTrusted() && !overridden, input);
    actuator.apply(input, calculator.target().input());
    stepped = true;
    overridden = false;
    return Vec.anyFinite(measurement) ? status : Status.NO_MEASUREMENT;
  }

  @Override
  public void setApplied(double[] input) {
    Checks.length("The applied input", input.length, inputs(), "input");
    overridden |= actuator.override(input) && stepped;
    if (!stepped) {
      estimator.hold(actuator.last());
    }
  }

  @Override
  public void reset() {
    if (stepped) {
      // The last input is on its way through the plant, whatever else is forgotten.
      estimator.predict(actuator.last());
    }
    estimator.reset();
    actuator.reset();
    stepped = false;
    overridden = false;
  }

  @Override
  public void resetToState(double[] state) {
    Checks.length("The estimate", state.length, states(), "state");
    Checks.require(Vec.isFinite(state), "The estimate must hold finite numbers only.");
    reset();
    estimator.declare(state);
  }

  @Override
  public void resetToRest(double[] input) {
    Checks.length("The applied input", input.length, inputs(), "input");
    Checks.require(Vec.isFinite(input), "The applied input must hold finite numbers only.");
    Checks.require(
        space.restMap().isPresent(),
        "The plant has an integrator, so an input does not fix where it rests. Give its state.");
    reset();
    setApplied(input);
    estimator.declareRest(input);
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    calculator.setSetpoint(setpoint);
  }

  @Override
  public int states() {
    return space.plantStates();
  }

  @Override
  public int inputs() {
    return space.inputs();
  }

  @Override
  public int measurements() {
    return estimator.measurements();
  }

  @Override
  public int outputs() {
    return calculator.outputs();
  }

  @Override
  public Optional<Target> target() {
    return Optional.of(calculator.snapshot());
  }

  @Override
  public double[] estimate() {
    return Arrays.copyOf(estimator.state(), states());
  }

  @Override
  public double[] disturbanceEstimate() {
    return Arrays.copyOf(estimator.loads(), space.unmeasured());
  }

  /** Returns the nominal p, in the user's units. */
  abstract double[] nominal();

  @Override
  public double[] nominalState() {
    return Arrays.copyOf(nominal(), states());
  }

  @Override
  public double[] nominalOutput() {
    return calculator.outputsAt(nominal());
  }
}
