package org.satmpc.bound;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Minimiser;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * An upper bound on λ that enumerates no vertices. What channel i passes, φᵢ, satisfies φᵢ(Kᵢe −
 * φᵢ) ≥ 0. So for any diagonal T with S = 2T − BᵀB ≻ 0, in coordinates where P = I,
 *
 * <pre>‖Ae + Bφ‖² ≤ max over φ of ‖Ae + Bφ‖² + 2φᵀT(Ke − φ) = eᵀ(AᵀA + NᵀS⁻¹N)e,   N = BᵀA + TK.
 * </pre>
 *
 * @param spectrum that of AᵀA + NᵀS⁻¹N
 * @param worst the maximising φ, as a gain on e
 */
public record Multiplier(Spectrum spectrum, Mat worst) {
  /** Evaluates the bound for the diagonal of T. Empty unless S ≻ 0. */
  public static Optional<Multiplier> of(ErrorSystem system, double[] diagonal) {
    Mat s = Mat.diagonal(diagonal).times(2).minus(system.entry().t().outer());
    if (s.cholesky().isEmpty()) {
      return Optional.empty();
    }
    Mat n = system.entry().t().times(system.open()).plus(system.guards().scaleRows(diagonal));
    Mat worst = s.solve(n);
    return Optional.of(
        new Multiplier(
            Spectrum.of(system.open().t().outer().plus(n.t().times(worst)).symmetrised()), worst));
  }

  /** Returns Σ weightᵢ vᵢvᵢᵀ, the derivative of a soft largest eigenvalue by its matrix. */
  public static Mat sensitivity(Spectrum spectrum, double[] weights) {
    return spectrum.vectors().t().times(spectrum.vectors().scaleRows(weights));
  }

  /** Returns the derivative by each log Tᵢᵢ. */
  public double[] logGradient(ErrorSystem system, double[] diagonal, Mat sensitivity) {
    Mat product = worst.times(sensitivity).times(system.guards().minus(worst).t());
    return Vec.of(diagonal.length, i -> 2 * diagonal[i] * product.get(i, i));
  }

  /** Returns a diagonal with S ≻ 0, by diagonal dominance, at which the two terms of N balance. */
  public static double[] guess(ErrorSystem system) {
    Mat gram = system.entry().t().outer();
    double[] inputNorms = Spectrum.units(gram);
    double[] pull = system.entry().t().times(system.open()).rowNorms();
    double[] gainNorms = system.guards().rowNorms();
    return Vec.of(
        system.guardCount(),
        i -> {
          double square = inputNorms[i] * inputNorms[i];
          double coupling =
              inputNorms[i]
                  * Arrays.stream(
                          Vec.of(inputNorms.length, j -> Math.abs(gram.get(i, j)) / inputNorms[j]))
                      .sum();
          double balance = gainNorms[i] > 0 ? pull[i] / gainNorms[i] : 1e9 * square;
          return Math.max(Math.max(square, coupling), balance);
        });
  }

  /** Searches for the diagonal that gives the least bound. */
  public static double[] search(ErrorSystem system) {
    double[] logs = Arrays.stream(guess(system)).map(Math::log).toArray();
    int evaluations = (int) Vec.clamp(2e8 / Math.pow(system.size(), 3), 10, 200);
    for (double temperature : new double[] {1e-2, 1e-4, 1e-6}) {
      logs =
          Minimiser.minimise(
              (x, gradient) -> softBound(system, x, temperature, gradient),
              logs,
              evaluations,
              1e-9);
    }
    return Arrays.stream(logs).map(Math::exp).toArray();
  }

  private static double softBound(
      ErrorSystem system, double[] logs, double temperature, double[] gradient) {
    double[] diagonal = Arrays.stream(logs).map(Math::exp).toArray();
    Multiplier bound = of(system, diagonal).orElse(null);
    if (bound == null) {
      return Double.POSITIVE_INFINITY;
    }
    SoftMax top = SoftMax.of(bound.spectrum.values(), temperature);
    Vec.copy(
        bound.logGradient(system, diagonal, sensitivity(bound.spectrum, top.weights())), gradient);
    return top.value();
  }
}
