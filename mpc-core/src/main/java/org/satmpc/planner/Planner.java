package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.preview.Forecasts;
import org.satmpc.qp.QpSolver;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;
import org.satmpc.twin.Twins;

/**
 * Plans one controller's next command. The headroom is what keeps a plan feasible whatever the
 * noise does, so it is kept while a state limit is at stake. Elsewhere a chosen headroom yields,
 * and where no plan keeps the state limits, they do.
 */
public final class Planner {
  /** How a step's plan came about. */
  public enum Outcome {
    /** It is new, and keeps the tightened limits. */
    FEASIBLE,
    /** It is new, and breaks them as little as it can. */
    INFEASIBLE,
    /** It is the last one, a step on. */
    SHIFTED
  }

  private final ParametricQp qp;
  private final Dynamics dynamics;
  private final Nominal nominal;
  private final Parameters parameters;
  private final StepBudget budget;
  private final HardSolver hard;

  /** The same QP without a chosen headroom; null where there is none to yield. */
  private final @Nullable HardSolver yielding;

  private final SoftSolver soft;
  private final double[][] firstGain;

  /** v + Ke, as a scaled deviation from the origin. */
  private final double[] command;

  private final double[] aheadState;
  private final double[] afterState;
  private final double[] aheadInput;
  private @Nullable Plan plan;

  /** The solver of the present plan, if its rows were hard. */
  private @Nullable HardSolver source;

  private Outcome outcome = Outcome.FEASIBLE;

  /** Whether the last plan needed slack, so that the next is likely to. */
  private boolean recovering;

  /** Creates a planner from a nominal state, towards an origin. Their owner moves both. */
  public Planner(
      ParametricQp qp,
      Nominal nominal,
      SteadyState origin,
      Forecasts forecasts,
      ControllerSettings settings) {
    this.qp = qp;
    this.nominal = nominal;
    dynamics = qp.dynamics;
    parameters = new Parameters(dynamics, origin, forecasts);
    budget = new StepBudget(settings);
    boolean chosen = qp.form.layout.constraints.hasChosenHeadroom();
    hard = new HardSolver(qp, chosen, budget);
    yielding = chosen ? new HardSolver(qp, false, budget) : null;
    soft = new SoftSolver(qp.soft, budget);
    firstGain = dynamics.regulator().first().gain().toArray();
    command = new double[dynamics.inputs()];
    aheadInput = new double[dynamics.inputs()];
    aheadState = new double[dynamics.states()];
    afterState = new double[dynamics.states()];
  }

  public void reset() {
    drop();
    hard.reset();
    soft.reset();
    if (yielding != null) {
      yielding.reset();
    }
  }

  private void drop() {
    plan = null;
    source = null;
    recovering = false;
  }

  /** Builds what it takes to follow a trajectory. */
  public void prepareForPreview() {
    hard.bounds.prepareForPreview();
    soft.bounds.prepareForPreview();
    if (yielding != null) {
      yielding.bounds.prepareForPreview();
    }
  }

  /** Builds what it takes to heed prices or a running target, unless it has. */
  public void prepareForLinearTerms() {
    hard.bounds.prepareForLinearTerms();
    soft.bounds.prepareForLinearTerms();
    if (yielding != null) {
      yielding.bounds.prepareForLinearTerms();
    }
  }

  /** Keeps the same plan after the origin has moved. */
  public void rebase() {
    parameters.revision++;
    if (plan != null) {
      plan.rebase(parameters.origin.thetaChange());
    }
  }

  /**
   * Starts the budget, moves the guesses on by a step, and takes any targets ahead, and any running
   * target's term.
   */
  public void beginStep(@Nullable TargetTrajectory trajectory, double @Nullable [] running) {
    budget.start();
    hard.nextStep();
    soft.nextStep();
    if (yielding != null) {
      yielding.nextStep();
    }
    if (trajectory != null
        || parameters.trajectory != null
        || parameters.forecasts.boundsHaveMoved()
        || hard.bounds.hasLinearTerms()) {
      parameters.running = running;
      parameters.trajectory = trajectory;
      parameters.revision++;
    }
  }

  /** Takes the estimate, whether it breaks a real limit, and any last input in the user's units. */
  public void observe(double @Nullable [] lastInput, boolean limitIsBroken) {
    parameters.limitIsBroken = limitIsBroken;
    double[] p = parameters.values;
    int n = dynamics.states();
    Vec.copy(nominal.estimate(), p);
    for (int i = 0; i < p.length - 2 * n; i++) {
      // A first move is free of charge if it starts from the input that would be best without one.
      p[n + i] =
          lastInput != null
              ? parameters.origin.inputDeviation(i, lastInput[i])
              : parameters.origin.limitInput(i, Vec.dot(nominal.estimate(), firstGain[i]));
    }
  }

