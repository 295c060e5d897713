package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;

/**
 * One controller's target: the admissible steady state nearest the set-point. Moving it allocates
 * only when the set of free entries changes.
 */
final class TargetCalculator {
  private static final double REACHED = 1e-6;

  private final Model model;
  private final double[] setpoint;
  private final double[] theta;
  private TargetQp projection;

  final SteadyState target;

  private record Snapshot(
      double[] state, double[] input, boolean reachesSetpoint, List<String> blockedBy)
      implements Target {
    @Override
    public String toString() {
      return "Target[state="
          + Arrays.toString(state)
          + ", input="
          + Arrays.toString(input)
          + ", reachesSetpoint="
          + reachesSetpoint
          + ", blockedBy="
          + blockedBy
          + "]";
    }
  }

  TargetCalculator(Model model) {
    this.model = model;
    setpoint = model.setpoint.clone();
    theta = new double[model.m];
    target = new SteadyState(model);
    projection = new TargetQp(model, setpoint);
    projection.solve(setpoint, theta);
    target.moveTo(theta);
  }

  /** Follows a new set-point, and tells whether the target moved. */
  boolean moveTo(double[] next) {
    Checks.length("The set-point", next.length, model.n, "state");
    if (Arrays.equals(next, setpoint)) {
      return false;
    }
    for (int i = 0; i < next.length; i++) {
      if (Double.isNaN(next[i]) != Double.isNaN(setpoint[i])) {
        projection = new TargetQp(model, next);
        break;
      }
    }
    Vec.copy(next, setpoint);
    projection.solve(setpoint, theta);
    return target.moveTo(theta);
  }

  Target snapshot() {
    double[] unit = model.plant.stateUnit();
    double[] state = target.state;
    boolean reached =
        IntStream.range(0, model.n)
            .noneMatch(
                i ->
                    Math.abs(setpoint[i] - state[i])
                        > REACHED * unit[i] + 1e-12 * Math.abs(state[i]));
    return new Snapshot(
        state.clone(),
        target.input.clone(),
        reached,
        reached ? List.of() : projection.activeLimits());
  }
}
