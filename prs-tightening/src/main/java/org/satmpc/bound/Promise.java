package org.satmpc.bound;

import org.satmpc.linalg.Vec;

/**
 * What a tube has to promise.
 *
 * @param violation ε
 * @param sharing how many faces share ε: all of them for joint risk, else 1
 * @param steps how long the promise lasts, or {@link #FOR_EVER}
 * @param widths for each face, the size against which its margin is compared with other faces'
 */
public record Promise(double violation, int sharing, int steps, double[] widths) {
  public static final int FOR_EVER = Integer.MAX_VALUE;

  /** Analytic margins are listed up to this step at most; the ultimate margin covers the rest. */
  public static final int LISTED_STEPS = 1024;

  /** A list also ends once it is this close to its ultimate value. */
  static final double SETTLED = 1e-9;

  public boolean forEver() {
    return steps == FOR_EVER;
  }

  /** Returns one face's share of ε. */
  public double faceViolation() {
    return violation / sharing;
  }

  public Promise withSteps(int other) {
    return new Promise(violation, sharing, other, widths);
  }

  public Promise withWidths(double[] other) {
    return new Promise(violation, sharing, steps, other);
  }

  /** Returns the largest margin over width; infinite if a margin is not a number. */
  public double worst(double[] margins) {
    double worst =
        Vec.maxAbs(
            Vec.of(margins.length, j -> widths.length == 0 ? margins[j] : margins[j] / widths[j]));
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }
}
