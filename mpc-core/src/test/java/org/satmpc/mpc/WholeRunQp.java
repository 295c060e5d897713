package org.satmpc.mpc;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * The least cost of a whole run with no noise, as one QP. It shares nothing with the planner: it is
 * a primal-dual interior-point method, whose Newton steps are Riccati recursions.
 *
 * <p>With s = (x, u) at each step, x⁺ = dynamics·s, the cost is Σ‖residual·s − wanted‖², and rows·s
 * ≤ bounds[step].
 */
record WholeRunQp(Mat dynamics, Mat residual, double[] wanted, Mat rows, double[][] bounds) {
  /** Returns the cost of some inputs from a state. */
  double cost(double[] start, double[][] inputs) {
    double sum = 0;
    for (double[] point : points(start, inputs)) {
      sum += Math.pow(Vec.norm(miss(point)), 2);
    }
    return sum;
  }

  private double[] miss(double[] point) {
    double[] miss = residual.times(point);
    Vec.addScaled(-1, wanted, miss);
    return miss;
  }

  private double[][] points(double[] start, double[][] inputs) {
    double[][] points = new double[inputs.length][];
    for (int k = 0; k < points.length; k++) {
      points[k] = Vec.join(k == 0 ? start : dynamics.times(points[k - 1]), inputs[k]);
    }
    return points;
  }

  /** Returns the best inputs from a state. */
  double[][] solve(double[] start) {
    int steps = bounds.length;
    int n = start.length;
    double[][] inputs = new double[steps][dynamics.cols() - n];
    double[][] slack = Mat.zeros(steps, rows.rows()).map(zero -> 1).toArray();
    double[][] dual = Vec.copy(slack);
    double remaining = 1;
    for (int iteration = 0; iteration < 300; iteration++) {
      double gap = Mat.of(slack).dot(Mat.of(dual));
      if (remaining < 1e-9 && gap < 1e-7 * cost(start, inputs)) {
        return inputs;
      }
      double centre = 0.2 * gap / (steps * rows.rows());
      double[][] points = points(start, inputs);
      double[][] change = newton(points, slack, dual, centre);
      double[][] slackChange = new double[steps][];
      double[][] dualChange = new double[steps][rows.rows()];
      double length = 1;
      for (int k = 0; k < steps; k++) {
        Vec.addScaled(1, change[k], points[k]);
        slackChange[k] = rows.times(points[k]);
        for (int i = 0; i < rows.rows(); i++) {
          slackChange[k][i] = bounds[k][i] - slackChange[k][i] - slack[k][i];
          dualChange[k][i] = (centre - dual[k][i] * slackChange[k][i]) / slack[k][i] - dual[k][i];
          double worst = Math.max(-slackChange[k][i] / slack[k][i], -dualChange[k][i] / dual[k][i]);
          length = worst > 0 ? Math.min(length, 0.99 / worst) : length;
        }
      }
      for (int k = 0; k < steps; k++) {
        Vec.addScaled(length, Arrays.copyOfRange(change[k], n, dynamics.cols()), inputs[k]);
        Vec.addScaled(length, slackChange[k], slack[k]);
        Vec.addScaled(length, dualChange[k], dual[k]);
      }
      remaining *= 1 - length;
    }
    throw new AssertionError("The reference did not converge.");
  }

  private double[][] newton(double[][] points, double[][] slack, double[][] dual, double centre) {
    int n = dynamics.rows();
    int m = dynamics.cols() - n;
    // The quadratic model, and the cost to go, act on (s, 1) and (x, 1).
    Mat step = Mat.blockDiagonal(dynamics, Mat.identity(1));
    Mat all = Mat.identity(n + m + 1);
    Mat ofInput = all.block(n, 0, m, n + m + 1);
    Mat ofState = all.block(0, 0, n, n + m + 1).above(all.block(n + m, 0, 1, n + m + 1)).t();
    Mat toGo = Mat.zeros(n + 1, n + 1);
    Mat[] laws = new Mat[points.length];
    for (int k = points.length - 1; k >= 0; k--) {
      double[] s = slack[k];
      double[] z = dual[k];
      double[] bound = bounds[k];
      double[] values = rows.times(points[k]);
      double[] pull = Vec.of(s.length, i -> centre / z[i] + values[i] + s[i] - bound[i]);
      Mat model =
          residual
              .beside(Mat.column(miss(points[k])))
              .above(
                  rows.beside(Mat.column(pull))
                      .scaleRows(Vec.of(s.length, i -> Math.sqrt(z[i] / s[i]))))
              .t()
              .outer()
              .plus(step.around(toGo));
      Mat gain = ofInput.t().around(model).solve(ofInput.times(model).times(ofState));
      laws[k] = ofState.minus(ofInput.t().times(gain));
      toGo = laws[k].around(model);
    }
    double[][] change = new double[points.length][];
    double[] state = Vec.of(n + 1, i -> i == n ? 1 : 0);
    for (int k = 0; k < points.length; k++) {
      double[] point = laws[k].times(state);
      change[k] = Arrays.copyOf(point, n + m);
      state = step.times(point);
    }
    return change;
  }
}
