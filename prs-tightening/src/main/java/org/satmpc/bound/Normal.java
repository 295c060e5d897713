package org.satmpc.bound;

import org.apache.commons.statistics.distribution.NormalDistribution;

/** The standard normal law, and what the Gaussian tube derives from it. */
public final class Normal {
  private static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

  private Normal() {}

  public static double density(double z) {
    return STANDARD.density(z);
  }

  /** Returns Q(z), the upper tail. */
  public static double tail(double z) {
    return STANDARD.survivalProbability(z);
  }

  /** Returns Q⁻¹(p). */
  public static double quantile(double p) {
    return STANDARD.inverseSurvivalProbability(p);
  }

  /** Returns Pr{|sZ| &gt; headroom}. */
  public static double saturationChance(double s, double headroom) {
    return s == 0 ? 0 : 2 * tail(headroom / s);
  }

  /** Returns E[(|sZ| − headroom)₊]. */
  public static double meanExcess(double s, double headroom) {
    return s == 0 || Double.isInfinite(headroom)
        ? 0
        : Math.max(0, 2 * (s * density(headroom / s) - headroom * tail(headroom / s)));
  }

  /**
   * A division of a risk between the Gaussian part of the error and the drift that saturation adds.
   * Any division gives a valid margin.
   *
   * @param z the quantile of the Gaussian part
   * @param share the risk left to Markov's inequality on the drift
   */
  public record Split(double z, double share) {
    /** Finds the split that minimises σ·Q⁻¹(risk − share) + drift/share. */
    public static Split best(double sigma, double drift, double risk) {
      // At the optimum σ/φ(z) = drift/share²; the left side less the right rises with the share.
      double low = Math.log(1e-15);
      double high = Math.log1p(-1e-9);
      for (int i = 0; i < 24 && drift > 0; i++) {
        double middle = (low + high) / 2;
        double share = risk * Math.exp(middle);
        if (sigma * share * share < drift * density(quantile(risk - share))) {
          low = middle;
        } else {
          high = middle;
        }
      }
      double share = risk * Math.exp(low);
      return new Split(quantile(risk - share), share);
    }

    public double margin(double sigma, double drift) {
      return sigma * z + drift / share;
    }
  }
}
