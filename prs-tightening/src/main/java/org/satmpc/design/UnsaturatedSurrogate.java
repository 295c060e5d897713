package org.satmpc.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.bound.Normal;
import org.satmpc.bound.Promise;
import org.satmpc.bound.SoftMax;

/** The Gaussian bound that charges any saturation to ε: log(max σ · Q⁻¹((ε − p)/F)). */
record UnsaturatedSurrogate(Promise promise) implements Surrogate {
  /** Past this share of ε spent on saturation, a ramp replaces the bound, which soon ends. */
  private static final double SPENT = 0.9;

  @Override
  public double evaluate(Sensitivities candidate) {
    int m = candidate.system.guardCount();
    Sensitivities.Terms deviations = candidate.deviations(promise.steps());
    double[] s = deviations.values();
    double[] headroom = candidate.system.room();
    double chance =
        Double.MIN_NORMAL
            + IntStream.range(0, m)
                .mapToDouble(i -> Normal.saturationChance(s[i], headroom[i]))
                .sum();
    double logChance = Math.log(chance * promise.steps());
    double value = logQuantile(logChance);
    double byChance = Surrogate.slope(this::logQuantile, logChance, value, 1) / chance;
    SoftMax worst = Surrogate.worstLog(Arrays.copyOfRange(s, m, s.length), candidate);
    double[] slopes = new double[s.length];
    System.arraycopy(worst.weights(), 0, slopes, m, s.length - m);
    for (int i = 0; i < m; i++) {
      if (s[i] > 0) {
        double z = headroom[i] / s[i];
        // The chance flattens out for large gains, so a last term keeps pushing them down.
        double overload = Math.max(0, 1 / z - 1);
        value += Math.log1p(overload);
        slopes[i] = byChance * 2 * Normal.density(z) * z / s[i] + (overload > 0 ? 1 / s[i] : 0);
      }
    }
    deviations.derivative().accept(slopes);
    return value + worst.value();
  }

  private double logQuantile(double logChance) {
    double edge = Math.log(SPENT * promise.violation());
    double left = promise.violation() - Math.exp(logChance < edge ? logChance : edge);
    return Math.log(Normal.quantile(left / promise.sharing()) + 1e-3)
        + 10 * Math.max(0, logChance - edge);
  }

  @Override
  public boolean usesShape() {
    return false;
  }
}
