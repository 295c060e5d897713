package org.satmpc.solver;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;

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
public final class ActiveSetSolver implements QpSolver {
  /** How far a row may miss its bound, apart from the rounding of a large y. */
  public static final double TOLERANCE = 1e-9;

  private static final double ROUNDING = 4e-15;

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
  private final double[] values;
  private final int[] violated;
  private final double[] distances;
  private int violatedCount;
  private double furthest;
  private int iterationsLeft;

  /** The rounding error of a row's value, for each unit of its norm. */
  private double noise;

  public ActiveSetSolver(Rows rows) {
    this.rows = rows;
    set = new WorkingSet(rows);
    values = new double[rows.count()];
    violated = new int[rows.count()];
    distances = new double[rows.count()];
  }

  @Override
  public Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget) {
    // In exact arithmetic this limit is never met. It bounds the time that rounding can waste.
    iterationsLeft = 200 + 20 * rows.variables() + 2 * rows.count();
    holdGuess(lower, upper, multipliers);
    Arrays.fill(multipliers, 0);
    Result result =
        dropWrongSigns(budget) ? iterate(lower, upper, y, multipliers, budget) : Result.GAVE_UP;
    for (int a = 0; a < set.size; a++) {
      multipliers[set.index[a]] = result == Result.SOLVED ? set.multiplier[a] : set.side[a];
    }
    return result;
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
    for (int i = 0; i < violatedCount; i++) {
      int row = violated[i];
      if (distances[i] >= BLOCK_DISTANCE * furthest) {
        boolean above = values[row] > upper[row];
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
      if (!budget.getAsBoolean()) {
        return false;
      }
    }
  }

  private Result iterate(
      double[] lower, double[] upper, double[] y, double[] marks, BooleanSupplier budget) {
    boolean direct = !rows.hasGram();
    int blocksLeft = MAX_BLOCKS;
    while (true) {
      double weight = set.weight();
      if (!Double.isFinite(weight)) {
        return Result.GAVE_UP;
      }
      boolean fromGram = !direct && ROUNDING * weight * rows.largestNorm() < TOLERANCE;
      evaluate(fromGram, y);
      int row = mostViolated(lower, upper);
      double before = set.squaredNorm();
      if (violatedCount > 1 && blocksLeft > 0 && holdBlock(lower, upper)) {
        if (!budget.getAsBoolean() || !dropWrongSigns(budget)) {
          return Result.GAVE_UP;
        }
        blocksLeft = set.squaredNorm() > before ? blocksLeft - 1 : 0;
      } else if (row >= 0) {
        double side = values[row] > upper[row] ? 1 : -1;
        Result entry = enter(row, side, side > 0 ? upper[row] : lower[row], budget);
        if (entry != Result.SOLVED) {
          marks[row] = side;
          return entry;
        }
      } else if (heldRowsAreOnTheirBounds()) {
        if (fromGram) {
          set.point(y);
        }
        return Result.SOLVED;
      } else if (fromGram) {
        direct = true;
      } else {
        return Result.GAVE_UP;
      }
    }
  }

  /** Computes Gy: quickly from the Gram rows, or from a refined y when multipliers are large. */
  private void evaluate(boolean fromGram, double[] y) {
    if (fromGram) {
      set.valuesFromGram(values);
      noise = 0;
    } else {
      set.point(y);
      set.refine(y, TOLERANCE / 10);
      rows.multiply(y, values);
      noise = ROUNDING * Vec.norm(y);
    }
  }

  /** Lists the violated rows, and returns the one whose bound lies furthest from y, or −1. */
  private int mostViolated(double[] lower, double[] upper) {
    int worst = -1;
    furthest = 0;
    violatedCount = 0;
    for (int row = 0; row < values.length; row++) {
      double above = values[row] - upper[row];
      double below = lower[row] - values[row];
      if (above > TOLERANCE || below > TOLERANCE) {
        double violation = above > below ? above : below;
        double norm = rows.norm(row);
        if (violation > TOLERANCE + noise * norm && !set.holds(row)) {
          double distance = violation / norm;
          violated[violatedCount] = row;
          distances[violatedCount++] = distance;
          if (distance > furthest) {
            worst = row;
            furthest = distance;
          }
        }
      }
    }
    return worst;
  }

  private boolean heldRowsAreOnTheirBounds() {
    for (int a = 0; a < set.size; a++) {
      int row = set.index[a];
      if (!(Math.abs(values[row] - set.bound[a]) <= TOLERANCE + noise * rows.norm(row))) {
        return false;
      }
    }
    return true;
  }

  /** Raises a row's multiplier until the row meets its bound, dropping rows whose own reach 0. */
  private Result enter(int row, double side, double bound, BooleanSupplier budget) {
    double violation = side * (values[row] - bound);
    double raised = 0;
    while (iterationsLeft-- > 0 && budget.getAsBoolean()) {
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
