package org.satmpc.preview;

import java.util.Arrays;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;

/**
 * How far above and below its nominal value some model of a set puts each limited value: after the
 * last step, which is stage −1, and after each stage of the next plan. The last stage lasts.
 */
public final class Biases {
  /**
   * Plans keep this share of a margin further inside, for what the noise in the inputs does to a
   * bias.
   */
  private static final double CUSHION = 0.25;

  /** By stage from −1, side and constraint. None is negative. */
  private final double[][][] sizes;

  private final double[] cushions;

  /** Creates room for some stages; with none, there is no set and no bias. */
  Biases(Constraint[] constraints, int stages) {
    sizes = new double[stages + 1][2][constraints.length];
    cushions =
        Vec.of(
            constraints.length,
            i ->
                stages == 0
                    ? 0
                    : CUSHION
                        * Math.max(
                            constraints[i].lowerMargin(Long.MAX_VALUE),
                            constraints[i].upperMargin(Long.MAX_VALUE)));
  }

  public void clear(int stage) {
    Arrays.fill(sizes[stage + 1][0], 0);
    Arrays.fill(sizes[stage + 1][1], 0);
  }

  public void clearAll() {
    for (int stage = -1; stage < sizes.length - 1; stage++) {
      clear(stage);
    }
  }

  /** Takes over those of a controller with the same constraints, and any horizon. */
  public void takeOver(Biases other) {
    for (int stage = 0; stage < sizes.length; stage++) {
      double[][] theirs = other.sizes[Math.min(stage, other.sizes.length - 1)];
      Vec.copy(theirs[0], sizes[stage][0]);
      Vec.copy(theirs[1], sizes[stage][1]);
    }
  }

  /** Takes in one model's bias. One that is not a number counts as infinite. */
  public void cover(int stage, int constraint, double bias) {
    double[] side = sizes[stage + 1][bias > 0 ? 1 : 0];
    double size = Double.isNaN(bias) ? Double.POSITIVE_INFINITY : Math.abs(bias);
    side[constraint] = size > side[constraint] ? size : side[constraint];
  }

  /** Returns the bias towards one side after the last step. */
  public double last(int constraint, boolean upper) {
    return sizes[0][upper ? 1 : 0][constraint];
  }

  /** Returns what a target keeps from a limit. */
  double atRest(int constraint) {
    return cushions[constraint];
  }

  /** Returns what a plan keeps from one side. Its first stages could not restore the cushion. */
  double planned(int constraint, boolean upper, int stage) {
    int last = sizes.length - 1;
    return last == 0
        ? 0
        : sizes[Math.min(stage + 1, last)][upper ? 1 : 0][constraint]
            + cushions[constraint] * Math.min(1, 2.0 * stage / last);
  }
}
