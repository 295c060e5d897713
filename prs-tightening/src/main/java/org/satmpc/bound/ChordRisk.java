package org.satmpc.bound;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.rootfinder.BrentSolver;

/**
 * The default Markov bound, with levels in units of τ:
 *
 * <pre>risk_k(r) = 1 − Π_{j&lt;k} (1 − 1/qⱼ),   q₀ = r,   qⱼ₊₁ = h⁻¹(qⱼ − 1),   h(q) = ρ(√q)².
 * </pre>
 *
 * Far along the sequence it advances in growing blocks, on a lower bound of q, which can only raise
 * the risk. So a promise of 10⁹ steps costs little more than one of 10⁴.
 */
public final class ChordRisk {
  /** The resolution for tubes: exact up to twice this many steps. */
  static final int FINE = 4096;

  private static final double LOG_LARGEST = Math.log(1e280);
  private static final double ROOT_ACCURACY = 1e-13;

  /** The sum stops once the bound on its remaining terms is this share of ε. */
  private static final double NEGLIGIBLE = 1e-12;

  private final Rates rates;
  private final int resolution;
  private final double saturatedGain;
  private final double pull;

  /** Prepares the bound. At step j, a block is j / resolution steps long. */
  public ChordRisk(Rates rates, int resolution) {
    this.rates = rates;
    this.resolution = resolution;
    this.saturatedGain = Math.sqrt(rates.lambda());
    this.pull = rates.saturatedPull() / Math.sqrt(rates.noiseTrace());
  }

  /** Returns the least r with risk ≤ ε at a step, rounded up; infinite if there is none. */
  public double radius(double violation, int steps) {
    if (rates.noiseTrace() == 0 || steps == 0) {
      return 0;
    }
    if (!Double.isFinite(rates.lambda() + rates.noiseTrace())
        || (steps == Promise.FOR_EVER && rates.lambda() >= 1)) {
      return Double.POSITIVE_INFINITY;
    }
    DoubleUnaryOperator excess =
        log -> risk(Math.exp(log), steps, violation * NEGLIGIBLE) - violation;
    // No bound beats the unsaturated loop's.
    double high =
        Math.min(LOG_LARGEST, Math.log(Rates.geometricSum(rates.linear(), steps) / violation));
    double low = high;
    for (double stride = 0.25; excess.applyAsDouble(high) > 0; stride *= 2) {
      if (high >= LOG_LARGEST) {
        return Double.POSITIVE_INFINITY;
      }
      low = high;
      high = Math.min(LOG_LARGEST, high + stride);
    }
    double root =
        low == high ? high : new BrentSolver(1e-15, ROOT_ACCURACY, 0).findRoot(excess, low, high);
    for (double nudge = ROOT_ACCURACY; root < high && excess.applyAsDouble(root) > 0; nudge *= 4) {
      root = Math.min(high, root + nudge);
    }
    return rates.noiseTrace() * Math.exp(root);
  }

  private double risk(double radius, int steps, double negligible) {
    double level = radius;
    double logSafe = 0;
    long end = steps == Promise.FOR_EVER ? Long.MAX_VALUE : steps;
    for (long j = 0; j < end; ) {
      // Above q* = 1/(1 − λ), all remaining terms add at most 1/((q − q*)(1 − λ)).
      double tailInverse = rates.lambda() < 1 ? level * (1 - rates.lambda()) - 1 : 0;
      if (tailInverse * negligible > 1 || Double.isInfinite(level)) {
        return -Math.expm1(logSafe) + (Double.isInfinite(level) ? 0 : 1 / tailInverse);
      }
      long block = Math.max(1, Math.min(j / resolution, end - j));
      double next = advance(level, block);
      double lowest = block == 1 ? level : Math.min(level, next);
      if (!(lowest > 1) || logSafe < -40) {
        return 1;
      }
      logSafe += block * Math.log1p(-1 / lowest);
      level = next;
      j += block;
    }
    return -Math.expm1(logSafe);
  }

  /** Returns h⁻¹(q − 1), where h⁻¹(y) = sup{q : h(q) ≤ y}. */
  private double previous(double level) {
    if (!(level > 1)) {
      return 0;
    }
    double saturated = (Math.sqrt(level - 1) + pull) / saturatedGain;
    return Math.min((level - 1) / rates.linear(), saturated * saturated);
  }

  /**
   * Returns a lower bound on the level a block later. The change per step is concave in the level,
   * so over an interval it is least at one end.
   */
  private double advance(double level, long block) {
    double next = previous(level);
    if (block == 1 || Double.isInfinite(next)) {
      return next;
    }
    double change = next - level;
    double far = level + (change >= 0 ? 1 : 2) * block * change;
    double least = Math.min(change, previous(far) - far);
    if (change >= 0) {
      return level + block * (least > 0 ? least : 0);
    }
    // Near a fixed point the changes are rounding noise, which must not read as a collapse.
    boolean contained = far > 1 && least >= 2 * change - 1e-15 * level;
    return contained ? level + block * least : 0;
  }
}
