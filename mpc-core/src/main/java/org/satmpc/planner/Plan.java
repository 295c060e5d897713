package org.satmpc.planner;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;

/**
 * A solved plan, kept as the feedback law that generates it. Following it past a failed solve is
 * then stable on unstable plants too, and past its tail it becomes the LQR.
 *
 * <p>Most plans serve for their first input alone, so the law is worked out only when it is needed.
 */
final class Plan {
  private final Condensation form;
  private final Dynamics dynamics;
  private final Grid grid;
  private final int n;
  private final int m;
  private final Point y;
  private final double[] parameters;

  /** What a trajectory adds to each stage's law. */
  private final double[][] terms;

  /**
   * The columns of the map from θ to a steady (z, v), and how far the origin's θ has moved since.
   */
  private final double[][] steadyColumns;

  private final double[] thetaMoved;
  private final double[] moved;

  /** The predicted error, (x̄, ū₋) and ū at this step, and the decision of its stage. */
  private final double[] error;

  private final double[] state;
  private final double[] input;
  private final double[] decision;
  private final double[] scratch;
  private boolean hasTerms;
  private boolean workedOut;
  private int stage;
  private int stepInStage;

  /** Creates room for a plan whose y has some length, and begins with the form's variables. */
  Plan(Condensation form, int variables) {
    this.form = form;
    dynamics = form.dynamics;
    grid = form.layout.grid;
    n = dynamics.states();
    m = dynamics.inputs();
    y = new Point(variables);
    parameters = new double[form.negligible.length];
    terms = new double[grid.stages()][m];
    steadyColumns = dynamics.steady().basis().t().toArray();
    thetaMoved = new double[m];
    moved = new double[n + m];
    error = new double[n];
    state = new double[n + m];
    input = new double[m];
    decision = new double[m];
    scratch = new double[n + m];
  }

  Plan copy() {
    workOut();
    Plan copy = new Plan(form, y.values().length);
    copy.start(parameters, y, hasTerms ? terms : null);
    Vec.copy(thetaMoved, copy.thetaMoved);
    Vec.copy(error, copy.error);
    Vec.copy(input, copy.input);
    Vec.copy(decision, copy.decision);
    copy.workedOut = true;
    copy.stage = stage;
    copy.stepInStage = stepInStage;
    return copy;
  }

  /** Takes the solution for the parameters (χ₀, e), and any terms of a trajectory. */
  void start(double[] given, Point solution, double @Nullable [][] feedforward) {
    stage = 0;
    stepInStage = 0;
    workedOut = false;
    Vec.copy(given, parameters);
    Arrays.fill(thetaMoved, 0);
    y.set(solution);
    hasTerms = feedforward != null;
    for (int i = 0; feedforward != null && i < terms.length; i++) {
      Vec.copy(feedforward[i], terms[i]);
    }
  }

  /** Goes back to the step at which it was solved. */
  void rewind() {
    stage = 0;
    stepInStage = 0;
    workedOut = false;
  }

  /** Keeps the same plan when the origin moves. What new loads do to the origin moves it along. */
  void rebase(double[] thetaChange) {
    Vec.addScaled(1, thetaChange, thetaMoved);
  }

  /** Returns ū at the present step, measured from the origin of the solve. */
  double[] meanInput() {
    workOut();
    return input;
  }

  /** Returns how many single steps are left, the present one included. */
  int stepsLeft() {
    return grid.steps() - stage;
  }

  private void workOut() {
    if (!workedOut) {
      workedOut = true;
      int size = parameters.length - n;
      System.arraycopy(parameters, 0, state, 0, size);
      System.arraycopy(parameters, size, error, 0, n);
      decide();
    }
  }

  /** Moves on by a step, and writes its nominal input given its nominal state. */
  void next(double[] z, double[] v) {
    workOut();
    if (stage < grid.stages() && ++stepInStage == grid.length(stage)) {
      stage++;
      stepInStage = 0;
    }
    Vec.multiply(dynamics.errorStep(), error, scratch);
    System.arraycopy(scratch, 0, error, 0, n);
    Arrays.fill(moved, 0);
    Vec.addCombination(thetaMoved, steadyColumns, m, moved);
    for (int i = 0; i < n; i++) {
      state[i] = z[i] + moved[i] + error[i];
    }
    System.arraycopy(input, 0, state, n, m);
    decide();
    for (int i = 0; i < m; i++) {
      v[i] = input[i] - moved[n + i] - feedback(i);
    }
  }

  /** Returns the feedback that the plan expects at the present step. */
  double feedback(int i) {
    return Vec.dot(dynamics.errorGain()[i], error);
  }

  private void decide() {
    if (stepInStage == 0) {
      Law law = form.lawOf(stage);
      Vec.multiply(law.gain(), state, decision);
      if (stage < grid.stages()) {
        System.arraycopy(y.values(), stage * m, scratch, 0, m);
        Vec.multiplyAdd(law.unwhiten(), scratch, decision);
        Vec.addScaled(hasTerms ? 1 : 0, terms[stage], decision);
      }
    }
    boolean ramps = stage >= grid.steps() && stage < grid.stages();
    for (int i = 0; i < m; i++) {
      input[i] = decision[i] + (ramps ? state[n + i] : 0);
    }
  }
}
