package org.satmpc.identify;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * The method of Levenberg and Marquardt, within bounds, for parameters of about unit size. It works
 * on the normal equations, since there are few parameters and very many residuals.
 */
final class LeastSquares {
  private static final double NUDGE = 1e-6;

  /** An iteration that gains less than this in twice the log-likelihood is the last. */
  private static final double SETTLED = 0.2;

  /** The residuals' blocks, within which they may be correlated. */
  private static final int BLOCKS = 15;

  private final UnaryOperator<double[]> residuals;
  private final double[] low;
  private final double[] high;

  /**
   * States a problem.
   *
   * @param residuals must be thread-safe. One that is not finite rules its parameters out
   * @param low the lower bounds; a parameter whose bounds are equal is held
   */
  LeastSquares(UnaryOperator<double[]> residuals, double[] low, double[] high) {
    this.residuals = residuals;
    this.low = low;
    this.high = high;
  }

  /** Returns the best parameters that it finds from a start. */
  double[] minimise(double[] start, int iterations) {
    double[] at = bounded(start);
    double[] errors = residuals.apply(at);
    double cost = Vec.dot(errors, errors);
    double damping = 1e-3;
    for (int iteration = 0; iteration < iterations && Double.isFinite(cost); iteration++) {
      double[][] jacobian = jacobian(at, errors);
      double[] gradient = new double[at.length];
      Vec.multiply(jacobian, errors, gradient);
      for (int i = 0; i < at.length; i++) {
        if (gradient[i] > 0 ? at[i] <= low[i] : at[i] >= high[i]) {
          jacobian[i] = new double[0];
          gradient[i] = 0;
        }
      }
      Mat information = gram(jacobian);
      double before = cost;
      for (; cost == before && damping < 1e6; damping *= 5) {
        double[] trial = at.clone();
        Vec.addScaled(
            -1, damped(information, damping).solve(Mat.column(gradient)).t().row(0), trial);
        double[] there = Vec.isFinite(trial) ? residuals.apply(bounded(trial)) : errors;
        if (Vec.dot(there, there) < cost) {
          at = bounded(trial);
          errors = there;
          cost = Vec.dot(there, there);
        }
      }
      damping = Math.max(1e-10, damping / 30);
      if (!(errors.length * Math.log(before / cost) > SETTLED)) {
        break;
      }
    }
    return at;
  }

  /**
   * Returns points near a minimum, each a share of the way to a draw of what the data leaves open.
   * Their covariance is the textbook's plus that of the blocks' gradients, which grows if the model
   * is only an approximation.
   */
  List<double[]> scatter(double[] at, int count, double share) {
    double[] errors = residuals.apply(at);
    double[][] jacobian = jacobian(at, errors);
    for (int i = 0; i < at.length; i++) {
      jacobian[i] = at[i] <= low[i] || at[i] >= high[i] ? new double[0] : jacobian[i];
    }
    Mat inverse = damped(gram(jacobian), 1e-9).inverse();
    double deviation = Math.sqrt(Vec.dot(errors, errors) / errors.length);
    RandomGenerator random = new SplittableRandom(1);
    List<double[]> points = new ArrayList<>();
    for (int draw = 0; draw < count; draw++) {
      double[] weights = Vec.of(BLOCKS, block -> random.nextGaussian());
      double[] noise =
          Vec.of(
              errors.length,
              k ->
                  deviation * random.nextGaussian()
                      + weights[(int) ((long) k * BLOCKS / errors.length)] * errors[k]);
      double[] gradient = new double[at.length];
      Vec.multiply(jacobian, noise, gradient);
      double[] point = at.clone();
      Vec.addScaled(share, inverse.times(gradient), point);
      points.add(bounded(point));
    }
    return points;
  }

  private double[] bounded(double[] point) {
    return Vec.of(point.length, i -> Vec.clamp(point[i], low[i], high[i]));
  }

  /** Returns a row for each parameter; an empty one if it cannot move. */
  private double[][] jacobian(double[] at, double[] errors) {
    return IntStream.range(0, at.length)
        .parallel()
        .mapToObj(
            i -> {
              if (low[i] == high[i]) {
                return new double[0];
              }
              double step = NUDGE * Math.max(1, Math.abs(at[i]));
              double[] moved = at.clone();
              moved[i] += step;
              double[] slope = residuals.apply(moved);
              for (int k = 0; k < slope.length; k++) {
                slope[k] = (slope[k] - errors[k]) / step;
              }
              return Vec.isFinite(slope) ? slope : new double[0];
            })
        .toArray(double[][]::new);
  }

  /** Returns the products of all pairs of rows. An empty row counts as zeros. */
  static Mat gram(double[][] rows) {
    Mat gram = Mat.zeros(rows.length, rows.length);
    IntStream.range(0, rows.length)
        .parallel()
        .forEach(
            i -> {
              for (int j = 0; j <= i; j++) {
                double product =
                    Vec.dot(rows[i], rows[j], Math.min(rows[i].length, rows[j].length));
                gram.set(i, j, product);
                gram.set(j, i, product);
              }
            });
    return gram;
  }

  /** Adds a share of the diagonal to itself, and a little more where that is next to nothing. */
  static Mat damped(Mat information, double share) {
    double least = 1e-6 * information.trace() / information.rows() + 1e-100;
    return information.plus(share, Mat.diagonal(information.diagonalEntries()).plusIdentity(least));
  }
}
