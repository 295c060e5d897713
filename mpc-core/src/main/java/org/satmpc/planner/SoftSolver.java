package org.satmpc.planner;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;

/**
 * Solves the QP with soft state limits, and with no headroom but a given one. It always uses the
 * built-in solver, which a plugin cannot break.
 */
final class SoftSolver {
  /**
   * A state further than this many excursions from the origin is planned for as if it were this
   * far.
   */
  private static final double FURTHEST = 1e4;

  /** A slack under this share of a limit's scale is within what plans keep clear anyway. */
  private static final double NO_SLACK = 5e-7;

  /**
   * A slack may exceed what holding needs by this much, for rounding. More would add up over the
   * steps.
   */
  private static final double LEEWAY = 1e-5;

  private final SoftRows soft;
  private final HoldPlan.@Nullable Envelope hold;
  private final StepBudget budget;
  private final ActiveSetSolver solver;
  private final double[] excursion;
  private final double[] nearer;
  private final double[] lower;
  private final double[] upper;
  private final double[] y;
  private final double[] multipliers;
  private final Point moves;
  private final Plan plan;
  final RowBounds bounds;

  /** The steps since the last solve. Only that of the step before is a good guess. */
  private long idleSteps = 2;

  /**
   * The largest slack of the last solution, over its limit's scale; infinite if that is not known.
   */
  private double slack;

  SoftSolver(SoftRows soft, StepBudget budget) {
    this.soft = soft;
    hold = soft.hold == null ? null : soft.hold.new Envelope();
    this.budget = budget;
    bounds = new RowBounds(soft.form, false);
    solver = new ActiveSetSolver(soft.rows);
    excursion = soft.form.dynamics.regulator().excursion();
    nearer = new double[soft.form.negligible.length];
    lower = new double[soft.rows.count()];
    upper = new double[lower.length];
    multipliers = new double[lower.length];
    y = new double[soft.rows.variables()];
    moves = new Point(soft.form.variables);
    plan = new Plan(soft.form, soft.form.variables);
  }

  void reset() {
    solver.reset();
    idleSteps = 2;
  }

  void nextStep() {
    idleSteps++;
  }

  /**
   * Solves, and tells whether that worked. If not, the plan is the LQR's, or holding where rounding
   * was the cause.
   */
  boolean solve(Parameters parameters) {
    double distance = 1;
    for (int i = 0; i < excursion.length; i++) {
      distance = Math.max(distance, Math.abs(parameters.values[i]) / excursion[i]);
    }
    Arrays.fill(nearer, 0);
    Vec.addScaled(Math.min(1, FURTHEST / distance), parameters.values, nearer);
    bounds.update(parameters, nearer);
    // The pull of the cost grows with the distance, and the penalty must stay ahead of it.
    double offset = soft.offset * Math.min(distance + bounds.pull(), FURTHEST);
    Bounds hard = bounds.at(parameters.age);
    setBounds(hard, offset);
    if (hold != null) {
      hold.update(bounds, hard);
      doNoWorseThan(hold, parameters.limitIsBroken);
    }
    guess();
    boolean solved =
        solver.solve(lower, upper, y, multipliers, budget) == ActiveSetSolver.Result.SOLVED;
    if (!solved) {
      Arrays.fill(y, 0);
    }
    soft.dropSlacks(y, moves.blank());
    if (!solved && hold != null && !budget.isSpent()) {
      Vec.copy(hold.moves(), moves.blank());
    }
    slack = solved && distance <= FURTHEST ? 0 : Double.POSITIVE_INFINITY;
    for (int i = 0; i < lower.length; i++) {
      if (soft.source[i] < 0) {
        slack = Math.max(slack, soft.sigma[i] * solver.value(i) - offset);
      }
    }
    return solved;
  }

  /** Tells whether the last solution breaks a tightened limit, or may do so. */
  boolean hasSlack() {
    return slack > NO_SLACK;
  }

  /** Tells whether it does so by more than a penalty that is too weak could explain. */
  boolean hasMuchSlack() {
    return slack > Constraint.MARGIN;
  }

  /** Returns the last solution as a plan, and writes its command v₀ + Ke. */
  Plan adopt(Parameters parameters, double[] command) {
    plan.start(nearer, moves, bounds.terms(parameters));
    Vec.copy(plan.meanInput(), command);
    return plan;
  }

  private void setBounds(Bounds hard, double offset) {
    for (int i = 0; i < lower.length; i++) {
      int row = soft.source[i];
      int side = soft.side[i];
      if (row < 0) {
        lower[i] = offset / soft.sigma[i];
        upper[i] = Double.POSITIVE_INFINITY;
      } else {
        lower[i] = side > 0 ? Double.NEGATIVE_INFINITY : hard.lower(row) - side * offset;
        upper[i] = side < 0 ? Double.POSITIVE_INFINITY : hard.upper(row) - side * offset;
      }
    }
  }

  /**
   * Caps each slack at what holding the target's input would need. From beyond a real limit, the
   * plan must also get as far inside it as holding would.
   */
  private void doNoWorseThan(HoldPlan.Envelope held, boolean limitIsBroken) {
    for (int i = 0, own = 0; i < lower.length; i++) {
      int side = soft.side[i];
      if (soft.source[i] < 0) {
        own = i;
        upper[i] = lower[i] + LEEWAY / soft.sigma[i];
      } else if (side != 0) {
        double excess = held.excess(soft.source[i], side);
        if (excess > 0) {
          upper[own] =
              Math.max(upper[own], lower[own] + (excess + LEEWAY * (1 + excess)) / soft.sigma[i]);
        }
        if (limitIsBroken && held.breaks(soft.source[i], side)) {
          // A block has one slack, of which its later rows may use only what holding needs there.
          (side > 0 ? upper : lower)[i] +=
              side * (excess - Math.max(0, held.excessOfStage(soft.source[i], side)));
        }
      }
    }
  }

  private void guess() {
    for (int i = 0; i < multipliers.length; i++) {
      multipliers[i] = idleSteps == 1 ? multipliers[soft.next[i]] : soft.source[i] < 0 ? -1 : 0;
    }
    idleSteps = 0;
  }
}
