package org.satmpc.activeset;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Columns;

/**
 * The QP's answer where the active rows are the first few of one list, all on one side, and their
 * bounds are a combination of a few known columns. The answer is then the same combination of the
 * answers for those columns, which are worked out once. It is immutable.
 */
public final class ClosedForm {
  private static final double TOLERANCE = ActiveSetSolver.TOLERANCE;

  private final Rows rows;
  private final int[] list;

  /** Each row's place in the list; past its end for the others. */
  private final int[] place;

  private final int[] everyColumn;

  /** With fewer active rows than this, the solver is as quick. */
  private final int fewest;

  /** One for each count of active rows, from the fewest on. */
  private final Law[] laws;

  /**
   * @param answers for each column, Gy and after it the multipliers
   * @param weights for each column, the size of the terms that cancel in its y
   */
  private record Law(double[][] answers, double[] weights) {}

  /**
   * Prepares the answers, up to the first row that lies too close to those before it.
   *
   * @param columns each with an entry for every row of the list
   */
  public ClosedForm(Rows rows, int[] list, double[][] columns) {
    this.rows = rows;
    this.list = list.clone();
    place = new int[rows.count()];
    Arrays.fill(place, Integer.MAX_VALUE);
    everyColumn = IntStream.range(0, columns.length).toArray();
    fewest = columns.length + 1;
    WorkingSet set = new WorkingSet(rows);
    List<Law> found = new ArrayList<>();
    for (int row : list) {
      double pivot = set.pivot(row);
      if (!set.isApart(row, pivot, WorkingSet.DOUBTFUL_PIVOT)) {
        break;
      }
      place[row] = set.size;
      set.add(row, 1, 0, 0, pivot);
      if (set.size >= fewest) {
        found.add(lawOf(set, columns));
      }
    }
    laws = found.toArray(Law[]::new);
  }

  private Law lawOf(WorkingSet set, double[][] columns) {
    double[][] answers = new double[columns.length][rows.count() + list.length];
    double[] weights = new double[columns.length];
    double[] y = new double[rows.variables()];
    for (int c = 0; c < columns.length; c++) {
      System.arraycopy(columns[c], 0, set.bound, 0, set.size);
      set.solveMultipliers();
      set.point(y);
      set.refine(y, 0);
      rows.multiply(y, answers[c]);
      System.arraycopy(set.multiplier, 0, answers[c], rows.count(), set.size);
      set.measure();
      weights[c] = set.weight;
    }
    return new Law(answers, weights);
  }

  /** Tells whether there is a closed form for the rows of a guess, in whatever order. */
  public boolean covers(Multipliers guess) {
    int count = guess.count();
    boolean covered = count >= fewest && count < fewest + laws.length;
    for (int i = 0; i < count && covered; i++) {
      covered = place[guess.row(i)] < count;
    }
    return covered;
  }

  /**
   * Takes the answer for a guess that it covers, if that meets the KKT conditions as closely as the
   * solver's must. Else it returns false, and leaves y and the guess alone.
   *
   * @param factors combine the columns to the bounds on the side of the guess's first row
   * @param values receives Gy, and is as long as the rows and the list together
   */
  public boolean solves(
      double[] factors, Bounds bounds, Point y, Multipliers guess, double[] values) {
    int count = guess.count();
    Law law = laws[count - fewest];
    double weight = 0;
    for (int c = 0; c < factors.length; c++) {
      weight += Math.abs(factors[c]) * law.weights[c];
    }
    if (!(Violations.ROUNDING * weight * rows.largestNorm() < TOLERANCE)) {
      return false;
    }
    Columns.combine(law.answers, everyColumn, factors, factors.length, 1, values);
    double side = guess.value(0) > 0 ? 1 : -1;
    for (int a = 0; a < count; a++) {
      double miss = values[list[a]] - bounds.on(side, list[a]);
      if (!(side * values[rows.count() + a] >= 0 && Math.abs(miss) <= TOLERANCE)) {
        return false;
      }
    }
    if (!bounds.admit(values, TOLERANCE)) {
      return false;
    }
    guess.clear();
    for (int a = 0; a < count; a++) {
      guess.add(list[a], values[rows.count() + a]);
    }
    y.follow(rows, guess);
    return true;
  }
}
