package org.satmpc.chain;

import org.satmpc.linalg.Vec;

/**
 * Enlarges a shape Q until Q ⪰ aᵀa for each of some rows a, by one term of rank one for each.
 *
 * <p>For any u with uᵀQu &lt; 1, the Cauchy–Schwarz inequality gives Q + ddᵀ/(1 − uᵀQu) ⪰ aᵀa,
 * where d = aᵀ − Qu. The added trace is least for u = (Q + λI)⁻¹aᵀ, with λ that trace itself; the
 * term is then the positive part of aᵀa − Q. Here u is the best multiple of that vector for a
 * guessed λ, the shift, so that one factor serves all rows. A poor guess costs tightness only.
 */
final class Cover {
  /** The least shift relative to tr Q, and the least 1 − uᵀQu, that rounding leaves a meaning. */
  private static final double LEAST_SHIFT = 1e-11;

  private static final double LEAST_GAP = 1e-6;

  /** A larger multiple would magnify the rounding of a Qw that nearly vanishes. */
  private static final double MOST_MULTIPLE = 4;

  /** Q and uᵀQu are rounded up by this share of their terms. */
  private static final double ROUNDING = 1e-14;

  private final int n;

  /** The upper Cholesky factor of Q + λI. */
  private final double[][] factor;

  private final double[] w;
  private final double[] d;
  private double shift;

  Cover(int size) {
    n = size;
    factor = new double[n][n];
    w = new double[n];
    d = new double[n];
  }

  /** Prepares for a shape and a shift. If the shape is not finite, the results are not. */
  void start(double[][] shape, double trace, double wanted) {
    shift = Math.max(wanted, LEAST_SHIFT * trace);
    for (int i = 0; i < n; i++) {
      double[] row = factor[i];
      shape[i][i] += ROUNDING * trace;
      Vec.copy(shape[i], row);
      row[i] += shift;
      for (int k = 0; k < i; k++) {
        subtract(factor[k][i], factor[k], row, i);
      }
      double inverse = 1 / Math.sqrt(row[i]);
      for (int j = i; j < n; j++) {
        row[j] *= inverse;
      }
    }
  }

  private static void subtract(double multiple, double[] from, double[] to, int first) {
    for (int j = first; j < to.length; j++) {
      to[j] -= multiple * from[j];
    }
  }

  /** Covers the row size·direction, for a unit direction, and returns the trace that this adds. */
  double add(double[][] shape, double[] direction, double size, boolean last) {
    solve(direction, size);
    double square = size * size;
    double aw = size * Vec.dot(direction, w);
    double ww = Vec.dot(w, w);
    // With q = Qw = a − λw, the multiple c minimises ‖a − cq‖²/(1 − c²wᵀq).
    double wq = Math.max(0, aw - shift * ww) + ROUNDING * aw;
    double aq = 1 - shift * aw / square;
    double sum = aq - shift * wq / square + wq;
    double c =
        aq > 0 && sum > 0
            ? 2 * aq / (sum + Math.sqrt(Math.max(0, sum * sum - 4 * aq * aq * wq)))
            : 0;
    c = Math.min(Math.min(c, MOST_MULTIPLE), Math.sqrt((1 - LEAST_GAP) / wq));
    double scale = 1 / Math.sqrt(1 - c * c * wq);
    for (int i = 0; i < n; i++) {
      d[i] = scale * ((1 - c) * size * direction[i] + c * shift * w[i]);
    }
    for (int i = 0; i < n; i++) {
      Vec.addScaled(d[i], d, shape[i]);
    }
    double added = Vec.dot(d, d);
    if (!last) {
      updateFactor();
    }
    return added;
  }

  /** Sets w = (Q + λI)⁻¹a. */
  private void solve(double[] direction, double size) {
    for (int i = 0; i < n; i++) {
      w[i] = size * direction[i];
    }
    for (int i = 0; i < n; i++) {
      w[i] /= factor[i][i];
      subtract(w[i], factor[i], w, i + 1);
    }
    for (int i = n - 1; i >= 0; i--) {
      double[] row = factor[i];
      double even = w[i];
      double odd = 0;
      int j = i + 1;
      for (; j < n - 1; j += 2) {
        even -= row[j] * w[j];
        odd -= row[j + 1] * w[j + 1];
      }
      w[i] = (even + odd - (j < n ? row[j] * w[j] : 0)) / row[i];
    }
  }

  /** Adds ddᵀ to the factored matrix by Givens rotations, using d up. */
  private void updateFactor() {
    for (int i = 0; i < n; i++) {
      double[] row = factor[i];
      double length = Math.sqrt(row[i] * row[i] + d[i] * d[i]);
      rotate(row[i] / length, d[i] / length, row, d, i);
    }
  }

  private static void rotate(double cosine, double sine, double[] x, double[] y, int first) {
    for (int j = first; j < x.length; j++) {
      double kept = x[j];
      x[j] = cosine * kept + sine * y[j];
      y[j] = cosine * y[j] - sine * kept;
    }
  }
}
