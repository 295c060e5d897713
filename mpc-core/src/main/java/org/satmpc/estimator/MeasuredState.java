package org.satmpc.estimator;

import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;

/** The estimator of a plant whose whole state is measured: x̂ = x. */
public final class MeasuredState implements Estimator {
  private final double[] state;

  public MeasuredState(int states) {
    state = new double[states];
  }

  @Override
  public boolean correct(double[] measurement) {
    Checks.length("The state", measurement.length, state.length, "state");
    boolean usable = Vec.isFinite(measurement);
    if (usable) {
      Vec.copy(measurement, state);
    }
    return usable;
  }

  @Override
  public double[] state() {
    return state;
  }
}
