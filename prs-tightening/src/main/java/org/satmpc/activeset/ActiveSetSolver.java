package org.satmpc.activeset;

import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The dual active-set method of Goldfarb and Idnani (1983), on a Cholesky factor of the active
 * rows' Gram matrix. Each added row raises the dual objective, so no working set returns and it
 * cannot cycle. A dependent row displaces a held one, or else proves the problem infeasible; the
 * non-zero multipliers then mark the rows in conflict. A solve allocates nothing.
 *
 * <p>Far from the answer, it first takes in whole blocks of violated rows, which cuts a cold start
 * to a third. A block need not raise the dual objective, so blocks end with the first that does
 * not.
 */
public final class ActiveSetSolver {
  /** How a solve ended. */
  public enum Result {
    SOLVED,
    INFEASIBLE,
    GAVE_UP
  }

  /** How far a row may miss its bound, apart from the rounding of a large y. */
  public static final double TOLERANCE = 1e-9;

  /** The rounding that an answer may carry, relative to the problem's data. */
  private static final double FORGIVEN = 1e-11;

  /** Rounding of this share of y itself means that the working set is of no use. */
  private static final double HOPELESS = 1e-2;

  /** In the combination that forms a dependent row, terms below this share of it are rounding. */
  private static final double NEGLIGIBLE_SHARE = 1e-11;

  /**
   * A block takes rows this far out, relative to the furthest, and this independent of the rest.
   */
  private static final double BLOCK_DISTANCE = 0.2;

  private static final double BLOCK_PIVOT = 0.01;
  private static final int MAX_BLOCKS = 20;

  private final Rows rows;
  private final WorkingSet set;
  private final Violations violations;
  private int iterationsLeft;
  private boolean outOfBudget;

  public ActiveSetSolver(Rows rows) {
    this.rows = rows;
    set = new WorkingSet(rows);
    violations = new Violations(rows, set);
  }

