package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;

/**
 * Predicts the outputs by states, and by a level for each output that takes up its drift:
 *
 * <pre>y = Cx + d + e,   x⁺ = Ax + Bu + Ke,   d⁺ = d + s + Gu + Le,   s⁺ = s + Me.</pre>
 *
 * Only an integrating output has a row of G and a slope s. M is diagonal.
 *
 * @param starts a row for each stretch, with its first x, d and s
 */
record StatePredictor(Mat a, Mat b, Mat c, Mat k, Mat g, Mat l, Mat m, Mat starts) {
  private List<Mat> parts() {
    return List.of(a, b, c, k, g, l, m, starts);
  }

  double[] parameters() {
    return parts().stream()
        .flatMap(part -> Arrays.stream(part.toArray()))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  StatePredictor withParameters(double[] all) {
    List<Mat> parts = new ArrayList<>();
    int first = 0;
    for (Mat part : parts()) {
      Mat other = Mat.zeros(part.rows(), part.cols());
      for (int i = 0; i < part.rows(); i++) {
        for (int j = 0; j < part.cols(); j++) {
          other.set(i, j, all[first++]);
        }
      }
      parts.add(other);
    }
    return new StatePredictor(
        parts.get(0),
        parts.get(1),
        parts.get(2),
        parts.get(3),
        parts.get(4),
        parts.get(5),
        parts.get(6),
        parts.get(7));
  }

  /** Returns 1 for each parameter that may move, and 0 for the others. */
  double[] free(boolean[] integrating) {
    double[] ramps = Vec.of(integrating.length, i -> integrating[i] ? 1 : 0);
    UnaryOperator<Mat> ones = part -> part.map(entry -> 1);
    return new StatePredictor(
            ones.apply(a),
            ones.apply(b),
            ones.apply(c),
            ones.apply(k),
            ones.apply(g).scaleRows(ramps),
            ones.apply(l),
            Mat.column(ramps),
            ones.apply(starts).scaleCols(Vec.join(Vec.filled(a.rows() + c.rows(), 1), ramps)))
        .parameters();
  }

  /** Returns the errors row by row, each times its output's weight; 0 for a lost reading. */
  double[] errors(Records records, double[] weights) {
    int n = a.rows();
    int signals = b.cols();
    int outputs = c.rows();
    double[][] seen = c.toArray();
    double[][] moves =
        a.beside(b).beside(k).above(Mat.zeros(outputs, n).beside(g).beside(l)).toArray();
    double[] slopeGain = m.t().row(0);
    double[] errors = new double[records.rows() * outputs];
    // (x, u, e), and the next (x, d − s)
    double[] now = new double[n + signals + outputs];
    double[] next = new double[n + outputs];
    for (int s = 0, place = 0; s < starts.rows(); s++) {
      Records.Stretch stretch = records.stretches().get(s);
      double[] start = starts.row(s);
      System.arraycopy(start, 0, now, 0, n);
      double[] levels = Arrays.copyOfRange(start, n, n + outputs);
      double[] slopes = Arrays.copyOfRange(start, n + outputs, start.length);
      for (int step = 0; step < stretch.length(); step++) {
        for (int j = 0; j < signals; j++) {
          now[n + j] = stretch.signals()[j][step];
        }
        for (int i = 0; i < outputs; i++) {
          double reading = stretch.outputs()[i][step];
          now[n + signals + i] =
              Double.isNaN(reading) ? 0 : reading - levels[i] - Vec.dot(seen[i], now);
          errors[place++] = weights[i] * now[n + signals + i];
        }
        Vec.multiply(moves, now, next);
        System.arraycopy(next, 0, now, 0, n);
        for (int i = 0; i < outputs; i++) {
          levels[i] += slopes[i] + next[n + i];
          slopes[i] += slopeGain[i] * now[n + signals + i];
        }
      }
    }
    return errors;
  }

  /** Returns the logarithm of the factor by which a wrong start grows in a step. */
  double errorGrowth(boolean[] integrating) {
    int n = a.rows();
    int outputs = c.rows();
    Mat open = Mat.blockDiagonal(a, Mat.identity(2 * outputs));
    for (int i = 0; i < outputs; i++) {
      open.set(n + i, n + outputs + i, 1);
      open.set(n + outputs + i, n + outputs + i, integrating[i] ? 1 : 0);
    }
    Mat seen = c.beside(Mat.identity(outputs)).beside(Mat.zeros(outputs, outputs));
    return growth(open.minus(k.above(l).above(Mat.diagonal(m.t().row(0))).times(seen)));
  }

  static double growth(Mat step) {
    return step.isFinite()
        ? Math.log(
            Stability.eigenvalues(step).stream()
                .mapToDouble(pole -> pole.getMagnitude())
                .max()
                .orElseThrow())
        : Double.NaN;
  }
}
