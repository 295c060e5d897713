package org.satmpc.filter;

import java.util.Arrays;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * The covariance of a time-varying Kalman filter, kept as a square root so that a wide start and an
 * exact sensor cannot make it indefinite: Potter's update, and Householder's for the prediction. It
 * uses whichever sensors are present, and allocates nothing.
 */
public final class CovarianceRoot {
  private final int n;
  private final double[][] a;
  private final double[][] c;
  private final double[][] sensorNoise;
  private final double[][] noiseRoot;
  private final double[] unit;

  /** The covariance is Σ rowᵀ·row over the first n rows. The others are room for the prediction. */
  private final double[][] rows;

  /**
   * The present sensors' Cholesky factor, and their rows and innovations with the noise made white.
   */
  private final double[][] factor;

  private final double[][] whiteRows;
  private final double[] whiteInnovations;
  private final double[] misses;
  private final int[] present;

  /** The gain on each of those at the last correction, and their count. */
  private final double[][] gains;

  private int corrected;
  private final double[][] square;
  private final double[] along;
  private final double[] seen;
  private final double[] scratch;

  /** Prepares for a model whose sensors' noise is definite. */
  public CovarianceRoot(Observed model) {
    n = model.size();
    int sensors = model.sensors();
    a = model.a().toArray();
    c = model.c().toArray();
    sensorNoise = model.sensorNoise().toArray();
    noiseRoot = Spectrum.root(model.noise()).t().toArray();
    rows = new double[n + Math.max(1, noiseRoot.length)][n];
    unit = model.unit();
    factor = new double[sensors][sensors];
    whiteRows = new double[sensors][n];
    whiteInnovations = new double[sensors];
    misses = new double[sensors];
    present = new int[sensors];
    gains = new double[sensors][n];
    square = new double[n][n];
    along = new double[n];
    seen = new double[rows.length];
    scratch = new double[n];
  }

  /** Sets the covariance to factor²·Σ rowᵀ·row over n rows. */
  public void set(double[][] root, double factor) {
    for (int i = 0; i < n; i++) {
      Arrays.fill(rows[i], 0);
      Vec.addScaled(factor, root[i], rows[i]);
    }
  }

  /** P ← APAᵀ + W. */
  public void predict() {
    for (int i = 0; i < n; i++) {
      Vec.multiply(a, rows[i], scratch);
      Vec.copy(scratch, rows[i]);
    }
    for (int i = 0; i < noiseRoot.length; i++) {
      Vec.copy(noiseRoot[i], rows[n + i]);
    }
    for (int column = 0; column < n; column++) {
      reflect(column);
    }
  }

