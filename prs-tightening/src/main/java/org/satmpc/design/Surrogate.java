package org.satmpc.design;

import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.satmpc.bound.Promise;
import org.satmpc.bound.SoftMax;
import org.satmpc.linalg.Vec;

/** A smooth stand-in for the logarithm of the worst margin over room. */
interface Surrogate {
  /**
   * Returns the value at a candidate and, where it is finite, hands the candidate its derivatives.
   */
  double evaluate(Sensitivities candidate);

  /** Tells whether the value depends on P. */
  default boolean usesShape() {
    return true;
  }

  /** Returns a surrogate to minimise first, for when this one is infinite at every start. */
  default Optional<Surrogate> easier() {
    return Optional.empty();
  }

  /**
   * Returns a barrier that keeps λ clear of 1, for a promise that lasts for ever. Where saturation
   * is rare, λ hardly shows in the margins, and would else end so near 1 that rounding crosses it.
   */
  static double keepBelowOne(Sensitivities.Term lambda, Promise promise) {
    double gap = 1 - lambda.value();
    double depth = promise.forEver() ? Math.max(0, Math.log(1e-5 / gap)) : 0;
    if (depth > 0) {
      lambda.derivative().accept(2e-3 * depth / gap);
    }
    return 1e-3 * depth * depth;
  }

  /** Returns the soft maximum of log values, with its derivative by each value itself. */
  static SoftMax worstLog(double[] values, Sensitivities candidate) {
    SoftMax top =
        SoftMax.of(
            Vec.of(values.length, i -> Math.log(Math.max(values[i], 1e-100))),
            candidate.smoothing.logs());
    return new SoftMax(top.value(), Sensitivities.over(top.weights(), values));
  }

  /** Returns a derivative by a backward difference, with a step small beside the given scale. */
  static double slope(DoubleUnaryOperator function, double x, double value, double scale) {
    double below = x - 1e-6 * scale;
    return below < x ? (value - function.applyAsDouble(below)) / (x - below) : 0;
  }
}
