package org.satmpc.linalg;

import java.util.Optional;

/**
 * Coordinates in which a covariance is the identity: x = fromWhite·y. They follow a change of
 * units. A singular covariance gets a floor.
 */
public record Whitening(Mat toWhite, Mat fromWhite) {
  private static final double FLOOR = 1e-8;

  /** Whitens a covariance. Empty if it is not finite. */
  public static Optional<Whitening> of(Mat covariance) {
    double[] units = Spectrum.units(covariance);
    double[] inverse = Vec.reciprocal(units);
    return covariance
        .scaleBoth(inverse)
        .plusIdentity(FLOOR)
        .cholesky()
        .map(
            root ->
                new Whitening(root.t().inverse().scaleCols(inverse), root.t().scaleRows(units)));
  }
}