  /**
   * Covers an added error of up to ± a vector, however it depends on the error so far: P ← (1 + α)P
   * + (1 + 1/α)ddᵀ, with the α that keeps the trace least.
   */
  public void addBounded(double[] most) {
    double known = 0;
    double added = 0;
    for (int j = 0; j < n; j++) {
      added += (most[j] / unit[j]) * (most[j] / unit[j]);
      for (int i = 0; i < n; i++) {
        known += (rows[i][j] / unit[j]) * (rows[i][j] / unit[j]);
      }
    }
    if (added == 0) {
      return;
    }
    double alpha = Math.sqrt(added / Math.max(known, 1e-30 * added));
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        rows[i][j] *= Math.sqrt(1 + alpha);
      }
      rows[n][j] = Math.sqrt(1 + 1 / alpha) * most[j];
    }
    for (int column = 0; column < n; column++) {
      reflect(column);
    }
  }

  /** Returns the variance of one sensor's innovation. */
  public double innovationVariance(int sensor) {
    Vec.multiply(rows, c[sensor], seen);
    return sensorNoise[sensor][sensor] + Vec.dot(seen, seen, n);
  }

  /** Clears a column below the diagonal. */
  private void reflect(int column) {
    double sum = 0;
    for (int i = column; i < rows.length; i++) {
      sum += rows[i][column] * rows[i][column];
    }
    if (!(sum > Double.MIN_NORMAL)) {
      for (int i = column + 1; i < rows.length; i++) {
        rows[i][column] = 0;
      }
      return;
    }
    double[] top = rows[column];
    double length = Math.copySign(Math.sqrt(sum), top[column]);
    double head = top[column] + length;
    Arrays.fill(scratch, 0);
    Vec.addScaled(head, top, scratch);
    for (int i = column + 1; i < rows.length; i++) {
      Vec.addScaled(rows[i][column], rows[i], scratch);
    }
    for (int i = column + 1; i < rows.length; i++) {
      Vec.addScaled(-rows[i][column] / length / head, scratch, rows[i]);
      rows[i][column] = 0;
    }
    Vec.addScaled(-1 / length, scratch, top);
  }

  /**
   * Takes in the innovations that are finite, one after another.
   *
   * @param correction receives the change of the estimate
   * @param standard receives each innovation given those before it, over its deviation; or NaN
   * @param variances receives the variances of those
   */
  public void correct(
      double[] innovations, double[] correction, double[] standard, double[] variances) {
    Arrays.fill(correction, 0);
    Arrays.fill(standard, Double.NaN);
    int count = 0;
    for (int sensor = 0; sensor < innovations.length; sensor++) {
      if (Double.isFinite(innovations[sensor])) {
        present[count] = sensor;
        whiten(count, innovations[sensor]);
        double[] row = whiteRows[count];
        for (int i = 0; i < n; i++) {
          along[i] = Vec.dot(rows[i], row);
        }
        double variance = 1 + Vec.dot(along, along);
        double miss = whiteInnovations[count] - Vec.dot(row, correction);
        // scratch = Pcᵀ
        Arrays.fill(scratch, 0);
        Vec.addCombination(along, rows, n, scratch);
        Vec.addScaled(miss / variance, scratch, correction);
        Arrays.fill(gains[count], 0);
        Vec.addScaled(1 / variance, scratch, gains[count]);
        for (int i = 0; i < n; i++) {
          Vec.addScaled(-along[i] / (variance + Math.sqrt(variance)), scratch, rows[i]);
        }
        standard[sensor] = miss / Math.sqrt(variance);
        variances[sensor] = variance * factor[count][count] * factor[count][count];
        count++;
      }
    }
    corrected = count;
  }

  /** Writes the change that the last correction would have made for other innovations. */
  public void replay(double[] innovations, double[] correction) {
    Arrays.fill(correction, 0);
    for (int place = 0; place < corrected; place++) {
      whiteInnovations[place] =
          (innovations[present[place]] - Vec.dot(factor[place], whiteInnovations, place))
              / factor[place][place];
      misses[place] = whiteInnovations[place] - Vec.dot(whiteRows[place], correction);
      Vec.addScaled(misses[place], gains[place], correction);
    }
  }

  /**
   * Corrects as the last correction did, which is right once the covariance has converged and the
   * same sensors are present.
   */
  public void repeat(
      double[] innovations, double[] correction, double[] standard, double[] variances) {
    replay(innovations, correction);
    for (int place = 0; place < corrected; place++) {
      int sensor = present[place];
      standard[sensor] = misses[place] * factor[place][place] / Math.sqrt(variances[sensor]);
    }
  }

  /** Makes one more present sensor independent of those before it, with noise of variance 1. */
  private void whiten(int place, double innovation) {
    int sensor = present[place];
    double[] own = factor[place];
    double[] row = whiteRows[place];
    Vec.copy(c[sensor], row);
    double rest = innovation;
    for (int j = 0; j < place; j++) {
      own[j] = (sensorNoise[sensor][present[j]] - Vec.dot(own, factor[j], j)) / factor[j][j];
      Vec.addScaled(-own[j], whiteRows[j], row);
      rest -= own[j] * whiteInnovations[j];
    }
    own[place] = Math.sqrt(sensorNoise[sensor][sensor] - Vec.dot(own, own, place));
    for (int i = 0; i < n; i++) {
      row[i] /= own[place];
    }
    whiteInnovations[place] = rest / own[place];
  }

  /** Tells whether a bound less the covariance is positive definite. */
  public boolean isWithin(double[][] bound) {
    for (int i = 0; i < n; i++) {
      double[] row = square[i];
      Vec.copy(bound[i], row);
      for (int k = 0; k < n; k++) {
        Vec.addScaled(-rows[k][i], rows[k], row);
      }
      for (int j = 0; j < i; j++) {
        row[j] = (row[j] - Vec.dot(row, square[j], j)) / square[j][j];
      }
      row[i] = Math.sqrt(row[i] - Vec.dot(row, row, i));
      if (!(row[i] > 0)) {
        return false;
      }
    }
    return true;
  }
}
