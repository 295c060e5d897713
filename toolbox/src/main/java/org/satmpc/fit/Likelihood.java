package org.satmpc.fit;

import java.util.Arrays;
import java.util.function.Function;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * Maximises the likelihood of some variances by Fisher scoring, and profiles it. It is immutable.
 */
final class Likelihood {
  private static final int MOST_ITERATIONS = 100;
  private static final int SWEEPS = 2000;
  private static final double SETTLED = 2e-3;

  /** One iteration leaves at least this share of a variance, so that all stay positive. */
  private static final double KEPT = 0.02;

  private final Function<double[], Innovations> filter;

  /**
   * A maximum.
   *
   * @param scales the change of each variance that would just show, with the others held
   */
  record Peak(double[] variances, double cost, double[] scales) {}

  /** The end of an interval, with the likeliest variances there. */
  record End(double value, double[] variances) {}

  Likelihood(Function<double[], Innovations> filter) {
    this.filter = filter;
  }

  /** Climbs from a start, with one variance held, or none for −1. */
  Peak climb(double[] start, double[] firstScales, int held) {
    double[] at = start;
    double[] scales = firstScales.clone();
    Innovations here = filter.apply(at);
    double cost = here.cost();
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      double[] step = scoringStep(at, here, scales, held);
      double before = cost;
      for (double share = 1; share > 1e-3 && cost == before; share /= 3) {
        double[] trial = at.clone();
        Vec.addScaled(share, step, trial);
        Innovations there = filter.apply(trial);
        if (there.cost() < cost) {
          at = trial;
          here = there;
          cost = there.cost();
        }
      }
      if (!(before - cost > SETTLED)) {
        break;
      }
    }
    return new Peak(at, cost, scales);
  }

  /** Minimises the quadratic model of the cost within the bounds, and renews the scales. */
  private double[] scoringStep(double[] at, Innovations here, double[] scales, int held) {
    int count = at.length;
    int length = here.standard().length;
    // The information is the Gram matrix of these rows, and the gradient their product with the
    // residuals.
    double[][] rows = new double[count][2 * length];
    double[] gradient = new double[count];
    for (int j = 0; j < count; j++) {
      if (j == held) {
        continue;
      }
      double[] moved = at.clone();
      double change = 1e-4 * Math.max(at[j], Math.min(scales[j], 1e4 * at[j]));
      moved[j] += change;
      Innovations there = filter.apply(moved);
      for (int i = 0; i < length; i++) {
        double z = here.standard()[i];
        if (!Double.isNaN(z)) {
          double ratio = there.variances()[i] / here.variances()[i];
          rows[j][i] = Math.log(ratio) / change / Math.sqrt(2);
          rows[j][length + i] = (there.standard()[i] * Math.sqrt(ratio) - z) / change;
          gradient[j] += rows[j][i] * (1 - z * z) / Math.sqrt(2) + rows[j][length + i] * z;
        }
      }
    }
    double[][] information = Mat.of(rows).outer().toArray();
    double[] step = new double[count];
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int j = 0; j < count; j++) {
        if (information[j][j] > 0) {
          scales[j] = 1 / Math.sqrt(information[j][j]);
          step[j] =
              Math.max(
                  (KEPT - 1) * at[j],
                  step[j] - (gradient[j] + Vec.dot(information[j], step)) / information[j][j]);
        }
      }
    }
    return step;
  }

  /**
   * Returns the end of one variance's interval, where the root of twice the profile's drop reaches
   * a level.
   */
  End end(Peak peak, int which, boolean upper, double level) {
    double centre = Math.sqrt(peak.variances()[which]);
    double first = Math.sqrt(peak.variances()[which] + 1.5 * level * peak.scales()[which]) - centre;
    double farthest = upper ? 1e6 * first : 0.999 * centre;
    double inside = 0;
    double insideRoot = 0;
    double outside = Double.NaN;
    double outsideRoot = 0;
    double distance = Math.min(first, upper ? first : 0.7 * centre);
    Peak last = peak;
    for (int trial = 0; trial < 30; trial++) {
      double[] start = last.variances().clone();
      // A variance that had vanished may be needed again.
      Arrays.setAll(start, j -> Math.max(start[j], 0.01 * peak.scales()[j]));
      start[which] = Math.pow(centre + (upper ? distance : -distance), 2);
      last = climb(start, peak.scales(), which);
      double root = Math.sqrt(2 * Math.max(0, last.cost() - peak.cost()));
      if (Math.abs(root - level) < 0.03) {
        return new End(start[which], last.variances());
      }
      if (root < level && distance >= farthest) {
        return new End(upper ? Double.POSITIVE_INFINITY : 0, last.variances());
      }
      if (root < level) {
        inside = distance;
        insideRoot = root;
      } else {
        outside = distance;
        outsideRoot = root;
      }
      distance =
          Double.isNaN(outside)
              ? Math.min(farthest, inside * Math.min(4, level / insideRoot))
              : inside
                  + (outside - inside)
                      * Vec.clamp((level - insideRoot) / (outsideRoot - insideRoot), 0.1, 0.9);
    }
    return new End(last.variances()[which], last.variances());
  }
}
