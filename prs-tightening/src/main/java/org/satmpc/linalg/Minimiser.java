package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Limited-memory BFGS with a weak Wolfe line search, which copes with the kinks of a largest
 * eigenvalue (Lewis and Overton, 2013). It never leaves the region where the function is finite.
 */
public final class Minimiser {
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double CURVATURE = 0.9;
  private static final int MAX_TRIALS = 40;

  /** The search ends when this many iterations together gain less than the tolerance. */
  private static final int PATIENCE = 15;

  /** A function with its gradient. */
  @FunctionalInterface
  public interface Objective {
    /** Returns the value at x and, where it is finite, writes the gradient. */
    double evaluate(double[] x, double[] gradient);
  }

  private record Iterate(double[] x, double value, double[] gradient) {}

  private record Secant(double[] step, double[] change, double product) {}

  private final Objective objective;
  private final List<Secant> history = new ArrayList<>();
  private int evaluationsLeft;

  private Minimiser(Objective objective, int evaluations) {
    this.objective = objective;
    this.evaluationsLeft = evaluations;
  }

  /** Returns the best point found within a number of evaluations. */
  public static double[] minimise(
      Objective objective, double[] start, int evaluations, double tolerance) {
    return new Minimiser(objective, evaluations).run(start, tolerance);
  }

  private double[] run(double[] start, double tolerance) {
    int memory = Math.max(10, Math.min(150, 300_000 / Math.max(1, start.length)));
    Iterate current = at(start);
    double checkpoint = current.value;
    for (int i = 1; evaluationsLeft > 0 && Double.isFinite(current.value); i++) {
      Iterate from = current;
      Iterate to = lineSearch(from, direction(from.gradient));
      if (!(to.value < from.value)) {
        break;
      }
      double[] step = Vec.of(start.length, j -> to.x[j] - from.x[j]);
      double[] change = Vec.of(start.length, j -> to.gradient[j] - from.gradient[j]);
      double product = Vec.dot(step, change);
      if (product > 1e-12 * Vec.norm(step) * Vec.norm(change)) {
        history.add(new Secant(step, change, product));
      }
      if (history.size() > memory) {
        history.remove(0);
      }
      current = to;
      if (i % PATIENCE == 0) {
        if (checkpoint - current.value < tolerance) {
          break;
        }
        checkpoint = current.value;
      }
    }
    return current.x;
  }

  private Iterate at(double[] x) {
    evaluationsLeft--;
    double[] gradient = new double[x.length];
    double value = objective.evaluate(x, gradient);
    boolean usable = Double.isFinite(value) && Double.isFinite(Vec.norm(gradient));
    return new Iterate(x, usable ? value : Double.POSITIVE_INFINITY, gradient);
  }

  private double[] direction(double[] gradient) {
    double[] q = gradient.clone();
    double[] weights = new double[history.size()];
    for (int i = weights.length - 1; i >= 0; i--) {
      Secant secant = history.get(i);
      weights[i] = Vec.dot(secant.step, q) / secant.product;
      Vec.addScaled(-weights[i], secant.change, q);
    }
    double scale = initialScale(gradient);
    Arrays.setAll(q, i -> scale * q[i]);
    for (int i = 0; i < weights.length; i++) {
      Secant secant = history.get(i);
      Vec.addScaled(weights[i] - Vec.dot(secant.change, q) / secant.product, secant.step, q);
    }
    return Vec.of(q.length, i -> -q[i]);
  }

  private double initialScale(double[] gradient) {
    if (history.isEmpty()) {
      return 0.1 / Math.max(Vec.norm(gradient), 1e-12);
    }
    Secant last = history.get(history.size() - 1);
    return Vec.norm(last.step) / Vec.norm(last.change);
  }

  private Iterate lineSearch(Iterate from, double[] direction) {
    double slope = Vec.dot(from.gradient, direction);
    Iterate best = from;
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double length = Math.min(1, 2 / Vec.maxAbs(direction));
    for (int trial = 0; trial < MAX_TRIALS && slope < 0; trial++) {
      double[] x = from.x.clone();
      Vec.addScaled(length, direction, x);
      Iterate candidate = at(x);
      if (candidate.value > from.value + SUFFICIENT_DECREASE * length * slope) {
        high = length;
      } else if (Vec.dot(candidate.gradient, direction) < CURVATURE * slope) {
        low = length;
        best = candidate;
      } else {
        return candidate;
      }
      length = Double.isInfinite(high) ? 3 * length : low + (low == 0 ? 0.3 : 0.5) * (high - low);
    }
    return best;
  }
}
