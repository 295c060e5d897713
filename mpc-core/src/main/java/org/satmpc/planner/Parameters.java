package org.satmpc.planner;

import org.jspecify.annotations.Nullable;
import org.satmpc.preview.MovingLimits;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;

/** All that one step's QP depends on. States and inputs are scaled deviations from the origin. */
final class Parameters {
  /** p = (χ₀, e). */
  final double[] values;

  final SteadyState origin;
  final MovingLimits limits;

  /** The targets ahead; null if the origin is the target throughout. */
  @Nullable TargetTrajectory trajectory;

  long age;

  /** Whether the estimate is beyond a real limit. */
  boolean limitIsBroken;

  /** Grows whenever the origin, the limits or the trajectory may have moved. */
  long revision;

  Parameters(Dynamics dynamics, SteadyState origin, MovingLimits limits) {
    this.origin = origin;
    this.limits = limits;
    values = new double[dynamics.regulator().size() + dynamics.states()];
  }
}
