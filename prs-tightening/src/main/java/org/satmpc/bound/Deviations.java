package org.satmpc.bound;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * The deviations of the guards and the faces without saturation, step by step. They do not depend
 * on the guards' room, so one table serves a search for the headroom.
 */
public final class Deviations {
  /** A response that has decayed by this factor adds nothing to a variance. */
  private static final double DECAYED = 1e-12;

  private static final double PEAK_WORK = 1e8;

  /** At steps 0, 1, …, and then for each block of later steps. */
  final List<Entry> listed = new ArrayList<>();

  final List<Entry> later = new ArrayList<>();

  /** Deviations that hold for some steps, which may be {@link Promise#FOR_EVER}. */
  record Entry(int steps, double[] guards, double[] faces) {}

  /** Tabulates a system in well scaled coordinates. Each entry covers all earlier steps too. */
  public Deviations(ErrorSystem system, int steps) {
    Mat closed = system.closed();
    Mat rows = system.guards().above(system.faces());
    double[] byNoise = new double[rows.rows()];
    double[] variances = new double[rows.rows()];
    Mat response = system.noise();
    Mat fromStart = system.start();
    for (int k = 0; k <= Math.min(steps, Promise.LISTED_STEPS); k++) {
      if (k > 0 && response.maxAbs() > DECAYED * system.noise().maxAbs()) {
        addVariances(rows, response, byNoise);
        response = closed.times(response);
      }
      double[] now = byNoise.clone();
      if (fromStart.maxAbs() > DECAYED * system.start().maxAbs()) {
        addVariances(rows, fromStart, now);
        fromStart = closed.times(fromStart);
      }
      Arrays.setAll(variances, i -> Math.max(variances[i], now[i]));
      listed.add(entry(system, 1, variances));
    }
    if (steps > Promise.LISTED_STEPS) {
      double[] leftOver =
          fromStart.maxAbs() > DECAYED * system.start().maxAbs()
              ? peaks(closed, rows, fromStart, steps)
              : new double[variances.length];
      addBlocks(
          system,
          steps,
          covariance -> {
            double[] own = rows.variances(covariance);
            return Vec.of(own.length, i -> Math.max(variances[i], own[i] + leftOver[i]));
          });
    }
  }

  /** Bounds the variances that a start leaves at any step: step by step, and then all at once. */
  private static double[] peaks(Mat closed, Mat rows, Mat start, int steps) {
    double[] peaks = new double[rows.rows()];
    Mat response = start;
    int followed = (int) Math.min(steps, PEAK_WORK / Math.pow(closed.rows() + 4, 2) / start.cols());
    for (int k = 0; k < followed && response.maxAbs() > 1e-6 * start.maxAbs(); k++) {
      double[] norms = rows.times(response).rowNorms();
      Arrays.setAll(peaks, i -> Math.max(peaks[i], norms[i] * norms[i]));
      response = closed.times(response);
    }
    double[] later =
        followed == steps ? new double[peaks.length] : laterPeaks(closed, rows, response, steps);
    return Vec.of(peaks.length, i -> Math.max(peaks[i], later[i]));
  }

  /**
   * Bounds each row's response y by ‖y_k‖² ≤ Σ‖y‖² and, if it decays, by Agmon's inequality ‖y_k‖²
   * ≤ 2·√(Σ‖y‖²·Σ‖y⁺ − y‖²). The first counts a slow mode once for every step that it lasts, and
   * the second is exact for it.
   */
  private static double[] laterPeaks(Mat closed, Mat rows, Mat start, int steps) {
    double[] sums =
        rows.variances(
            Lyapunov.partial(
                closed, start.outer(), steps == Promise.FOR_EVER ? Long.MAX_VALUE : steps));
    Mat values = Lyapunov.solve(closed, start.outer()).orElse(null);
    Mat changes = Lyapunov.solve(closed, closed.plusIdentity(-1).times(start).outer()).orElse(null);
    if (values == null || changes == null) {
      return sums;
    }
    double[] byValue = rows.variances(values);
    double[] byChange = rows.variances(changes);
    return Vec.of(sums.length, i -> Math.min(sums[i], 2 * Math.sqrt(byValue[i] * byChange[i])));
  }

  /** Each block is taken at the covariance of its end. */
  private void addBlocks(ErrorSystem system, int steps, Function<Mat, double[]> variances) {
    Mat closed = system.closed();
    Mat noise = system.noise().outer();
    if (steps == Promise.FOR_EVER) {
      later.add(
          entry(
              system,
              steps,
              variances.apply(Lyapunov.solve(closed, noise).orElse(noise.times(Double.NaN)))));
      return;
    }
    boolean settled = false;
    Mat covariance = Lyapunov.partial(closed, noise, Promise.LISTED_STEPS);
    for (long k = Promise.LISTED_STEPS; k < steps; ) {
      long end = settled ? steps : Math.min(2 * k, steps);
      Mat next = Lyapunov.partial(closed, noise, end);
      settled = !(next.minus(covariance).maxAbs() > 1e-12 * next.maxAbs());
      covariance = next;
      later.add(entry(system, (int) (end - k), variances.apply(covariance)));
      k = end;
    }
  }

  private static Entry entry(ErrorSystem system, int steps, double[] variances) {
    int guards = system.guardCount();
    return new Entry(
        steps,
        Vec.of(guards, r -> Math.sqrt(variances[r])),
        Vec.of(variances.length - guards, j -> Math.sqrt(variances[guards + j])));
  }

  /**
   * A row that the noise has not reached yet keeps an exact zero, not the rounding of its terms.
   */
  private static void addVariances(Mat rows, Mat response, double[] sums) {
    double[] norms = rows.times(response).rowNorms();
    double[] sizes = rows.rowNorms();
    double rounding = 2e-15 * response.norm();
    Arrays.setAll(sums, i -> sums[i] + (norms[i] <= rounding * sizes[i] ? 0 : norms[i] * norms[i]));
  }
}
