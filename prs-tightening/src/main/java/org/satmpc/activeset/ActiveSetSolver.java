package org.satmpc.activeset;

import java.util.function.BooleanSupplier;
import org.satmpc.linalg.Vec;

/**
 * The dual active-set method of Goldfarb and Idnani (1983), on LDLᵀ factors of the active rows'
 * Gram matrix. Each added row raises the dual objective, so no working set returns and it cannot
 * cycle. A dependent row displaces a held one, or else proves the problem infeasible; the non-zero
 * multipliers then mark the rows in conflict. A solve allocates nothing.
 *
 * <p>Far from the answer, it first takes in whole blocks of violated rows, which cuts a cold start
 * to a third. A block need not raise the dual objective, so blocks end with the first that does
 * not, or that finds its rows too close together.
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
  private static final double BLOCK_DISTANCE = 0.04;

  private static final double BLOCK_PIVOT = 0.01;
  private static final int MAX_BLOCKS = 20;

  /** A block that meets a dependent row within this many is the last: the rows lie too close. */
  private static final int FEW = 2;

  private final Rows rows;
  private final WorkingSet set;
  private final ViolatedRows violations;
  private final Bounds plainBounds;
  private final Point plainPoint;
  private final Multipliers plainMultipliers;
  private int iterationsLeft;
  private boolean outOfBudget;

  public ActiveSetSolver(Rows rows) {
    this.rows = rows;
    set = new WorkingSet(rows);
    violations = new ViolatedRows(rows, set);
    plainBounds = Bounds.plain(rows.count());
    plainPoint = new Point(rows.variables());
    plainMultipliers = new Multipliers(rows.count());
  }

  /**
   * Minimises ½‖y‖² subject to lower ≤ Gy ≤ upper.
   *
   * @param multipliers holds a guess on entry, and receives μ with y + Gᵀμ = 0
   * @param budget asked before each iteration; false means give up
   */
  public Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget) {
    plainBounds.read(lower, upper);
    plainMultipliers.read(multipliers);
    Result result = solve(plainBounds, plainPoint, plainMultipliers, budget);
    if (result == Result.SOLVED) {
      Vec.copy(plainPoint.values(), y);
    }
    plainMultipliers.write(multipliers);
    return result;
  }

  /** Does the same with no pass over all rows but those that the method itself needs. */
  public Result solve(Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget) {
    outOfBudget = false;
    holdGuess(bounds, multipliers);
    multipliers.clear();
    Result result =
        dropWrongSigns(budget)
            ? iterate(bounds, y, multipliers, budget, MAX_BLOCKS)
            : Result.GAVE_UP;
    if (result == Result.GAVE_UP && !outOfBudget) {
      // A guess or a block can be so ill conditioned that rounding wins. The plain method decides.
      set.clear();
      set.measure();
      multipliers.clear();
      result = iterate(bounds, y, multipliers, budget, 0);
    }
    if (result == Result.SOLVED) {
      multipliers.set(set.index, set.multiplier, set.size);
      return result;
    }
    for (int a = 0; a < set.size; a++) {
      multipliers.add(set.index[a], set.side[a]);
    }
    return result;
  }

  /** Forgets the factor, so that the rounding of later solves does not depend on earlier ones. */
  public void reset() {
    set.clear();
  }

  /** Returns a row of Gy, after a solve that succeeded. */
  public double value(int row) {
    return violations.values[row];
  }

  private boolean spend(BooleanSupplier budget) {
    outOfBudget = !budget.getAsBoolean();
    return !outOfBudget;
  }

  private void holdGuess(Bounds bounds, Multipliers guess) {
    if (set.keep(guess, bounds)) {
      return;
    }
    for (int i = 0; i < guess.count(); i++) {
      if (!set.holds(guess.row(i))) {
        tryToHold(guess.row(i), guess.value(i) > 0 ? 1 : -1, bounds, WorkingSet.DOUBTFUL_PIVOT);
      }
    }
  }

  /**
   * Holds a row with no multiplier yet, if a share of its squared norm is independent of the rest.
   */
  private boolean tryToHold(int row, double side, Bounds bounds, double leastPivot) {
    double bound = bounds.on(side, row);
    double pivot = set.pivot(row);
    boolean held = Bounds.exists(bound) && set.isApart(row, pivot, leastPivot);
    if (held) {
      set.add(row, side, bound, 0, pivot);
    }
    return held;
  }

  /**
   * Holds the furthest violated row and then the other far ones, and tells whether all were well
   * apart.
   */
  private boolean holdBlock(Bounds bounds) {
    double far = BLOCK_DISTANCE * violations.distances[violations.worst];
    boolean apart = holdViolated(violations.worst, bounds);
    for (int i = 0; i < violations.count && apart; i++) {
      apart = i == violations.worst || violations.distances[i] < far || holdViolated(i, bounds);
    }
    return apart;
  }

  private boolean holdViolated(int place, Bounds bounds) {
    return tryToHold(violations.violated[place], violations.sides[place], bounds, BLOCK_PIVOT);
  }

  /** Lets go of guessed rows that pull the wrong way, until the start is dual feasible. */
  private boolean dropWrongSigns(BooleanSupplier budget) {
    while (true) {
      set.solveMultipliers();
      if (set.measure()) {
        return true;
      }
      for (int a = set.size - 1; a >= 0; a--) {
        if (!set.pullsRight(a)) {
          set.remove(a);
        }
      }
      if (!spend(budget)) {
        return false;
      }
    }
  }

  private Result iterate(
      Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget, int blocks) {
    // In exact arithmetic this limit is never met. It bounds the time that rounding can waste.
    iterationsLeft = 200 + 20 * rows.variables() + 2 * rows.count();
    int blocksLeft = blocks;
    boolean accurate = rows.count() == 0 || !rows.hasGram(0);
    double scale = 0;
    while (true) {
      double weight = set.weight;
      double rounding = ViolatedRows.ROUNDING * weight * rows.largestNorm();
      scale = scale == 0 && !(rounding < TOLERANCE) ? bounds.scale() : scale;
      if (!(rounding < TOLERANCE) && isHopeless()) {
        return Result.GAVE_UP;
      }
      accurate |= set.uncached > 0;
      if (accurate) {
        violations.compute(y.blank(), FORGIVEN * scale);
      } else {
        violations.estimate(weight);
      }
      violations.find(bounds);
      int held = set.size;
      boolean takesBlock = violations.count > 1 && blocksLeft > 0;
      double before = takesBlock ? set.squaredNorm() : 0;
      boolean apart = takesBlock && holdBlock(bounds);
      if (set.size > held) {
        boolean crowded = !apart && set.size - held <= FEW;
        if (!spend(budget) || !dropWrongSigns(budget)) {
          return Result.GAVE_UP;
        }
        blocksLeft = set.squaredNorm() > before && !crowded ? blocksLeft - 1 : 0;
      } else if (violations.count > 0) {
        int row = violations.violated[violations.worst];
        double side = violations.sides[violations.worst];
        Result entry = enter(row, side, bounds.on(side, row), budget);
        if (entry != Result.SOLVED) {
          multipliers.add(row, side);
          return entry;
        }
        set.measure();
      } else if (accurate) {
        return violations.heldRowsAreOnTheirBounds() ? Result.SOLVED : Result.GAVE_UP;
      } else if (rounding < TOLERANCE && violations.heldRowsAreOnTheirBounds()) {
        y.follow(rows, multipliers);
        return Result.SOLVED;
      } else {
        accurate = true;
      }
    }
  }

  private boolean isHopeless() {
    double squares = set.squaredNorm();
    return !(ViolatedRows.ROUNDING * set.weight < HOPELESS * Math.sqrt(squares)
        && Double.isFinite(squares));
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
        if (fall > 0 && left < step * fall && fall * set.norm[a] > negligible) {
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
      if (Math.abs(set.combination[a]) * set.norm[a] <= negligible) {
        set.remove(a);
      }
    }
  }
}
