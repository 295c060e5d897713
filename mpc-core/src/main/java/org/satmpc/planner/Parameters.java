package org.satmpc.planner;

import org.jspecify.annotations.Nullable;
import org.satmpc.preview.Forecasts;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;

/** All that one step's QP depends on. States and inputs are scaled deviations from the origin. */
final class Parameters {
  /** p = (χ₀, e). */
  final double[] values;

  final SteadyState origin;
  final Forecasts forecasts;

  /** What a running target adds to each single step's input; null if no integrator is free. */
  double @Nullable [] running;

  /** The targets ahead; null if the origin is the target throughout. */
  @Nullable TargetTrajectory trajectory;

  long age;

  /** Whether the estimate is beyond a real limit. */
  boolean limitIsBroken;

  /** Grows whenever the origin, the limits or the trajectory may have moved. */
  long revision;

  Parameters(Dynamics dynamics, SteadyState origin, Forecasts forecasts) {
    this.origin = origin;
    this.forecasts = forecasts;
    values = new double[dynamics.regulator().size() + dynamics.states()];
  }
}
