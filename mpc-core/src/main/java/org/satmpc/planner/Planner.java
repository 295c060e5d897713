package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.preview.MovingLimits;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;

/**
 * One controller's plan, and the nominal state z and input v that follow it. All are kept as
 * deviations from an origin, which may move.
 */
public final class Planner {
  /** Further than this from the origin, rounding would swamp the limits, so no plan is sought. */
  private static final double FURTHEST_PLAN = 1e9;

  private final ParametricQp qp;
  private final int n;
  private final SteadyState origin;

  private final StepBudget budget;
  private final Solvers solvers;
  private final Plan plan;

  /** p = (x̂, the last input if moves have a weight, e). */
  private final double[] parameters;

  private final double[] estimate;
  private final double[] error;
  private final double[] z;
  private final double[] v;
  private final double[] nextZ;

  /** The planner's range, in the user's units. */
  private final double[] leastInput;

  private final double[] mostInput;
  private boolean hasLastInput;
  private boolean inRange;
  private boolean anchoredLast;

  /** Creates a planner that moves the given origin. */
  public Planner(ParametricQp qp, SteadyState origin, ControllerSettings settings) {
    this.qp = qp;
    this.origin = origin;
    n = qp.dynamics.states();

    budget = new StepBudget(settings);
    solvers = new Solvers(qp, origin, budget);
    plan = new Plan(qp);

    parameters = new double[qp.later.form().free.length];
    estimate = new double[n];
    error = new double[n];
    z = new double[n];
    v = new double[qp.dynamics.inputs()];
    nextZ = new double[n];
    leastInput = Vec.of(v.length, i -> qp.layout.constraints.get(i).lower());
    mostInput = Vec.of(v.length, i -> qp.layout.constraints.get(i).upper());
  }

  public void reset() {
    anchoredLast = false;
    rest();
    solvers.reset();
  }

  /** Builds what it takes to follow a trajectory. */
  public void prepareForPreview() {
    solvers.prepareForPreview();
  }

  /** Takes the limits of the stages ahead. */
  public void moveLimits(MovingLimits limits) {
    solvers.moveLimits(limits);
  }

  /** Starts the budget, and moves the solvers' guesses on by a step. */
  public void beginStep() {
    budget.start();
    solvers.nextStep();
  }

  /**
   * Measures everything from the target at the end of the plan, while the cost follows the whole
   * trajectory.
   */
  public void moveOrigin(TargetTrajectory ahead) {
    moveOrigin(ahead.endTheta(), ahead.endLoads());
    solvers.follow(ahead);
  }

  /** Measures everything from another steady state, towards which the cost then pulls. */
  public void moveOrigin(double[] theta, double[] loads) {
    solvers.follow(null);
    if (origin.moveTo(theta, loads)) {
      double[] shift = origin.shift();
      for (int i = 0; i < n; i++) {
        z[i] -= shift[i];
        nextZ[i] -= shift[i];
      }
      for (int i = 0; i < v.length; i++) {
        v[i] -= shift[n + i];
      }
      plan.rebase(shift, origin.thetaChange());
      solvers.moved();
    }
  }

  /** Takes in the estimate and any last input, both in the user's units. */
  public void observe(double[] state, double @Nullable [] lastInput) {
    double squares = 0;
    for (int i = 0; i < n; i++) {
      estimate[i] = origin.stateDeviation(i, state[i]);
      squares += estimate[i] * estimate[i];
      // e = x̂ − z
      error[i] = estimate[i] - nextZ[i];
      parameters[i] = estimate[i];
      parameters[parameters.length - n + i] = error[i];
    }
    inRange = squares < FURTHEST_PLAN * FURTHEST_PLAN;
    hasLastInput = lastInput != null;
    for (int i = 0; i < parameters.length - 2 * n; i++) {
      parameters[n + i] = lastInput != null ? origin.inputDeviation(i, lastInput[i]) : 0;
    }
  }

  /** Tells whether the estimate is near enough for the QP with hard rows. */
  public boolean isInRange() {
    return inRange;
  }

