package org.satmpc.engine;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Risk;
import org.satmpc.solver.ActiveSetSolver;
import org.satmpc.tube.Tube;

/** Compares each measured error with the tube, and each nominal state with the tightened limits. */
final class TubeWatch {
  /** An error of this many ultimate margins is taken as proof that the noise model has failed. */
  private static final double WILD_MARGINS = 100;

  /** So is one of this many closed-loop swings, in any state. */
  private static final double WILD_SWINGS = 1e6;

  private final Blueprint blueprint;
  private final Corridor corridor;
  private final double[] wild;
  private final long[] exitsByFace;
  private final boolean joint;
  private long exits;
  private long steps;

  TubeWatch(Blueprint blueprint) {
    this.blueprint = blueprint;
    corridor = blueprint.model.corridor;
    Tube tube = blueprint.tube;
    Mat covariance =
        Mat.of(tube.noise().covariance())
            .scaleBoth(Vec.reciprocal(blueprint.model.plant.stateUnit()));
    wild =
        Vec.of(
            blueprint.stateRows.length,
            i -> {
              Corridor.Output limit = limit(i);
              double margin =
                  Math.max(limit.lowerMargin(Long.MAX_VALUE), limit.upperMargin(Long.MAX_VALUE))
                      / limit.scale();
              double[] row = blueprint.stateRows[i];
              // A margin can be 0, as for a quantile below rare kicks, so one step's noise is a
              // floor.
              return WILD_MARGINS
                  * Math.max(
                      Math.max(margin, 1e-8),
                      Math.sqrt(Math.max(0, Vec.dot(row, covariance.times(row)))));
            });
    exitsByFace = new long[2 * wild.length];
    joint = tube.limits().risk() == Risk.JOINT;
  }

  private Corridor.Output limit(int index) {
    return corridor.output(corridor.inputs + index);
  }

  void reset() {
    exits = 0;
    steps = 0;
    Arrays.fill(exitsByFace, 0);
  }

  /**
   * Tells whether an error is one that the noise model could have made, and counts it if covered.
   */
  boolean observe(double[] error, long age, boolean covered) {
    boolean plausible = true;
    boolean outside = false;
    for (int i = 0; i < wild.length; i++) {
      Corridor.Output limit = limit(i);
      double value = Vec.dot(blueprint.stateRows[i], error);
      plausible &= Math.abs(value) <= wild[i];
      double beyondRounding = (Math.abs(value) - ActiveSetSolver.TOLERANCE) * limit.scale();
      if (covered
          && Double.isFinite(value > 0 ? limit.max() : limit.min())
          && beyondRounding > (value > 0 ? limit.upperMargin(age) : limit.lowerMargin(age))) {
        exitsByFace[2 * i + (value > 0 ? 0 : 1)]++;
        outside = true;
      }
    }
    for (int i = 0; i < error.length; i++) {
      plausible &= Math.abs(error[i]) <= WILD_SWINGS * blueprint.model.spread[i];
    }
    steps += covered ? 1 : 0;
    exits += outside ? 1 : 0;
    return plausible;
  }

  /** Tells whether a nominal state keeps the margins of an age. The promise rests on this alone. */
  boolean admits(double[] z, long age, Bounds bounds) {
    for (int i = 0; i < wild.length; i++) {
      Corridor.Output limit = limit(i);
      double value =
          (bounds.atTarget(corridor.inputs + i) + Vec.dot(blueprint.stateRows[i], z))
              * limit.scale();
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
