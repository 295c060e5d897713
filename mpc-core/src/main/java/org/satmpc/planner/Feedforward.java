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
 * pass backwards, and their effect on the rows from a pass forwards. The origin is the present
 * target. It allocates nothing.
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
  private final Leg[] tail;
  private final double[][] steadyColumns;

  /** These act on a point (θ, loads) of the trajectory, or on its slope. */
  private final double[][] pullColumns;

  private final double[][] inputPull;
  private final double[][] rampPull;
  private final double[][] hold;

  /** f₀, f₁, … for all stages. */
  final double[][] terms;

  /** What they and the changing loads add to the rows. */
  final double[] rows;

  private final double[] point;
  private final double[] slope;
  private final double[] demand;
  private final double[] input;
  private final double[] current;
  private final double[] next;
  private final double[] pair;
  private final double[] values;

  private final double[] target;
  private final double[] distance;

  /** A block under its best law, as maps from its distance to its target. */
  private record Leg(double[][] gain, Sparse rows, Sparse next) {
    static Leg of(Block block) {
      Mat gain = Mat.of(block.law().gain());
      Mat both = Mat.identity(gain.cols()).above(gain);
      return new Leg(
          block.law().gain(),
          new Sparse(block.rows().times(both)),
          new Sparse(block.next().times(both)));
    }
  }

  Feedforward(Condensation form) {
    Dynamics dynamics = form.dynamics;
    Regulator regulator = dynamics.regulator();
    layout = form.layout;
    n = dynamics.states();
    m = dynamics.inputs();
    delay = dynamics.delay();
    int size = regulator.size();
    a = new Sparse(regulator.a());
    b = new Sparse(regulator.b());
    aTransposed = new Sparse(regulator.a().t());
    bTransposed = new Sparse(regulator.b().t());
    constraints = new Sparse(layout.constraints.rows());
    gain = regulator.later().gain().toArray();
    inverseCurvature = regulator.later().curvature().inverse().toArray();
    tail = form.tail.stream().map(Leg::of).toArray(Leg[]::new);
    Mat steady = dynamics.steady().basis().beside(dynamics.steady().perLoad());
    steadyColumns = steady.t().toArray();
    int width = steady.cols();
    Mat state = steady.block(0, 0, size, width);
    Mat steadyInput = steady.block(n, 0, m, width);
    Mat push =
        Mat.zeros(n, m).beside(dynamics.model().scaledLoads()).above(Mat.zeros(size - n, width));

    pullColumns =
        regulator.later().cost().times(push).minus(regulator.q().times(state)).t().toArray();
    inputPull = regulator.r().times(steadyInput).toArray();
    rampPull =
        regulator
            .r()
            .times(rampInput(regulator, dynamics.steady(), steady).plus(-delay, steadyInput))
            .toArray();
    hold = steadyInput.minus(regulator.later().gain().times(state)).toArray();
    terms = new double[layout.grid.stages()][m];
    rows = new double[layout.rows];
    target = new double[n + m];
    distance = new double[n + m];
    point = new double[width];
    slope = new double[width];
    demand = new double[m];
    input = new double[m];
    current = new double[size];
    next = new double[size];
    pair = new double[n + m];
    values = new double[3 * layout.width];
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

  /** Computes the terms and the rows. */
  void update(TargetTrajectory trajectory) {
    backwards(trajectory);
    Arrays.fill(current, 0);
    for (int stage = 0; stage < layout.grid.steps(); stage++) {
      Vec.multiply(gain, current, input);
      Vec.addScaled(1, terms[stage], input);
      Arrays.fill(next, 0);
      a.multiplyAdd(current, next);
      b.multiplyAdd(input, next);
      trajectory.addPush(stage, next);
      Vec.copy(next, current);
      System.arraycopy(current, 0, pair, 0, n);
      System.arraycopy(input, 0, pair, n, m);
      Arrays.fill(values, 0, layout.width, 0);
      constraints.multiplyAdd(pair, values);
      System.arraycopy(values, 0, rows, stage * layout.width, layout.width);
    }
    throughTail(trajectory);
  }

  /** Each block aims at the target of its middle, under whose loads that is a steady state. */
  private void throughTail(TargetTrajectory trajectory) {
    int start = layout.grid.steps();
    for (int j = 0, stage = start, row = layout.tailStart; j < tail.length; j++, stage++) {
      between(trajectory.at(start + layout.grid.length(stage) / 2), trajectory.at(0));
      start += layout.grid.length(stage);
      Arrays.fill(target, 0);
      Vec.addCombination(point, steadyColumns, point.length, target);
      for (int i = 0; i < m; i++) {
        terms[stage][i] = -Vec.dot(tail[j].gain[i], target);
      }
      for (int i = 0; i < pair.length; i++) {
        distance[i] = pair[i] - target[i];
        pair[i] = target[i];
      }
      tail[j].next.multiplyAdd(distance, pair);
      Arrays.fill(values, 0);
      constraints.multiplyAdd(target, values);
      int first = row;
      for (; row < rows.length && layout.stage[row] == stage; row++) {
        rows[row] = values[layout.constraint[row]];
      }
      System.arraycopy(rows, first, values, 0, row - first);
      tail[j].rows.multiplyAdd(distance, values);
      System.arraycopy(values, 0, rows, first, row - first);
    }
  }

  /** The cost to go is χᵀPχ + 2gᵀχ, measured from the trajectory's last target, where g = 0. */
  private void backwards(TargetTrajectory trajectory) {
    int last = trajectory.length() - 1;
    between(trajectory.at(last), trajectory.at(0));
    for (int stage = 0; stage < layout.grid.steps(); stage++) {
      Vec.multiply(hold, point, terms[stage]);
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
      for (int i = 0; stage < layout.grid.steps() && i < m; i++) {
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