  /**
   * Minimises ½‖y‖² subject to lower ≤ Gy ≤ upper.
   *
   * @param multipliers holds a guess on entry, and receives μ with y + Gᵀμ = 0
   * @param budget asked before each iteration; false means give up
   */
  public Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget) {
    outOfBudget = false;
    holdGuess(lower, upper, multipliers);
    Arrays.fill(multipliers, 0);
    Result result =
        dropWrongSigns(budget)
            ? iterate(lower, upper, y, multipliers, budget, MAX_BLOCKS)
            : Result.GAVE_UP;
    if (result == Result.GAVE_UP && !outOfBudget) {
      // A guess or a block can be so ill conditioned that rounding wins. The plain method decides.
      set.clear();
      Arrays.fill(multipliers, 0);
      result = iterate(lower, upper, y, multipliers, budget, 0);
    }
    for (int a = 0; a < set.size; a++) {
      multipliers[set.index[a]] = result == Result.SOLVED ? set.multiplier[a] : set.side[a];
    }
    return result;
  }

  private boolean spend(BooleanSupplier budget) {
    outOfBudget = !budget.getAsBoolean();
    return !outOfBudget;
  }

  private void holdGuess(double[] lower, double[] upper, double[] guess) {
    set.clear();
    for (int row = 0; row < guess.length; row++) {
      if (guess[row] != 0) {
        tryToHold(
            row,
            guess[row] > 0 ? 1 : -1,
            guess[row] > 0 ? upper[row] : lower[row],
            WorkingSet.DOUBTFUL_PIVOT);
      }
    }
  }

  /**
   * Holds a row with no multiplier yet, if a share of its squared norm is independent of the rest.
   */
  private boolean tryToHold(int row, double side, double bound, double leastPivot) {
    double pivot = set.pivot(row);
    boolean held = Double.isFinite(bound) && pivot > leastPivot * rows.norm(row) * rows.norm(row);
    if (held) {
      set.add(row, side, bound, 0, pivot);
    }
    return held;
  }

  /** Holds all the badly violated rows that are well apart, and tells whether there was one. */
  private boolean holdBlock(double[] lower, double[] upper) {
    boolean any = false;
    for (int i = 0; i < violations.count; i++) {
      int row = violations.violated[i];
      if (violations.distances[i] >= BLOCK_DISTANCE * violations.distances[violations.worst]) {
        boolean above = violations.values[row] > upper[row];
        any |= tryToHold(row, above ? 1 : -1, above ? upper[row] : lower[row], BLOCK_PIVOT);
      }
    }
    return any;
  }

  /** Lets go of guessed rows that pull the wrong way, until the start is dual feasible. */
  private boolean dropWrongSigns(BooleanSupplier budget) {
    while (true) {
      set.solveMultipliers();
      int before = set.size;
      for (int a = before - 1; a >= 0; a--) {
        if (!(set.multiplier[a] * set.side[a] >= 0)) {
          set.remove(a);
        }
      }
      if (set.size == before) {
        return true;
      }
      if (!spend(budget)) {
        return false;
      }
    }
  }

  private Result iterate(
      double[] lower,
      double[] upper,
      double[] y,
      double[] marks,
      BooleanSupplier budget,
      int blocks) {
    // In exact arithmetic this limit is never met. It bounds the time that rounding can waste.
    iterationsLeft = 200 + 20 * rows.variables() + 2 * rows.count();
    int blocksLeft = blocks;
    boolean accurate = rows.count() == 0 || !rows.hasGram(0);
    double scale = 0;
    while (true) {
      double weight = set.weight();
      double rounding = Violations.ROUNDING * weight * rows.largestNorm();
      scale = scale == 0 && !(rounding < TOLERANCE) ? Violations.scaleOf(lower, upper) : scale;
      double before = set.squaredNorm();
      if (!(rounding < TOLERANCE)
          && !(Violations.ROUNDING * weight < HOPELESS * Math.sqrt(before)
              && Double.isFinite(before))) {
        return Result.GAVE_UP;
      }
      accurate |= set.uncached > 0;
      if (accurate) {
        violations.compute(y, FORGIVEN * scale);
      } else {
        violations.estimate(weight);
      }
      violations.find(lower, upper);
      if (violations.count > 1 && blocksLeft > 0 && holdBlock(lower, upper)) {
        if (!spend(budget) || !dropWrongSigns(budget)) {
          return Result.GAVE_UP;
        }
        blocksLeft = set.squaredNorm() > before ? blocksLeft - 1 : 0;
      } else if (violations.count > 0) {
        int row = violations.violated[violations.worst];
        double side = violations.values[row] > upper[row] ? 1 : -1;
        Result entry = enter(row, side, side > 0 ? upper[row] : lower[row], budget);
        if (entry != Result.SOLVED) {
          marks[row] = side;
          return entry;
        }
      } else if (accurate) {
        return violations.heldRowsAreOnTheirBounds() ? Result.SOLVED : Result.GAVE_UP;
      } else if (rounding < TOLERANCE && violations.heldRowsAreOnTheirBounds()) {
        set.point(y);
        return Result.SOLVED;
      } else {
        accurate = true;
      }
    }
  }

  /** Raises a row's multiplier until the row meets its bound, dropping rows whose own reach 0. */
  private Result enter(int row, double side, double bound, BooleanSupplier budget) {
    double violation = side * (violations.values[row] - bound);
    double raised = 0;
    while (iterationsLeft-- > 0 && spend(budget)) {
      double pivot = set.project(row);
      double step = pivot > 0 ? violation / pivot : Double.POSITIVE_INFINITY;
      int blocking = -1;
      double negligible = pivot > 0 ? 0 : NEGLIGIBLE_SHARE * rows.norm(row);
      for (int a = 0; a < set.size; a++) {
        double fall = side * set.side[a] * set.combination[a];
        double left = set.side[a] * set.multiplier[a];
        if (fall > 0 && left < step * fall && fall * rows.norm(set.index[a]) > negligible) {
          step = left > 0 ? left / fall : 0;
          blocking = a;
        }
      }
      if (Double.isInfinite(step)) {
        keepConflict(negligible);
        return Result.INFEASIBLE;
      }
      for (int a = 0; a < set.size; a++) {
        set.multiplier[a] -= step * side * set.combination[a];
      }
      raised += step;
      if (blocking < 0) {
        set.add(row, side, bound, side * raised, pivot);
        return Result.SOLVED;
      }
      violation -= step * pivot;
      set.remove(blocking);
    }
    return Result.GAVE_UP;
  }

  /** Lets go of the rows that take no part in a proof of infeasibility. */
  private void keepConflict(double negligible) {
    for (int a = set.size - 1; a >= 0; a--) {
      if (Math.abs(set.combination[a]) * rows.norm(set.index[a]) <= negligible) {
        set.remove(a);
      }
    }
  }
}
