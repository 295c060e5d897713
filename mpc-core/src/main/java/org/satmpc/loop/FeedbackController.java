package org.satmpc.loop;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.estimator.Estimator;
import org.satmpc.estimator.Observer;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;
import org.satmpc.preview.Forecasts;
import org.satmpc.target.TargetCalculator;

/**
 * What the MPC and the LQR have in common: the estimator and the target before them, and the
 * actuator after.
 */
public abstract class FeedbackController implements Controller {
  final Observer observer;
  Estimator estimator;
  final TargetCalculator calculator;
  final Actuator actuator;
  final Forecasts forecasts;
  private final Tuned tuned;
  private final StateSpace space;
  private final String noun;

  /** Whether it has taken no step, and been told no input or state. */
  private boolean brandNew = true;

  /** Whether a forecast has changed since the last step. */
  private boolean revised;

  FeedbackController(Tuned tuned, ControllerSettings settings) {
    this.tuned = tuned;
    Limits limits = tuned.tube().limits();
    AugmentedModel model = tuned.model();
    space = model.space();
    noun = model.sensors().isPresent() ? "sensor" : "state";

    estimator = tuned.estimators().get();
    calculator = new TargetCalculator(model, tuned.steady(), settings);
    actuator = new Actuator(limits, model.given().operatingInput());
    forecasts = new Forecasts(model, limits, tuned.constraints(), settings);
    observer = new Observer(estimator, actuator.last(), !settings.adaptsMargins());
  }

  /** Begins a step, if its arrays have the right lengths. */
  void beginStep(double[] measurement, double[] input) {
    Checks.length(
        noun.equals("state") ? "The state" : "The measurement",
        measurement.length,
        measurements(),
        noun);
    Checks.length("The input", input.length, inputs(), "input");
    brandNew = false;
  }

  /** Finds this step's target, under the loads that were just estimated. */
  void updateTarget() {
    if (revised || forecasts.boundsHaveMoved() || forecasts.isPreview() || space.loads() > 0) {
      calculator.follow(forecasts, 0, estimator.loads());
    }
    revised = false;
  }

  @Override
  public void setApplied(double[] input) {
    Checks.length("The applied input", input.length, inputs(), "input");
    brandNew = false;
    actuator.override(input);
    observer.applied(actuator.last(), input);
  }

  @Override
  public void reset() {
    observer.reset(actuator.last());
    actuator.reset();
  }

  /** Tells whether {@link #renew} could undo any steps that were taken now. */
  boolean isBrandNew() {
    return brandNew && !forecasts.isPreview();
  }

  /** Undoes all steps, and all that it was told of inputs and states. */
  void renew() {
    reset();
    actuator.renew();
    observer.renew(actuator.last());
    calculator.follow(forecasts, 0, estimator.loads());
    revised = true;

    brandNew = true;
  }

  @Override
  public void resetToState(double[] state) {
    Checks.length("The estimate", state.length, states(), "state");
    Checks.require(Vec.isFinite(state), "The estimate must hold finite numbers only.");
    reset();
    brandNew = false;
    estimator.declare(state);
  }

  @Override
  public void resetToRest(double[] input) {
    Checks.length("The applied input", input.length, inputs(), "input");
    Checks.require(Vec.isFinite(input), "The applied input must hold finite numbers only.");
    reset();
    setApplied(input);
    estimator.declareRest(input);
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    forecasts.setSetpoint(setpoint);
    calculator.setSetpoint(setpoint);
  }

  @Override
  public void previewSetpoints(double[][] rows) {
    forecasts.setSetpoints(rows);
    prepareForForecast();
  }

  @Override
  public void setDisturbance(double[] values) {
    forecasts.setDisturbance(values);
    revised = true;
  }

  @Override
  public void previewDisturbances(double[][] rows) {
    forecasts.setDisturbances(rows);
    prepareForForecast();
  }

  @Override
  public void setStateLimits(double[][] min, double[][] max) {
    forecasts.setLimits(false, min, max);
    prepareForForecast();
  }

  @Override
  public void setOutputLimits(double[][] min, double[][] max) {
    forecasts.setLimits(true, min, max);
    prepareForForecast();
  }

  @Override
  public void setInputLimits(double[][] min, double[][] max) {
    forecasts.setInputLimits(min, max);
    prepareForForecast();
  }

  @Override
  public void previewPrices(double[][] rows) {
    forecasts.setPrices(rows);
    prepareForForecast();
  }

  @Override
  public void setZone(double[] min, double[] max) {
    forecasts.setZone(min, max);
    revised = true;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Only the same tube object is known to be the same proof.
  public void takeOver(Controller running) {
    if (!(running instanceof FeedbackController other)
        || other.getClass() != getClass()
        || other == this) {
      throw new InvalidProblemException(
          "A controller can take over only from another one of its own type.");
    }
    Checks.require(
        other.inputs() == inputs()
            && other.outputs() == outputs()
            && other.disturbances() == disturbances()
            && Arrays.equals(other.sensed(), sensed())
            && other.measurements() == measurements(),
        "A controller can take over only from one with the same inputs, outputs, sensors and"
            + " measured disturbances.");
    reset();
    forecasts.takeOver(other.forecasts);
    actuator.takeOver(other.actuator);
    prepareForForecast();
    brandNew = false;
    boolean sameTube = other.tuned.tube() == tuned.tube();
    if (sameTube) {
      observer.swapWith(other.observer);
      estimator = observer.estimator();
      other.estimator = other.observer.estimator();
    } else {
      observer.resume(other.observer, actuator.last(), other.tuned.model(), tuned.model());
    }
    resume(other, sameTube);
    other.reset();
  }

  private int[] sensed() {
    return tuned
        .model()
        .sensors()
        .map(sensors -> sensors.outputs(tuned.model().given()))
        .orElse(new int[0]);
  }

  /**
   * Takes over what only this type of controller has, once the estimate has been carried across.
   */
  void resume(FeedbackController other, boolean sameTube) {}

  /** Prepares for a new forecast, so that no step need allocate. */
  void prepareForForecast() {
    calculator.prepare(forecasts);
    revised = true;
  }

  @Override
  public int disturbances() {
    return space.loads() - space.unmeasured();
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
    if (revised) {
      double[] loads = estimator.loads().clone();
      forecasts.loads(0, loads);
      calculator.follow(forecasts, 0, loads);
    }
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
