package org.satmpc.design;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.linalg.Whitening;

/**
 * The ellipsoid that fits between some faces and is the least likely to be left: the least tr(PΣ)
 * with a_jP⁻¹a_jᵀ ≤ 1 for each row a_j. Where Σ = I, the conditions for a minimum give P = (Σ y_j
 * a_jᵀa_j)^½, and a multiplicative iteration finds the weights y.
 */
public final class FaceShape {
  /** The share of tr(PΣ) that goes to making P definite. */
  private static final double DEFINITE = 2e-3;

  private FaceShape() {}

  /**
   * Returns P, up to a factor, given a unit for each state. Empty if the covariance is of no use.
   */
  public static Optional<Mat> of(Mat rows, Mat covariance, double[] unit) {
    Mat scaled = covariance.scaleBoth(Vec.reciprocal(unit));
    // A state that has no variance gets a tiny one, and so a tiny margin.
    double[] floors = Vec.of(unit.length, i -> scaled.get(i, i) > 0 ? 0 : 1e-12 * scaled.maxAbs());
    return Whitening.of(scaled.plus(Mat.diagonal(floors)))
        .map(
            white ->
                white
                    .toWhite()
                    .around(forUnitCovariance(rows.scaleCols(unit).times(white.fromWhite()))))
        .filter(Starts::isUsable)
        .map(
            shape -> shape.times(1 / shape.maxAbs()).scaleBoth(Vec.reciprocal(unit)).symmetrised());
  }

  private static Mat forUnitCovariance(Mat rows) {
    int n = rows.cols();
    double[] norms = rows.rowNorms();
    double[] weights = Vec.of(norms.length, j -> Math.pow(norms[j] / Vec.maxAbs(norms), 2));
    Mat shape = Mat.identity(n);
    for (int left = n <= 40 ? 25 : 5; left > 0; left--) {
      Spectrum spectrum = Spectrum.of(rows.t().times(rows.scaleRows(weights)).symmetrised());
      double floor =
          DEFINITE / n * Arrays.stream(spectrum.values()).map(x -> Math.sqrt(Math.max(0, x))).sum();
      double[] roots = Vec.of(n, i -> Math.sqrt(Math.max(0, spectrum.values()[i])) + floor);
      double[] reach =
          rows.times(spectrum.vectors().t())
              .scaleCols(Vec.of(n, i -> 1 / Math.sqrt(roots[i])))
              .rowNorms();
      double furthest = Vec.maxAbs(reach);
      Arrays.setAll(weights, j -> weights[j] * Math.pow(reach[j] / furthest, 3));
      if (left == 1) {
        shape =
            spectrum
                .vectors()
                .t()
                .times(spectrum.vectors().scaleRows(roots))
                .times(1 / Vec.maxAbs(roots));
      }
    }
    return shape;
  }
}
