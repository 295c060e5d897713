package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;
import org.satmpc.target.TargetTrajectory;

/**
 * What a trajectory adds to the LQR's plan, with no limits: the optimal tracking terms fᵢ from a
 * pass backwards, and their effect on the rows from a pass forwards. The origin is the target of
 * the last stage. It allocates nothing.
 */
final class Feedforward {
  private final RowLayout layout;
  private final int n;
  private final int m;
  private final int delay;
  private final Sparse a;
  private final Sparse b;
  private final Sparse aTransposed;
  private final Sparse bTransposed;
  private final Sparse constraints;
  private final double[][] gain;
  private final double[][] inverseCurvature;
  private final double[][] terminal;

  /**
   * These act on a point (θ, loads) of the trajectory, or on its slope. The columns of two are
   * kept, since points are short.
   */
  private final double[][] pullColumns;

  private final double[][] pushColumns;
  private final double[][] inputPull;
  private final double[][] rampPull;
  private final double[][] hold;

  /** f₀, f₁, … for the free stages. */
  final double[][] terms;

  private final double[] point;
  private final double[] slope;
  private final double[] demand;
  private final double[] input;
  private final double[] current;
  private final double[] next;
  private final double[] pair;
  private final double[] values;

  Feedforward(ParametricQp qp) {
    Regulator regulator = qp.dynamics.regulator();
    layout = qp.layout;
    n = qp.dynamics.states();
    m = qp.dynamics.inputs();
    delay = qp.dynamics.delay();
    int size = regulator.size();
    a = new Sparse(regulator.a());
    b = new Sparse(regulator.b());
    aTransposed = new Sparse(regulator.a().t());
    bTransposed = new Sparse(regulator.b().t());
    constraints = new Sparse(layout.constraints.rows());
    gain = regulator.later().gain().toArray();
    inverseCurvature = regulator.later().curvature().inverse().toArray();
    terminal =
        layout.terminal.stream()
            .map(row -> Arrays.copyOf(row.coefficients(), size))
            .toArray(double[][]::new);
    Mat steady = qp.steady.basis().beside(qp.steady.perLoad());
    int width = steady.cols();
    Mat state = steady.block(0, 0, size, width);
    Mat steadyInput = steady.block(n, 0, m, width);
    Mat push = Mat.zeros(n, m).beside(qp.dynamics.loads()).above(Mat.zeros(size - n, width));
    pushColumns = push.t().toArray();
    pullColumns =
        regulator.later().cost().times(push).minus(regulator.q().times(state)).t().toArray();
    inputPull = regulator.r().times(steadyInput).toArray();
    rampPull =
        regulator
            .r()
            .times(rampInput(regulator, qp.steady, steady).plus(-delay, steadyInput))
            .toArray();
    hold = steadyInput.minus(regulator.later().gain().times(state)).toArray();
    terms = new double[layout.horizon][m];
    point = new double[width];
    slope = new double[width];
    demand = new double[m];
    input = new double[m];
    current = new double[size];
    next = new double[size];
    pair = new double[n + m];
    values = new double[layout.width];
  }

  /**
   * Returns the input, beyond the steady one, that keeps the weighted outputs on a target that
   * ramps. It solves (A − I)δz + Bδv = A·Δz. Without it, R would make the plant lag.
   */
  private Mat rampInput(Regulator regulator, SteadyStates steady, Mat points) {
    Mat dynamics = regulator.a().block(0, 0, n, n);
    Mat balance = dynamics.plusIdentity(-1).beside(regulator.b().block(0, 0, n, m));
    Mat some =
        Svd.of(balance)
            .pseudoInverse(n)
            .times(dynamics)
            .times(points.block(0, 0, n, points.cols()));
    Mat q = regulator.q().block(0, 0, n, n);
    Mat weight =
        Mat.blockDiagonal(
            q.plusIdentity(1e-12 * q.maxAbs() + Double.MIN_NORMAL),
            Mat.identity(m).times(1e-9 * q.maxAbs()));
    Mat basis = steady.basis();
    Mat best =
        some.minus(basis.times(basis.around(weight).solve(basis.t().times(weight).times(some))));
    return best.isFinite() ? best.block(n, 0, m, best.cols()) : Mat.zeros(m, best.cols());
  }

  /** Computes the terms, and writes what they and the changing loads add to the rows. */
  void update(TargetTrajectory trajectory, double[] rows) {
    backwards(trajectory);
    Arrays.fill(current, 0);
    for (int stage = 0; stage < layout.stages; stage++) {
      Vec.multiply(gain, current, input);
      if (stage < layout.horizon) {
        Vec.addScaled(1, terms[stage], input);
      }
      Arrays.fill(next, 0);
      a.multiplyAdd(current, next);
      b.multiplyAdd(input, next);
      addPush(trajectory, stage, next);
      Vec.copy(next, current);
      System.arraycopy(current, 0, pair, 0, n);
      System.arraycopy(input, 0, pair, n, m);
      Arrays.fill(values, 0);
      constraints.multiplyAdd(pair, values);
      System.arraycopy(values, 0, rows, stage * layout.width, values.length);
    }
    for (int i = 0; i < terminal.length; i++) {
      rows[layout.terminalStart + i] = Vec.dot(terminal[i], current);
    }
  }

  /** Adds what a stage's loads, beyond those of the origin, do to the next state. */
  void addPush(TargetTrajectory trajectory, int stage, double[] state) {
    for (int j = m; j < point.length; j++) {
      double load = trajectory.at(stage)[j] - trajectory.at(layout.stages - 1)[j];
      for (int i = 0; load != 0 && i < n; i++) {
        state[i] += load * pushColumns[j][i];
      }
    }
  }

  /** The cost to go is χᵀPχ + 2gᵀχ, measured from the trajectory's last target, where g = 0. */
  private void backwards(TargetTrajectory trajectory) {
    int last = trajectory.length() - 1;
    between(trajectory.at(last), trajectory.at(layout.stages - 1));
    for (double[] term : terms) {
      Vec.multiply(hold, point, term);
    }
    Arrays.fill(current, 0);
    for (int stage = last - 1; stage >= 0; stage--) {
      // h = g + Pw − Qρ, for the push w and the target ρ
      between(trajectory.at(stage), trajectory.at(last));
      Vec.addCombination(point, pullColumns, point.length, current);
      // An input's target is that of the stage at which it acts.
      between(trajectory.at(stage + delay), trajectory.at(last));
      for (int j = 0; j < slope.length; j++) {
        slope[j] = trajectory.slope(stage + delay, j);
      }
      for (int i = 0; i < m; i++) {
        demand[i] = -Vec.dot(inputPull[i], point) - Vec.dot(rampPull[i], slope);
      }
      bTransposed.multiplyAdd(current, demand);
      for (int i = 0; stage < terms.length && i < m; i++) {
        terms[stage][i] -= Vec.dot(inverseCurvature[i], demand);
      }
      // g = Aᵀh + K_fᵀ(Bᵀh − Rσ)
      Arrays.fill(next, 0);
      aTransposed.multiplyAdd(current, next);
      Vec.addCombination(demand, gain, m, next);
      Vec.copy(next, current);
    }
  }

  private void between(double[] to, double[] from) {
    for (int j = 0; j < point.length; j++) {
      point[j] = to[j] - from[j];
    }
  }
}
