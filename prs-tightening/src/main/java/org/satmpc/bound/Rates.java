package org.satmpc.bound;

/**
 * The four numbers that the Markov bounds need.
 *
 * @param lambda λ, the contraction of eᵀPe at any saturation
 * @param linear λ_L, the contraction without saturation
 * @param linearRadius r_L, the level of eᵀPe below which no input saturates
 * @param noiseTrace τ = tr(PW)
 */
public record Rates(double lambda, double linear, double linearRadius, double noiseTrace) {
  /** Returns (√λ − √λ_L)√r_L: saturated feedback still pulls with its full headroom. */
  double saturatedPull() {
    return Double.isInfinite(linearRadius)
        ? linearRadius
        : (Math.sqrt(lambda) - Math.sqrt(linear)) * Math.sqrt(linearRadius);
  }

  /** Returns ρ(s), a bound on the P-norm of the error one noise-free step after the norm s. */
  public double afterOneStep(double norm) {
    return Math.max(Math.sqrt(linear) * norm, Math.sqrt(lambda) * norm - saturatedPull());
  }

  /** Returns the paper's effective rate λ̂. */
  public double effective() {
    return lambda < 1 && noiseTrace / (1 - lambda) < linearRadius ? balancedRate() : lambda;
  }

  /** Returns the smaller root of (μ − λ_L)(1 − μ) = τ(λ − λ_L)/r_L, or λ if there is none. */
  public double balancedRate() {
    double gap = 1 - linear;
    double product = noiseTrace * (lambda - linear) / linearRadius;
    double discriminant = gap * gap - 4 * product;
    return gap > 0 && discriminant >= 0
        ? linear + 2 * product / (gap + Math.sqrt(discriminant))
        : lambda;
  }

  /** Returns τ(1 − rateᵏ)/(1 − rate), the bound on E[eᵀPe] that a contraction rate gives. */
  public double meanLevel(double rate, int steps) {
    return noiseTrace == 0 ? 0 : noiseTrace * geometricSum(rate, steps);
  }

  /** Returns 1 + ratio + … over a number of terms, which may be {@link Promise#FOR_EVER}. */
  public static double geometricSum(double ratio, int terms) {
    if (terms == Promise.FOR_EVER) {
      return ratio < 1 ? 1 / (1 - ratio) : Double.POSITIVE_INFINITY;
    }
    return ratio == 1 || terms == 0 ? terms : Math.expm1(terms * Math.log(ratio)) / (ratio - 1);
  }
}
