package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;

/**
 * A solved plan, kept as the feedback law that generates it. Following it past a failed solve is
 * then stable on unstable plants too, and past the horizon it becomes the terminal law.
 *
 * <p>Most plans serve for their first input alone, so the law is worked out only when it is needed.
 */
final class Plan {
  private final ParametricQp problem;
  private final Dynamics dynamics;
  private final int n;
  private final int m;
  private final Point y;
  private final double[] parameters;

  /**
   * How θ and the input of the origin have moved since the solve, while the law is not worked out.
   */
  private final double[] thetaMoved;

  private final double[] inputMoved;
  private final double[] theta;

  /** The artificial steady state (z_s, v_s). */
  private final double[] steady;

  /** The predicted error at this stage, and ū before and at it. */
  private final double[] error;

  private final double[] previous;
  private final double[] current;
  private final double[] scratch;

  /** What a trajectory adds to each free input, beyond the law around the steady state. */
  private final double[][] terms;

  private Condensation qp;
  private int stage;
  private boolean workedOut = true;
  private boolean hasMoved;

  Plan(ParametricQp problem) {
    this.problem = problem;
    dynamics = problem.dynamics;
    n = dynamics.states();
    m = dynamics.inputs();
    qp = problem.later.form();
    y = new Point(qp.variables);
    parameters = new double[qp.free.length];
    thetaMoved = new double[m];
    inputMoved = new double[m];
    theta = new double[m];

    steady = new double[n + m];
    error = new double[n];
    previous = new double[m];
    current = new double[m];
    scratch = new double[n + m];
    terms = new double[problem.layout.horizon][m];
  }

  Plan copy() {
    workOut();
    Plan copy = new Plan(problem);
    copy.y.set(y);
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
  void adopt(Condensation solved, double[] given, Point solution) {
    qp = solved;
    stage = 0;
    workedOut = false;
    hasMoved = false;
    Vec.copy(given, parameters);
    y.set(solution);
  }

  /** Completes a solution that follows a trajectory, whose law was around the origin. */
  void add(double[][] feedforward) {
    for (int k = 0; k < terms.length; k++) {
      Vec.copy(feedforward[k], terms[k]);
    }
  }

  private void workOut() {
    if (workedOut) {
      return;
    }
    workedOut = true;
    int size = parameters.length - n;
    System.arraycopy(parameters, n, previous, 0, size - n);
    System.arraycopy(parameters, size, error, 0, n);
    Vec.multiply(qp.thetaFromState, parameters, theta);
    Vec.multiplyAdd(qp.thetaFromY, y.values(), theta);
    Arrays.fill(steady, 0);
    Vec.addCombination(theta, dynamics.steadyColumns(), m, steady);
    for (int i = 0; i < m && qp.followsTrajectory; i++) {
      double atRest = steady[n + i] - Vec.dot(qp.later.gain()[i], steady);
      for (double[] term : terms) {
        term[i] -= atRest;
      }
    }
    System.arraycopy(parameters, 0, scratch, 0, n);
    applyLaw();
    if (hasMoved) {
      move(inputMoved, 0, thetaMoved);
    }
  }

  /** Writes this stage's nominal input, given its nominal state. */
  void input(double[] z, double[] v) {
    workOut();
    for (int i = 0; i < n; i++) {
      scratch[i] = z[i] + error[i];
    }
    applyLaw();
    for (int i = 0; i < m; i++) {
      v[i] = current[i] - Vec.dot(dynamics.errorGain()[i], error);
    }
  }

  /** Sets ū for the predicted mean, with which the scratch starts. */
  private void applyLaw() {
    for (int i = 0; i < n; i++) {
      scratch[i] -= steady[i];
    }
    for (int i = 0; i < m; i++) {
      scratch[n + i] = previous[i] - steady[n + i];
    }
    Condensation.Law law = stage == 0 ? qp.first : qp.later;
    Vec.multiply(law.gain(), scratch, current);
    if (stage < problem.layout.horizon) {
      System.arraycopy(y.values(), (stage + 1) * m, scratch, 0, m);
      Vec.multiplyAdd(law.unwhiten(), scratch, current);
      if (qp.followsTrajectory) {
        Vec.addScaled(1, terms[stage], current);
      }
    }
    for (int i = 0; i < m; i++) {
      current[i] += steady[n + i];
    }
  }

  /** Moves on from the stage whose nominal input was v. */
  void shift(double[] v) {
    workOut();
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
    if (workedOut) {
      move(shift, n, thetaChange);
      return;
    }
    for (int i = 0; i < m; i++) {
      thetaMoved[i] = (hasMoved ? thetaMoved[i] : 0) + thetaChange[i];
      inputMoved[i] = (hasMoved ? inputMoved[i] : 0) + shift[n + i];
    }
    hasMoved = true;
  }

  private void move(double[] shift, int inputsFrom, double[] thetaChange) {
    // The steady state moves with the loads, so that it stays one.
    for (int i = 0; i < m; i++) {
      Vec.addScaled(-thetaChange[i], dynamics.steadyColumns()[i], steady);
    }
    for (int i = 0; i < m; i++) {
      previous[i] -= shift[inputsFrom + i];
      current[i] -= shift[inputsFrom + i];
    }
  }
}
