package org.satmpc.bound;

import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;

/**
 * What a tube has to promise.
 *
 * @param violation ε, for the ellipsoid and the faces that have none of their own
 * @param sharing how many faces share ε: all of those for joint risk, else 1
 * @param steps how long the promise lasts, or {@link #FOR_EVER}
 * @param widths for each face, the size against which its margin is compared with other faces'
 * @param own each face's own ε, or NaN; empty if none has one
 */
public record Promise(double violation, int sharing, int steps, double[] widths, double[] own) {
  public static final int FOR_EVER = Integer.MAX_VALUE;

  /** Analytic margins are listed up to this step at most; the ultimate margin covers the rest. */
  public static final int LISTED_STEPS = 1024;

  /** A list also ends once it is this close to its ultimate value. */
  static final double SETTLED = 1e-9;

  /** Returns a promise with one ε. */
  public Promise(double violation, int sharing, int steps, double[] widths) {
    this(violation, sharing, steps, widths, new double[0]);
  }

  public boolean forEver() {
    return steps == FOR_EVER;
  }

  /** Tells whether any face has an ε of its own. */
  public boolean isMixed() {
    return own.length > 0;
  }

  public boolean hasOwn(int face) {
    return isMixed() && !Double.isNaN(own[face]);
  }

  /** Returns the ε that a face is under, alone or with others. */
  public double violation(int face) {
    return hasOwn(face) ? own[face] : violation;
  }

  /** Returns how many faces share that. */
  public int sharing(int face) {
    return hasOwn(face) ? 1 : sharing;
  }

  /** Returns a face's share of it. */
  public double faceViolation(int face) {
    return violation(face) / sharing(face);
  }

  /** Returns the least such share. */
  public double faceViolation() {
    return IntStream.range(0, own.length)
        .mapToDouble(this::faceViolation)
        .min()
        .orElse(violation / sharing);
  }

  /** Returns the promise for an ellipsoid of another ε. */
  public Promise withViolation(double other) {
    return new Promise(other, sharing, steps, widths, own);
  }

  public Promise withSteps(int other) {
    return new Promise(violation, sharing, other, widths, own);
  }

  public Promise withWidths(double[] other) {
    return new Promise(violation, sharing, steps, other, own);
  }

  /** Returns the largest margin over width; infinite if a margin is not a number. */
  public double worst(double[] margins) {
    double worst =
        Vec.maxAbs(
            Vec.of(margins.length, j -> widths.length == 0 ? margins[j] : margins[j] / widths[j]));
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }
}
