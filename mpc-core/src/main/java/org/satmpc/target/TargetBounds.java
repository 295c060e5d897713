package org.satmpc.target;

import java.util.Arrays;
import java.util.List;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.SteadyStates;
import org.satmpc.preview.Forecasts;
import org.satmpc.preview.InputLimits;

/** The bounds on the steady states' rows, under the limits and the zones of one stage. */
final class TargetBounds {
  /** A bound is kept within this share of its scale. */
  private static final double KEPT = Constraint.MARGIN / 100;

  private final SteadyStates steady;
  private final Constraint[] constraints;

  /** Each constraint's value at θ = 0 with no loads, over its scale. */
  private final double[] centre;

  private final double[] nextLower;
  private final double[] nextUpper;

  /** With no sides for the zones, unless those have been closed. */
  final double[] lower;

  final double[] upper;

  /** The zones' sides in the user's units. */
  final double[] zoneMin;

  final double[] zoneMax;

  TargetBounds(SteadyStates steady, int zones) {
    this.steady = steady;
    constraints = steady.constraints().toArray(Constraint[]::new);
    centre =
        Vec.of(
            constraints.length,
            i -> constraints[i].value(steady.centre(), new double[steady.perLoad().cols()]));
    lower = steady.lower().clone();
    upper = steady.upper().clone();
    nextLower = lower.clone();
    nextUpper = upper.clone();
    zoneMin = new double[zones];
    zoneMax = new double[zones];
  }

  /** Follows a stage, and tells whether anything has changed. */
  boolean follow(Forecasts forecasts, int stage) {
    Arrays.fill(nextLower, 0);
    Arrays.fill(nextUpper, 0);
    if (forecasts.limits().haveMoved()) {
      forecasts.limits().shifts(stage, false, nextLower, nextUpper);
    }
    Vec.addScaled(1, steady.lower(), nextLower);
    Vec.addScaled(1, steady.upper(), nextUpper);
    InputLimits inputs = forecasts.inputLimits();
    for (int i = 0; inputs.haveMoved() && i < steady.basis().cols(); i++) {
      double headroom = constraints[i].upperMargin(0);
      nextLower[i] = inputs.kept(i, stage, false, headroom) / constraints[i].scale() - centre[i];
      nextUpper[i] = inputs.kept(i, stage, true, headroom) / constraints[i].scale() - centre[i];
    }
    boolean changed = !Vec.same(nextLower, lower) || !Vec.same(nextUpper, upper);
    Vec.copy(nextLower, lower);
    Vec.copy(nextUpper, upper);
    for (int zone = 0; zone < zoneMin.length; zone++) {
      changed |=
          zoneMin[zone] != forecasts.zones().side(zone, false)
              || zoneMax[zone] != forecasts.zones().side(zone, true);
      zoneMin[zone] = forecasts.zones().side(zone, false);
      zoneMax[zone] = forecasts.zones().side(zone, true);
    }
    return changed;
  }

  /** Names the state limits whose margins a steady state does not keep. */
  List<String> unkept(SteadyState at) {
    return steady.names(
        Vec.of(
            constraints.length,
            i -> {
              double value = at.values()[i] - centre[i];
              double excess = value - Vec.clamp(value, lower[i], upper[i]);
              return constraints[i].isInput() || Math.abs(excess) < KEPT ? 0 : excess;
            }));
  }

  /** Returns a zone's output at a steady state, in the user's units. */
  double output(int zone, SteadyState at) {
    int row = constraints.length - zoneMin.length + zone;
    return at.values()[row] * constraints[row].scale();
  }

  /** Bounds each zone's row by that zone, widened to take in a steady state. */
  void closeZones(SteadyState at) {
    for (int zone = 0, row = constraints.length - zoneMin.length;
        zone < zoneMin.length;
        zone++, row++) {
      double scale = constraints[row].scale();
      lower[row] =
          Math.min(zoneMin[zone] / scale, at.values()[row] - ActiveSetSolver.TOLERANCE)
              - centre[row];
      upper[row] =
          Math.max(zoneMax[zone] / scale, at.values()[row] + ActiveSetSolver.TOLERANCE)
              - centre[row];
    }
  }

  void openZones() {
    Arrays.fill(lower, lower.length - zoneMin.length, lower.length, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, upper.length - zoneMin.length, upper.length, Double.POSITIVE_INFINITY);
  }
}
