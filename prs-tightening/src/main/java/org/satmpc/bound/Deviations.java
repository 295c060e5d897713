package org.satmpc.bound;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

  /** At steps 0, 1, …, and then for each block of later steps. */
  final List<Entry> listed = new ArrayList<>();

  final List<Entry> later = new ArrayList<>();

  /** Deviations that hold for some steps, which may be {@link Promise#FOR_EVER}. */
  record Entry(int steps, double[] guards, double[] faces) {}

  /** Tabulates a system in well scaled coordinates. */
  public Deviations(ErrorSystem system, int steps) {
    Mat closed = system.closed();
    Mat rows = system.guards().above(system.faces());
    double[] variances = new double[rows.rows()];
    Mat response = system.noise();
    double negligible = DECAYED * response.maxAbs();
    listed.add(entry(system, 1, variances));
    for (int k = 1; k <= Math.min(steps, Promise.LISTED_STEPS); k++) {
      if (response.maxAbs() > negligible) {
        addVariances(rows, response, variances);
        response = closed.times(response);
      }
      listed.add(entry(system, 1, variances));
    }
    Mat noise = system.noise().outer();
    if (steps == Promise.FOR_EVER) {
      later.add(
          entry(
              system,
              steps,
              rows.variances(Lyapunov.solve(closed, noise).orElse(noise.times(Double.NaN)))));
      return;
    }
    // Each block is taken at the covariance of its end.
    boolean settled = false;
    Mat covariance =
        steps > Promise.LISTED_STEPS
            ? Lyapunov.partial(closed, noise, Promise.LISTED_STEPS)
            : noise;
    for (long k = Promise.LISTED_STEPS; k < steps; ) {
      long end = settled ? steps : Math.min(2 * k, steps);
      Mat next = Lyapunov.partial(closed, noise, end);
      settled = !(next.minus(covariance).maxAbs() > 1e-12 * next.maxAbs());
      covariance = next;
      later.add(entry(system, (int) (end - k), rows.variances(covariance)));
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
