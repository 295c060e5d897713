package org.satmpc.estimator;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Stepper;
import org.satmpc.supervisor.Reason;

/** The estimator of a plant whose whole state is measured: x̂ = x. */
final class MeasuredState extends Estimator {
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
    boolean usable = Vec.isFinite(measurement);
    if (usable) {
      Vec.copy(measurement, state);
    }
    return usable;
  }

  @Override
  @Nullable Reason doubt(boolean heedsAlarm) {
    return null;
  }
}
