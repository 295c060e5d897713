package org.satmpc.estimator;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Stepper;
import org.satmpc.preview.Forecasts;
import org.satmpc.supervisor.Reason;
import org.satmpc.tube.Tube;

/**
 * Turns measurements into the augmented state p and the loads, in the user's units. Past inputs are
 * known exactly, and are kept here. No call but the constructor allocates.
 */
public abstract class Estimator {
  final double[] state;
  final double[] loads;
  final Stepper stepper;
  final int plantStates;
  private final double[] operatingState;
  private final double[] next;

  Estimator(AugmentedModel model, Stepper stepper) {
    this.stepper = stepper;
    operatingState = model.operatingState();
    state = operatingState.clone();
    loads = new double[model.loads()];
    plantStates = model.space().plantStates();
    next = new double[state.length];
  }

  /** Returns a source of the estimators that a model needs. */
  public static Supplier<Estimator> prepare(ErrorModel errors, Tube tube) {
    AugmentedModel model = errors.model();
    Stepper stepper = new Stepper(model.space());
    return errors
        .filter()
        .map(filter -> KalmanFilter.prepare(model, stepper, filter, tube))
        .orElse(() -> new MeasuredState(model, stepper));
  }

  /** Returns the length of a measurement. */
  public abstract int measurements();

  /** Takes in this step's measurement, and tells whether there is a state to control from. */
  public abstract boolean correct(double[] measurement);

  /** Says why the estimate's error is not the one that the tube was made for; null if it is. */
  abstract @Nullable Reason doubt(boolean heedsAlarm);

  /**
   * Notes that an input's or a measured disturbance's last value is not known, or all its past
   * ones.
   */
  void markUnknown(int signal, boolean lasting) {}

  /** Takes all past values as known. */
  void forgetDoubts() {}

  /**
   * Writes the change that other innovations would make, as at the last correction or at a steady
   * one.
   */
  public abstract void correction(double[] innovations, boolean steadily, double[] change);

  /** Names the range of each coming innovation that is no cause for alarm. The arrays are kept. */
  public void allowFor(double[] least, double[] most) {}

  /** Tells whether the estimate has not yet come from a reading since a reset. */
  public abstract boolean isStarting();

  /** Tells whether it is a state that the user gave for the coming step. */
  public boolean isDeclared() {
    return false;
  }

  /** Moves on by one step under the input that was applied. */
  public void predict(double[] input) {
    Arrays.fill(next, 0);
    stepper.addStep(state, input, loads, next);
    Vec.copy(next, state);
  }

  /** Forgets the state and the disturbances. */
  public void reset() {}

  /** Forgets the past inputs and the measured disturbances too. */
  public void renew() {
    reset();
    Vec.copy(operatingState, state);
    Arrays.fill(loads, 0);
  }

  /** After a reset, notes an input that has been applied for a long time. */
  public void hold(double[] input) {
    stepper.space().hold(input, state);
  }

  /** Takes the measured disturbances of this step. */
  public void measure(Forecasts forecasts) {
    forecasts.loads(0, loads);
  }

  /** At the first step after {@link #hold}, takes those to have lasted as long as the input. */
  public void begin(double[] input) {
    stepper.space().holdLoads(loads, state);
    hold(input);
  }

  /** Returns for how many steps an input or a disturbance that was not known stays in the lines. */
  public int memory() {
    return stepper.space().longestLine() + 1;
  }

  /** After a reset, takes the plant's state as known, with no unmeasured disturbance. */
  public void declare(double[] plantState) {}

  /** Does the same for the steady state under an input. An integrator's level stays open. */
  public void declareRest(double[] input) {}

  /** Takes the state and the loads as an estimate that another model has given. */
  abstract void resume();

  /** Returns p itself. It must not be changed. */
  public double[] state() {
    return state;
  }

  /** Returns the loads themselves, likewise. */
  public double[] loads() {
    return loads;
  }
}