  /**
   * Plans from z = x̂ with a new tube, or returns false and keeps the plan. Half of the budget is
   * left for what follows.
   */
  public boolean anchor() {
    budget.useHalf();
    Arrays.fill(parameters, parameters.length - n, parameters.length, 0);
    // Where the last attempt worked, this one is likely to, and the quick test would be wasted.
    boolean solved =
        isInRange()
            && (anchoredLast || !solvers.rulesOut(parameters))
            && solvers.solve(parameters, 0, hasLastInput, true, plan, v);
    anchoredLast = solved;
    budget.useAll();
    if (solved) {
      Vec.copy(estimate, nextZ);
      Arrays.fill(error, 0);
    } else {
      System.arraycopy(error, 0, parameters, parameters.length - n, n);
    }
    return solved;
  }

  /**
   * Plans from the z that the last step led to, or returns false and keeps the plan. A plan that
   * can be pushed is not held to rows that no input can reach.
   */
  public boolean replan(long age, boolean pushable) {
    return solvers.solve(parameters, age, hasLastInput, !pushable, plan, v);
  }

  /**
   * Does the same with soft state limits, after a {@link #replan} that a push has made infeasible.
   */
  public boolean relax(long age) {
    boolean solved = solvers.relax(parameters, age, plan);
    if (solved) {
      plan.input(nextZ, v);
    }
    return solved;
  }

  /** Takes z and v from the plan: from its start if it is new, else from its next stage. */
  public void follow(boolean isNew) {
    Vec.copy(nextZ, z);
    if (!isNew) {
      plan.shift(v);
      plan.input(z, v);
    }
    for (int i = 0; i < qp.dynamics.rates().size(); i++) {
      Dynamics.Rate rate = qp.dynamics.rates().get(i);
      double last = rate.factor() * z[rate.place()];
      double most =
          qp.layout.constraints.get(v.length + i).upper() / origin.inputUnit(rate.input());
      v[rate.input()] = Vec.clamp(v[rate.input()], last - most, last + most);
    }
    for (int i = 0; i < v.length; i++) {
      // The tube needs v to leave the headroom, whatever the solver's tolerance.
      v[i] =
          Vec.clamp(
              v[i],
              origin.inputDeviation(i, leastInput[i]),
              origin.inputDeviation(i, mostInput[i]));
    }
    qp.dynamics.advance(z, v, nextZ);
    solvers.addPush(0, nextZ);
  }

  /** Follows the plan with no feedback, for a step that has no estimate. */
  public void coast() {
    Arrays.fill(error, 0);
    follow(false);
  }

  /** Plans from z = x̂ with soft rows and the full input range. */
  public void recover() {
    anchoredLast = false;
    Arrays.fill(error, 0);
    Arrays.fill(parameters, parameters.length - n, parameters.length, 0);
    Vec.copy(estimate, z);
    solvers.recover(parameters, plan, v);
  }

  /** Puts z and v at the origin. */
  public void rest() {
    Arrays.fill(error, 0);
    Arrays.fill(z, 0);
    Arrays.fill(v, 0);
  }

  /** Writes v + Ke in the user's units. */
  public void command(double[] out) {
    for (int i = 0; i < v.length; i++) {
      out[i] = origin.userInput(i, v[i] + Vec.dot(qp.dynamics.errorGain()[i], error));
    }
  }

  /** Returns an array that starts with χ. Like the next two, it is the planner's own. */
  public double[] estimate() {
    return parameters;
  }

  public double[] error() {
    return error;
  }

  public double[] nextState() {
    return nextZ;
  }

  /** Returns z in the user's units. */
  public double[] nominalState() {
    return origin.userState(z);
  }

  /** Returns v in the user's units. */
  public double[] nominalInput(boolean keepsHeadroom) {
    return origin.userInput(v, keepsHeadroom);
  }

  /** Names the limits on which the last solve with hard rows ended. */
  public List<String> activeLimits() {
    return solvers.activeLimits();
  }

  /** Rolls the plan out from this step. */
  public Rollout rollout(boolean keepsHeadroom) {
    return Rollout.of(
        qp, origin, plan.copy(), z, keepsHeadroom, (state, stage) -> solvers.addPush(stage, state));
  }
}
