package org.satmpc.engine;

import java.util.Arrays;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Risk;

/** Compares each measured error with the tube, and each nominal state with the tightened limits. */
final class TubeMonitor {

  private final Blueprint blueprint;
  private final TightenedConstraints corridor;

  private final long[] exitsByFace;
  private final boolean joint;
  private long exits;
  private long steps;

  TubeMonitor(Blueprint blueprint) {
    this.blueprint = blueprint;
    corridor = blueprint.model.corridor;
    exitsByFace = new long[2 * blueprint.stateRows.length];
    joint = blueprint.tube.limits().risk() == Risk.JOINT;
  }

  private TightenedConstraints.Output limit(int index) {
    return corridor.output(corridor.inputs + index);
  }

  void reset() {
    exits = 0;
    steps = 0;
    Arrays.fill(exitsByFace, 0);
  }

  /**
   * Tells whether an error is one to go on with, and counts it if the tube was meant to cover it.
   */
  boolean observe(double[] state, double[] error, RowBounds bounds, TubeClock anchor) {
    boolean plausible = !blueprint.wild.isWild(error);
    boolean outside = false;
    for (int i = 0; i < blueprint.stateRows.length; i++) {
      TightenedConstraints.Output limit = limit(i);
      double value = Vec.dot(blueprint.stateRows[i], error);
      double beyondRounding = (Math.abs(value) - ActiveSetSolver.TOLERANCE) * limit.scale();
      if (beyondRounding
          > (value > 0 ? limit.upperMargin(anchor.age()) : limit.lowerMargin(anchor.age()))) {
        double level = level(i, state, bounds);
        plausible &=
            !blueprint.wild.isWild(i, value, level < limit.min() || level > limit.max(), error);
        if (anchor.isHeld() && Double.isFinite(value > 0 ? limit.max() : limit.min())) {
          exitsByFace[2 * i + (value > 0 ? 0 : 1)]++;
          outside = true;
        }
      }
    }
    steps += anchor.isHeld() ? 1 : 0;
    exits += outside ? 1 : 0;
    return plausible;
  }

  /** Returns a limit's row times a state, in the user's units. */
  private double level(int index, double[] state, RowBounds bounds) {
    return (bounds.atOrigin(corridor.inputs + index) + Vec.dot(blueprint.stateRows[index], state))
        * limit(index).scale();
  }

  /** Tells whether a nominal state keeps the margins of an age. The promise rests on this alone. */
  boolean admits(double[] z, long age, RowBounds bounds) {
    for (int i = 0; i < blueprint.stateRows.length; i++) {
      TightenedConstraints.Output limit = limit(i);
      double value = level(i, z, bounds);
      if (!(value >= limit.min() + limit.lowerMargin(age)
          && value <= limit.max() - limit.upperMargin(age))) {
        return false;
      }
    }
    return true;
  }

  long steps() {
    return steps;
  }

  /** Counts exits in the sense that ε bounds: through any face, or through the worst one. */
  long exits() {
    return joint ? exits : Arrays.stream(exitsByFace).max().orElse(0);
  }
}
