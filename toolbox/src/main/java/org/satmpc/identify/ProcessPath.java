package org.satmpc.identify;

import java.util.Optional;
import java.util.stream.DoubleStream;
import org.satmpc.model.Transfer;

/**
 * How one signal moves one output, in steps: gain·(lead·s + 1)·exp(−delay·s), over a lag, a pair of
 * lags and an integrator, as far as its shape has them.
 *
 * @param pair T in T²s² + 2·damping·Ts + 1
 * @param lead as a share of the pair's 2·damping·T; negative for an inverse response
 */
record ProcessPath(
    Shape shape, double gain, double delay, double lag, double pair, double damping, double lead) {
  static final ProcessPath NONE = new ProcessPath(Shape.NONE, 0, 0, 1, 1, 1, 0);

  /** The length of {@link #parameters}. */
  static final int SIZE = 6;

  /** An integrator of gain 1 takes this many steps to move by its input. */
  private static final double RAMP = 50;

  private static final double SHORTEST_LAG = 0.05;
  private static final double SWINGS = 0.8;

  /** The parts that a path has. */
  enum Shape {
    NONE(false, false, false, false),
    LAG(false, true, false, false),
    PAIR(false, false, true, false),
    PAIR_AND_LEAD(false, false, true, true),
    PAIR_AND_LAG(false, true, true, false),
    INTEGRATOR(true, false, false, false),
    INTEGRATOR_AND_LAG(true, true, false, false);

    final boolean integrates;
    final boolean hasLag;
    final boolean hasPair;
    final boolean hasLead;

    Shape(boolean integrates, boolean hasLag, boolean hasPair, boolean hasLead) {
      this.integrates = integrates;
      this.hasLag = hasLag;
      this.hasPair = hasPair;
      this.hasLead = hasLead;
    }

    int order() {
      return (integrates ? 1 : 0) + (hasLag ? 1 : 0) + (hasPair ? 2 : 0);
    }

    /** Tells which of the parameters it uses. */
    boolean[] uses() {
      return new boolean[] {this != NONE, this != NONE, hasLag, hasPair, hasPair, hasLead};
    }
  }

  static ProcessPath of(Shape shape, double[] parameters, int first) {
    return new ProcessPath(
        shape,
        parameters[first],
        parameters[first + 1],
        Math.exp(parameters[first + 2]),
        Math.exp(parameters[first + 3]),
        Math.exp(parameters[first + 4]),
        parameters[first + 5]);
  }

  double[] parameters() {
    return new double[] {gain, delay, Math.log(lag), Math.log(pair), Math.log(damping), lead};
  }

  static double[] lowerBounds() {
    return new ProcessPath(Shape.NONE, -1e4, 0, SHORTEST_LAG, SHORTEST_LAG, 0.01, -20).parameters();
  }

  /** A log cannot show a lag that is much longer than itself. */
  static double[] upperBounds(int rows) {
    return new ProcessPath(Shape.NONE, 1e4, longestDelay(rows), 2.0 * rows, rows, 30, 20)
        .parameters();
  }

  static int longestDelay(int rows) {
    return Math.min(150, rows / 4);
  }

  ProcessPath with(double otherGain, double otherDelay) {
    return new ProcessPath(shape, otherGain, otherDelay, lag, pair, damping, lead);
  }

  /**
   * Counts its parameters, for a log of some rows. An integrator counts as half a lag. What easily
   * fits chance counts for more: a long dead time, which is the best of many that were tried; a
   * swing; and a lead beside a slow lag, which looks like drift.
   */
  double size(int rows) {
    if (shape == Shape.NONE) {
      return 0;
    }
    boolean swings = shape.hasPair && damping < SWINGS;
    double ofLead = !shape.hasLead ? 0 : slowness() > rows / 8.0 && lead > 0 ? 3 : 1;
    return 2
        + Math.log10(1 + delay)
        + shape.order()
        - (shape.integrates ? 0.5 : 0)
        + (swings ? 1 : 0)
        + ofLead;
  }

  /** Returns the sum of its lags. */
  double slowness() {
    return (shape.hasLag ? lag : 0) + (shape.hasPair ? 2 * damping * pair : 0);
  }

  /** Returns the slope of an integrator's ramp. */
  double rate() {
    return shape.integrates ? gain / RAMP : 0;
  }

  /** Returns the time constants, the longest first, unless the path needs polynomials. */
  Optional<double[]> lags(double dt) {
    if (shape.integrates || shape.hasLead || (shape.hasPair && damping < 1)) {
      return Optional.empty();
    }
    double split = damping + Math.sqrt(damping * damping - 1);
    return Optional.of(
        DoubleStream.concat(
                shape.hasLag ? DoubleStream.of(lag) : DoubleStream.empty(),
                shape.hasPair ? DoubleStream.of(pair * split, pair / split) : DoubleStream.empty())
            .map(time -> -time * dt)
            .sorted()
            .map(time -> -time)
            .toArray());
  }

  /** Returns the numerator from the highest power down, for steps of some time. */
  double[] numerator(double dt) {
    double scale = shape.integrates ? rate() / dt : gain;
    return shape.hasLead
        ? new double[] {scale * lead * 2 * damping * pair * dt, scale}
        : new double[] {scale};
  }

  double[] denominator(double dt) {
    double[] product = shape.integrates ? new double[] {1, 0} : new double[] {1};
    product = shape.hasLag ? times(product, lag * dt, 1) : product;
    return shape.hasPair
        ? times(product, pair * pair * dt * dt, 2 * damping * pair * dt, 1)
        : product;
  }

  private static double[] times(double[] polynomial, double... factor) {
    double[] product = new double[polynomial.length + factor.length - 1];
    for (int i = 0; i < polynomial.length; i++) {
      for (int j = 0; j < factor.length; j++) {
        product[i + j] += polynomial[i] * factor[j];
      }
    }
    return product;
  }

  /** Returns the path in steps, with its gain multiplied by a unit. */
  Transfer transfer(double unit) {
    return shape == Shape.NONE
        ? Transfer.ZERO
        : Transfer.of(with(gain * unit, delay).numerator(1), denominator(1)).delayed(delay);
  }
}