  /** Tells whether a plan from z = x̂ would keep the limits under the margins of an age. */
  public boolean canStartFromEstimate(long age) {
    double[] p = parameters.values;
    Arrays.fill(p, p.length - dynamics.states(), p.length, 0);
    parameters.age = age;
    budget.useHalf();
    boolean solved = hard.solve(parameters) == QpSolver.Result.SOLVED;
    budget.useAll();
    return solved && !hard.isStrained() && hard.bounds.keepFixedRows(age);
  }

  /**
   * Plans from the nominal state.
   *
   * @param canShift whether the last plan kept its margins, so that it can stand in for a new one
   */
  public Outcome plan(long age, boolean inRange, boolean canShift) {
    double[] p = parameters.values;
    System.arraycopy(nominal.error(), 0, p, p.length - dynamics.states(), dynamics.states());
    parameters.age = age;
    boolean softFirst = recovering || !inRange;
    boolean softSolved = softFirst && soft.solve(parameters);
    if (!inRange || (softSolved && soft.hasMuchSlack())) {
      return adoptSoft();
    }
    if (!canShift && !softFirst) {
      budget.useHalf();
    }
    QpSolver.Result result = hard.solve(parameters);
    budget.useAll();
    boolean solved = result == QpSolver.Result.SOLVED;
    if (solved && !hard.isStrained()) {
      return adopt(yieldingIfNoLimitIsAtStake());
    }
    Plan last = canShift && !recovering ? plan : null;
    if (result == QpSolver.Result.GAVE_UP && last != null) {
      return shift(last);
    }
    softSolved = softFirst ? softSolved : soft.solve(parameters);
    if (solved && !(softSolved && soft.hasSlack())) {
      // The limits can be kept, so the plan goes on winning its headroom back.
      return adopt(hard);
    }
    return softSolved || last == null ? adoptSoft() : shift(last);
  }

  private HardSolver yieldingIfNoLimitIsAtStake() {
    return yielding != null
            && hard.isConstrained()
            && !hard.meetsAStateLimit()
            && yielding.solve(parameters) == QpSolver.Result.SOLVED
            && !yielding.meetsAStateLimit()
        ? yielding
        : hard;
  }

  /**
   * Follows the last plan with no feedback. Without one that kept the limits, rests at the origin.
   */
  public Outcome coast() {
    if (plan != null && !recovering) {
      return shift(plan);
    }
    drop();
    nominal.rest();
    Arrays.fill(command, 0);
    outcome = Outcome.INFEASIBLE;
    return outcome;
  }

  private Outcome adopt(HardSolver solver) {
    plan = solver.adopt(parameters, command);
    source = solver;
    recovering = false;
    outcome = solver.bounds.keepFixedRows(parameters.age) ? Outcome.FEASIBLE : Outcome.INFEASIBLE;
    return outcome;
  }

  private Outcome adoptSoft() {
    plan = soft.adopt(parameters, command);
    source = null;
    recovering = soft.hasSlack();
    outcome =
        !recovering && soft.bounds.keepFixedRows(parameters.age)
            ? Outcome.FEASIBLE
            : Outcome.INFEASIBLE;
    return outcome;
  }

  private Outcome shift(Plan last) {
    last.next(nominal.state(), command);
    Vec.multiplyAdd(dynamics.errorGain(), nominal.error(), command);
    source = null;
    outcome = Outcome.SHIFTED;
    return outcome;
  }

  /** Returns the step's v + Ke itself, as a scaled deviation from the origin. */
  public double[] command() {
    return command;
  }

  /** Hands the later nominal inputs of a new plan, in the user's units, to the twins. */
  public void showTo(Twins twins) {
    if (plan == null || outcome == Outcome.SHIFTED) {
      return;
    }
    Vec.copy(nominal.nextState(), aheadState);
    for (int stage = 0; stage < qp.steps(); stage++) {
      plan.next(aheadState, aheadInput);
      dynamics.advance(aheadState, aheadInput, afterState);
      Vec.copy(afterState, aheadState);
      if (parameters.trajectory != null) {
        parameters.trajectory.addPush(stage + 1, aheadState);
      }
      for (int i = 0; i < aheadInput.length; i++) {
        aheadInput[i] = parameters.origin.userInput(i, aheadInput[i]);
      }
      twins.foresee(stage, aheadInput);
    }
    plan.rewind();
  }

  /** Tells whether a step with no estimate would have a plan to follow. */
  public boolean canCoast() {
    return plan != null && !recovering;
  }

  /** Names the limits that bind, if the last step solved its QP with hard rows. */
  public List<String> activeLimits() {
    return source == null ? List.of() : source.activeLimits();
  }

  /** Rolls the plan out from the last step, if it had one. */
  public Optional<Rollout> rollout() {
    return Optional.ofNullable(plan)
        .map(
            known ->
                Rollout.of(
                    qp,
                    parameters,
                    nominal,
                    known.copy(),
                    outcome == Outcome.INFEASIBLE ? 0 : known.stepsLeft()));
  }
}
