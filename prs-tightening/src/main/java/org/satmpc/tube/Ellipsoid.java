package org.satmpc.tube;

import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/** The set of errors with eᵀPe ≤ radius. */
public final class Ellipsoid {
  private final Mat shape;
  private final double radius;

  Ellipsoid(Mat shape, double radius) {
    this.shape = shape;
    this.radius = radius;
  }

  /** Returns a copy of P. */
  public double[][] shape() {
    return shape.toArray();
  }

  /** Returns the bound on eᵀPe. */
  public double radius() {
    return radius;
  }

  /**
   * Tells whether an error lies in the set.
   *
   * @param error e, the deviation from the nominal state, with an entry for each row of P, in the
   *     states' units
   */
  public boolean contains(double[] error) {
    Checks.length("The error", error.length, shape.rows(), "state");
    return Vec.dot(error, shape.times(error)) <= radius;
  }

  /**
   * Returns the largest direction·e over the set.
   *
   * @param direction a factor for each row of P; it is not normalised, so the result scales with it
   */
  public double support(double[] direction) {
    Checks.length("The direction", direction.length, shape.rows(), "state");
    double reach = Spectrum.reach(shape, Mat.column(direction).t())[0];
    return reach == 0 ? 0 : Math.sqrt(radius) * reach;
  }
}
