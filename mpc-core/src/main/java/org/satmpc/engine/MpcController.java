package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;

/** The state of one MPC and the logic of its step. A step allocates nothing. */
public final class MpcController implements Controller {
  /** Further than this from the origin, rounding would swamp the limits, so no plan is sought. */
  private static final double FURTHEST_PLAN = 1e9;

  private final Blueprint blueprint;
  private final int n;
  private final int m;
  private final TargetCalculator aim;
  private final IntermediateTarget waypoints;
  private final SteadyState origin;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final Planner planner;
  private final Recovery recovery;
  private final Plan plan;
  private final TubeClock anchor;
  private final TubeMonitor watch;

  private final double[] measured;
  private final double[] error;
  private final double[] parameters;

  /** The nominal state and input of the last step, and the nominal state that they lead to. */
  private final double[] z;

  private final double[] v;
  private final double[] nextZ;

  /** The last input, after saturation. */
  private final double[] applied;

  private Status status = Status.NO_MEASUREMENT;
  private boolean hasPlan;
  private boolean hasApplied;

  /** Whether the last step solved the QP with hard limits. */
  private boolean solved;

  /** Whether the last step planned with soft limits. */
  private boolean softened;

  public MpcController(Blueprint blueprint) {
    this.blueprint = blueprint;
    n = blueprint.model.n;
    m = blueprint.model.m;
    aim = new TargetCalculator(blueprint.model);
    waypoints = new IntermediateTarget(blueprint, aim.target);
    origin = new SteadyState(blueprint.model);
    bounds = new RowBounds(blueprint);
    bounds.measureFrom(origin);
    budget = new StepBudget(blueprint.settings);
    planner = new Planner(blueprint, bounds, budget);
    recovery = new Recovery(blueprint, bounds, budget);
    plan = new Plan(blueprint);
    anchor = new TubeClock(blueprint);
    watch = new TubeMonitor(blueprint);
    measured = new double[n];
    error = new double[n];
    parameters = new double[blueprint.qp.free.length];
    z = new double[n];
    v = new double[m];
    nextZ = new double[n];
    applied = new double[m];
  }

  @Override
  public Status step(double[] state, double[] input) {
    Checks.length("The state", state.length, n, "state");
    Checks.length("The input", input.length, m, "input");
    budget.start();
    planner.shift();
    solved = false;
    if (!softened) {
      recovery.forget();
    }
    softened = false;
    status = Vec.isFinite(state) ? control(state) : coast();
    for (int i = 0; i < m; i++) {
      applied[i] = v[i] + Vec.dot(blueprint.errorGain[i], error);
    }
    origin.saturate(applied, input);
    hasApplied = true;
    anchor.tick();
    if (status == Status.NO_MEASUREMENT) {
      anchor.interrupt();
    }
    return status;
  }

  private Status control(double[] state) {
    moveOrigin(waypoints.forPlanning(state));
    origin.deviation(state, measured);
    boolean inRange = Vec.dot(measured, measured) < FURTHEST_PLAN * FURTHEST_PLAN;
    if (hasPlan) {
      for (int i = 0; i < n; i++) {
        error[i] = measured[i] - nextZ[i];
      }
      // Planning as if there were no noise is starting from the measurement at every step.
      hasPlan = blueprint.tightened && watch.observe(measured, error, bounds, anchor) && inRange;
    }
    anchor.expireIfDue();
    if (!hasPlan) {
      anchor.release();
    }
    if (!anchor.isHeld() && inRange && planner.solve(parametersFor(false), 0, hasApplied, plan)) {
      anchor.start();
      Vec.copy(measured, nextZ);
      Arrays.fill(error, 0);
      hasPlan = true;
      solved = true;
    } else if (hasPlan) {
      solved = planner.solve(parametersFor(true), anchor.age(), hasApplied, plan);
    }
    if (!hasPlan || !followPlan()) {
      return recover(state);
    }
    return !anchor.isHeld() ? Status.RECOVERING : solved ? Status.OPTIMAL : Status.FALLBACK;
  }

