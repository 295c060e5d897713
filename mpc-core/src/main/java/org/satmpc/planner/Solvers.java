package org.satmpc.planner;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.satmpc.preview.MovingLimits;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;

/**
 * One controller's solvers: for the usual QP, for that with all terminal rows if that leaves them
 * out, and for that which follows a trajectory. The bounds of each are brought up to date when it
 * is used.
 */
final class Solvers {
  private final SteadyState origin;
  private final StepBudget budget;
  private final List<Desk> desks = new ArrayList<>();
  private final Desk usual;
  private final Desk softened;
  private final SoftSolver soft;
  private final @Nullable Desk whole;
  private final Reachability.Probe reachability;
  private @Nullable Preview preview;
  private @Nullable MovingLimits limits;

  /** The trajectory that this step follows, if any. */
  private @Nullable TargetTrajectory trajectory;

  private Desk last;

  private final class Desk {
    final ParametricQp qp;
    final RowBounds bounds;
    final HardSolver hard;
    boolean stale = true;

    Desk(ParametricQp qp) {
      this.qp = qp;
      bounds = new RowBounds(qp);
      hard = new HardSolver(qp, bounds, budget);
      desks.add(this);
    }

    Desk fresh() {
      if (stale && limits != null) {
        bounds.move(limits);
      }
      if (stale) {
        bounds.measureFrom(origin.values());
      }
      stale = false;
      return this;
    }
  }

  private record Preview(Desk desk, Feedforward feedforward, SoftSolver soft) {}

  Solvers(ParametricQp qp, SteadyState origin, StepBudget budget) {
    this.origin = origin;
    this.budget = budget;
    usual = new Desk(qp);
    whole = qp.whole == null ? null : new Desk(qp.whole.qp());
    softened = whole == null || qp.isSoftened() ? usual : whole;
    soft = new SoftSolver(softened.qp, softened.bounds, budget);
    reachability = qp.reachability.new Probe();
    last = usual;
  }

  void prepareForPreview() {
    Desk desk = new Desk(usual.qp.previewed());
    preview =
        new Preview(desk, new Feedforward(desk.qp), new SoftSolver(desk.qp, desk.bounds, budget));
  }

  void reset() {
    for (int i = 0; i < desks.size(); i++) {
      desks.get(i).hard.reset();
    }
    soft.forget();
    if (preview != null) {
      preview.soft.forget();
    }
  }

  /** Moves the guesses on by a step. */
  void nextStep() {
    usual.hard.nextStep();
    soft.nextStep();
    if (whole != null) {
      whole.hard.nextStep();
    }
    if (preview != null) {
      preview.desk.hard.nextStep();
      preview.soft.nextStep();
    }
  }

  /** Notes that the origin or the limits have moved. */
  void moved() {
    for (int i = 0; i < desks.size(); i++) {
      desks.get(i).stale = true;
    }
  }

  void moveLimits(MovingLimits moving) {
    limits = moving;
    moved();
  }

  /** Follows a trajectory from now on, or none. */
  void follow(@Nullable TargetTrajectory ahead) {
    trajectory = ahead;
    if (ahead != null && preview != null) {
      preview.feedforward.update(ahead, preview.desk.bounds.ofTrajectory);
    }
  }

  /** Tells whether a quick test proves that no plan can start from the state in some parameters. */
  boolean rulesOut(double[] parameters) {
    if (trajectory != null) {
      return false;
    }
    // Where the LQR's plan will do, the test would take several times as long as the step.
    RowBounds bounds = usual.fresh().bounds;
    bounds.predict(usual.qp.later.form(), parameters);
    return !bounds.admitLqr() && reachability.rulesOut(parameters, origin, bounds);
  }

  /**
   * Replaces the plan and its first nominal input by the optimal ones under hard rows, or returns
   * false and leaves them alone.
   */
  boolean solve(
      double[] parameters,
      long age,
      boolean hasLastInput,
      boolean checksFacts,
      Plan plan,
      double[] input) {
    Desk desk = trajectory != null && preview != null ? preview.desk : usual;
    if (whole != null && desk == usual && last == whole) {
      if (whole.hard.expectsTerminalRow()) {
        desk = whole;
      } else {
        usual.hard.takeOver(whole.hard);
      }
    }
    boolean solved =
        desk.fresh().hard.solve(parameters, age, hasLastInput, checksFacts, plan, input);
    if (whole != null && desk.hard.missedTerminalSet()) {
      desk = whole;
      whole.hard.takeOver(usual.hard);
      solved = whole.fresh().hard.solve(parameters, age, hasLastInput, checksFacts, plan, input);
    }
    last = desk;
    return completed(solved, plan);
  }

  /** Replaces the plan alone, with soft state limits. */
  boolean relax(double[] parameters, long age, Plan plan) {
    boolean previewed = trajectory != null && preview != null;
    (previewed ? Objects.requireNonNull(preview).desk : softened).fresh();
    return completed(
        (previewed ? Objects.requireNonNull(preview).soft : soft).relax(parameters, age, plan),
        plan);
  }

  void recover(double[] parameters, Plan plan, double[] input) {
    softened.fresh();
    soft.recover(parameters, plan, input);
  }

  private boolean completed(boolean solved, Plan plan) {
    if (solved && trajectory != null && preview != null) {
      plan.add(preview.feedforward.terms);
    }
    return solved;
  }

  /** Adds what a stage's loads do to the next state, beyond those of the origin. */
  void addPush(int stage, double[] state) {
    if (trajectory != null && preview != null) {
      preview.feedforward.addPush(trajectory, stage, state);
    }
  }

  List<String> activeLimits() {
    return last.hard.activeLimits();
  }
}
