package org.satmpc.planner;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Vec;

/**
 * A solved plan, kept as the feedback law that generates it. Following it past a failed solve is
 * then stable on unstable plants too, and past the horizon it becomes the terminal law.
 */
final class Plan {
  private final ParametricQp problem;
  private final Dynamics dynamics;
  private final int n;
  private final int m;
  private final double[] y;
  private final double[] theta;

  /** The artificial steady state (z_s, v_s). */
  private final double[] steady;

  /** The predicted error at this stage, and ū before and at it. */
  private final double[] error;

  private final double[] previous;
  private final double[] current;
  private final double[] scratch;

  /** What a course adds to each free input, beyond the law around the steady state. */
  private final double[][] terms;

  private final int[] every;
  private Condensation qp;
  private int stage;

  Plan(ParametricQp problem) {
    this.problem = problem;
    dynamics = problem.dynamics;
    n = dynamics.states();
    m = dynamics.inputs();
    qp = problem.later.form();
    y = new double[qp.variables];
    theta = new double[m];
    every = IntStream.range(0, m).toArray();
    steady = new double[n + m];
    error = new double[n];
    previous = new double[m];
    current = new double[m];
    scratch = new double[n + m];
    terms = new double[problem.layout.horizon][m];
  }

  Plan copy() {
    Plan copy = new Plan(problem);
    Vec.copy(y, copy.y);
    Vec.copy(steady, copy.steady);
    Vec.copy(error, copy.error);
    Vec.copy(previous, copy.previous);
    Vec.copy(current, copy.current);
    Arrays.setAll(copy.terms, i -> terms[i].clone());
    copy.qp = qp;
    copy.stage = stage;
    return copy;
  }

  /** Takes the solution of a QP for the parameters (χ₀, e). */
  void adopt(Condensation solved, double[] parameters, double[] solution) {
    qp = solved;
    stage = 0;
    int size = parameters.length - n;
    System.arraycopy(solution, 0, y, 0, y.length);
    System.arraycopy(parameters, n, previous, 0, size - n);
    System.arraycopy(parameters, size, error, 0, n);
    Vec.multiply(qp.thetaFromState, parameters, theta);
    Vec.multiplyAdd(qp.thetaFromY, y, theta);
    Columns.combine(dynamics.steadyColumns(), every, theta, m, 1, steady);
  }

  /** Completes a solution that follows a course, whose law was around the origin. */
  void add(double[][] feedforward) {
    for (int i = 0; i < m; i++) {
      double atRest = steady[n + i] - Vec.dot(qp.later.gain()[i], steady);
      for (int k = 0; k < terms.length; k++) {
        terms[k][i] = feedforward[k][i] - atRest;
      }
    }
  }

  /** Writes this stage's nominal input, given its nominal state. */
  void input(double[] z, double[] v) {
    for (int i = 0; i < n; i++) {
      scratch[i] = z[i] + error[i] - steady[i];
    }
    for (int i = 0; i < m; i++) {
      scratch[n + i] = previous[i] - steady[n + i];
    }
    Condensation.Law law = stage == 0 ? qp.first : qp.later;
    Vec.multiply(law.gain(), scratch, current);
    if (stage < problem.layout.horizon) {
      System.arraycopy(y, (stage + 1) * m, scratch, 0, m);
      Vec.multiplyAdd(law.unwhiten(), scratch, current);
      if (qp.followsCourse) {
        Vec.addScaled(1, terms[stage], current);
      }
    }
    for (int i = 0; i < m; i++) {
      current[i] += steady[n + i];
      v[i] = current[i] - Vec.dot(dynamics.errorGain()[i], error);
    }
  }

  /** Moves on from the stage whose nominal input was v. */
  void shift(double[] v) {
    stage = Math.min(stage + 1, problem.layout.horizon);
    if (stage < problem.layout.horizon) {
      Vec.multiply(dynamics.errorStep(), error, scratch);
      System.arraycopy(scratch, 0, error, 0, n);
      Vec.copy(current, previous);
    } else {
      Arrays.fill(error, 0);
      Vec.copy(v, previous);
    }
  }

  /** Keeps the same plan when the origin, from which it is measured, moves. */
  void rebase(double[] shift, double[] thetaChange) {
    // The steady state moves with the loads, so that it stays one.
    for (int i = 0; i < m; i++) {
      Vec.addScaled(-thetaChange[i], dynamics.steadyColumns()[i], steady);
    }
    for (int i = 0; i < m; i++) {
      previous[i] -= shift[n + i];
      current[i] -= shift[n + i];
    }
  }
}
