package org.satmpc.estimator;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Stepper;
import org.satmpc.supervisor.Reason;

/** The estimator of a plant whose whole state is measured: x̂ = x. */
final class MeasuredState extends Estimator {
  private boolean starting = true;
  private boolean usable;

  MeasuredState(AugmentedModel model, Stepper stepper) {
    super(model, stepper);
  }

  @Override
  public int measurements() {
    return plantStates;
  }

  @Override
  public void predict(double[] input) {
    if (state.length > plantStates) {
      super.predict(input);
    }
  }

  @Override
  public boolean correct(double[] measurement) {
    usable = Vec.isFinite(measurement);
    if (usable) {
      Vec.copy(measurement, state);
      starting = false;
    }
    return usable;
  }

  @Override
  @Nullable Reason doubt(boolean heedsAlarm) {
    return null;
  }

  @Override
  public void reset() {
    starting = true;
  }

  @Override
  public boolean isStarting() {
    return starting;
  }

  @Override
  public void correction(double[] innovations, boolean steadily, double[] change) {
    for (int i = 0; i < change.length; i++) {
      change[i] = steadily || usable ? innovations[i] : 0;
    }
  }

  @Override
  void resume() {
    starting = false;
  }
}
