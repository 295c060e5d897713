package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** The rows that the dual method holds at a bound, with their multipliers and their factor. */
final class WorkingSet {
  /** Below this share of a row's squared norm, a pivot from the factor is mostly rounding. */
  static final double DOUBTFUL_PIVOT = 1e-7;

  /** A row this close to the span of the others, relative to the terms that form it, lies in it. */
  private static final double DEPENDENT = 1e-10;

  private final Rows rows;
  private final GramFactor factor;
  private final boolean[] held;
  private final double[] reduced;
  private final double[] scratch;
  private final double[] remainder;
  private final double[][] gramRows;

  final int[] index;

  /** +1 at the upper bound, −1 at the lower. */
  final double[] side;

  final double[] bound;

  /** μ, with y = −Σ μₐgₐ. */
  final double[] multiplier;

  /** The combination of held rows nearest the row last given to {@link #project}. */
  final double[] combination;

  int size;

  /** How many of the held rows have no cached row of GGᵀ. */
  int uncached;

  WorkingSet(Rows rows) {
    this.rows = rows;
    int capacity = Math.min(rows.variables(), rows.count());
    factor = new GramFactor(capacity);
    held = new boolean[rows.count()];
    index = new int[capacity];
    side = new double[capacity];
    bound = new double[capacity];
    multiplier = new double[capacity];
    combination = new double[capacity];
    reduced = new double[capacity];
    scratch = new double[capacity];
    gramRows = new double[capacity][];
    remainder = new double[rows.variables()];
  }

  void clear() {
    for (int a = 0; a < size; a++) {
      held[index[a]] = false;
    }
    size = 0;
    uncached = 0;
    factor.clear();
  }

  boolean holds(int row) {
    return held[row];
  }

  /** Returns a row's squared distance from the span of the held rows, as the factor gives it. */
  double pivot(int row) {
    rows.products(row, index, size, reduced);
    factor.forward(reduced);
    return size == index.length
        ? 0
        : rows.norm(row) * rows.norm(row) - Vec.dot(reduced, reduced, size);
  }

  /** Sets {@link #combination} and returns an accurate pivot, which is 0 for a dependent row. */
  double project(int row) {
    double pivot = pivot(row);
    System.arraycopy(reduced, 0, combination, 0, size);
    factor.backward(combination);
    double terms = rows.norm(row);
    for (int a = 0; a < size; a++) {
      terms += Math.abs(combination[a]) * rows.norm(index[a]);
    }
    if (pivot > DOUBTFUL_PIVOT * rows.norm(row) * rows.norm(row) && pivot > 1e-12 * terms * terms) {
      return pivot;
    }
    double distance = refinedDistance(row);
    return size == index.length || distance <= DEPENDENT * terms ? 0 : distance * distance;
  }

  /** Forms the remainder from the rows themselves, which does not square their conditioning. */
  private double refinedDistance(int row) {
    Arrays.fill(remainder, 0);
    Vec.copy(rows.row(row), remainder);
    subtractRows(combination, remainder);
    for (int pass = 0; pass < 2; pass++) {
      for (int a = 0; a < size; a++) {
        scratch[a] = Vec.dot(rows.row(index[a]), remainder);
      }
      correct(combination, remainder);
    }
    return Vec.norm(remainder);
  }

  /** Holds the row last given to {@link #pivot} or {@link #project}. */
  void add(int row, double rowSide, double rowBound, double rowMultiplier, double pivot) {
    factor.append(reduced, pivot);
    held[row] = true;
    uncached += rows.hasGram(row) ? 0 : 1;
    index[size] = row;
    side[size] = rowSide;
    bound[size] = rowBound;
    multiplier[size++] = rowMultiplier;
  }

  void remove(int position) {
    factor.remove(position);
    held[index[position]] = false;
    uncached -= rows.hasGram(index[position]) ? 0 : 1;
    size--;
    for (int a = position; a < size; a++) {
      index[a] = index[a + 1];
      side[a] = side[a + 1];
      bound[a] = bound[a + 1];
      multiplier[a] = multiplier[a + 1];
    }
  }

  /** Sets the multipliers that put every held row on its bound. */
  void solveMultipliers() {
    for (int a = 0; a < size; a++) {
      multiplier[a] = -bound[a];
    }
    factor.solve(multiplier);
  }

  /** Returns Σ|μₐ|·‖gₐ‖, the size of the terms that cancel in y. */
  double weight() {
    double sum = 0;
    for (int a = 0; a < size; a++) {
      sum += Math.abs(multiplier[a]) * rows.norm(index[a]);
    }
    return sum;
  }

  /** Returns ‖y‖², twice the dual objective, while the held rows are on their bounds. */
  double squaredNorm() {
    return -Vec.dot(multiplier, bound, size);
  }

  /** Writes Gy from cached Gram rows, without forming y. */
  void valuesFromGram(double[] values) {
    for (int a = 0; a < size; a++) {
      gramRows[a] = rows.gramRow(index[a]);
      scratch[a] = -multiplier[a];
    }
    Arrays.fill(values, 0);
    Vec.addCombination(scratch, gramRows, size, values);
  }

  /** Writes y. */
  void point(double[] y) {
    Arrays.fill(y, 0);
    subtractRows(multiplier, y);
  }

  /** Corrects y and the multipliers while a held row misses its bound by more than a tolerance. */
  void refine(double[] y, double tolerance) {
    for (int pass = 0; pass < 4; pass++) {
      double worst = 0;
      for (int a = 0; a < size; a++) {
        scratch[a] = Vec.dot(rows.row(index[a]), y) - bound[a];
        worst = Math.max(worst, Math.abs(scratch[a]));
      }
      if (worst <= tolerance) {
        return;
      }
      correct(multiplier, y);
    }
  }

  /** Removes the residuals in {@code scratch} from a vector, and books that in its coefficients. */
  private void correct(double[] coefficients, double[] vector) {
    factor.solve(scratch);
    subtractRows(scratch, vector);
    for (int a = 0; a < size; a++) {
      coefficients[a] += scratch[a];
    }
  }

  private void subtractRows(double[] coefficients, double[] vector) {
    for (int a = 0; a < size; a++) {
      Vec.addScaled(-coefficients[a], rows.row(index[a]), vector);
    }
  }
}