  /** Fills p = (x, previous input, e), with e = 0 for a plan that starts at the measurement. */
  private double[] parametersFor(boolean withError) {
    int size = parameters.length - n;
    Vec.copy(measured, parameters);
    System.arraycopy(applied, 0, parameters, n, size - n);
    if (withError) {
      System.arraycopy(error, 0, parameters, size, n);
    } else {
      Arrays.fill(parameters, size, size + n, 0);
    }
    return parameters;
  }

  /**
   * Takes z and v from the plan, and confirms the two conditions that the promise needs of them.
   */
  private boolean followPlan() {
    if (!solved) {
      plan.shift(v);
    }
    Vec.copy(nextZ, z);
    plan.input(z, v);
    double[] unit = blueprint.model.plant.inputUnit();
    for (int i = 0; i < m; i++) {
      TightenedConstraints.Output range = blueprint.model.corridor.output(i);
      v[i] =
          Vec.clamp(
              v[i],
              (range.lower() - origin.input[i]) / unit[i],
              (range.upper() - origin.input[i]) / unit[i]);
    }
    blueprint.advance(z, v, nextZ);
    return Vec.isFinite(nextZ) && watch.admits(nextZ, anchor.age() + 1, bounds);
  }

  private Status recover(double[] state) {
    hasPlan = false;
    solved = false;
    softened = true;
    anchor.release();
    Arrays.fill(error, 0);
    moveOrigin(waypoints.forRecovery(origin, parametersFor(false)));
    origin.deviation(state, measured);
    Vec.copy(measured, z);
    recovery.solve(parametersFor(false), plan, v);
    return Status.RECOVERING;
  }

  private Status coast() {
    Arrays.fill(error, 0);
    hasPlan = hasPlan && followPlan();
    if (!hasPlan) {
      moveOrigin(aim.target.theta);
      Arrays.fill(z, 0);
      Arrays.fill(v, 0);
    }
    return Status.NO_MEASUREMENT;
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    aim.moveTo(setpoint);
  }

  private void moveOrigin(double[] theta) {
    if (origin.moveTo(theta)) {
      for (int i = 0; i < n; i++) {
        z[i] -= origin.shift[i];
        nextZ[i] -= origin.shift[i];
      }
      for (int i = 0; i < m; i++) {
        v[i] -= origin.shift[n + i];
        applied[i] = hasApplied ? applied[i] - origin.shift[n + i] : 0;
      }
      plan.rebase(origin.shift);
      bounds.measureFrom(origin);
    }
  }

  @Override
  public void reset() {
    status = Status.NO_MEASUREMENT;
    hasPlan = false;
    hasApplied = false;
    solved = false;
    softened = false;
    Arrays.fill(z, 0);
    Arrays.fill(v, 0);
    Arrays.fill(applied, 0);
    anchor.interrupt();
    planner.reset();
    watch.reset();
  }

  @Override
  public int states() {
    return n;
  }

  @Override
  public int inputs() {
    return m;
  }

  @Override
  public boolean guaranteed() {
    return anchor.isGuaranteed();
  }

  @Override
  public Optional<Target> target() {
    return Optional.of(aim.snapshot());
  }

  @Override
  public double[] nominalState() {
    return origin.userState(z);
  }

  @Override
  public double[] nominalInput() {
    return origin.userInput(v, hasPlan);
  }

  public Status status() {
    return status;
  }

  /** Returns the number of measured errors that the tube was meant to cover. */
  public long tubeSteps() {
    return watch.steps();
  }

  /** Returns how many of those it did not. */
  public long tubeExits() {
    return watch.exits();
  }

  /** Rolls out the plan of the last step, if there is one. */
  public Optional<Rollout> rollout() {
    return hasPlan || softened
        ? Optional.of(
            Rollout.of(
                blueprint,
                origin,
                plan.copy(),
                z,
                hasPlan ? anchor.age() - 1 : -1,
                solved ? planner.activeLimits() : List.of()))
        : Optional.empty();
  }
}
