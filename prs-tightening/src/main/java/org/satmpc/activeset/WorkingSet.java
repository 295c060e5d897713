package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** The rows that the dual method holds at a bound, with their multipliers and their factor. */
final class WorkingSet {
  /** Below this share of a row's squared norm, a pivot from the factor is mostly rounding. */
  static final double DOUBTFUL_PIVOT = 1e-7;

  /** A row this close to the span of the others, relative to the terms that form it, lies in it. */
  private static final double DEPENDENT = 1e-10;

  /** A smaller pivot counts as none, which keeps every entry of the factor finite. */
  private static final double LEAST_PIVOT = 1e-200;

  /** Removing a row costs about as much as adding this many. */
  private static final int REMOVAL = 2;

  /** After this many removals the factor is made afresh, so that rounding cannot build up. */
  private static final int MOST_ROTATIONS = 100;

  private final Rows rows;
  private final GramFactor factor;

  /** Where each row was last held. It still is, if that place has it. */
  private final int[] place;

  private final double[] reduced;
  private final double[] scratch;
  private final double[] remainder;
  private final int capacity;

  final int[] index;

  /** +1 at the upper bound, −1 at the lower. */
  final double[] side;

  final double[] bound;

  /** ‖gₐ‖. */
  final double[] norm;

  /** μ, with y = −Σ μₐgₐ. */
  final double[] multiplier;

  /** The combination of held rows nearest the row last given to {@link #project}. */
  final double[] combination;

  int size;

  /** How many of the held rows have no cached row of GGᵀ. */
  int uncached;

  /** The first rows, whose pivots were not doubtful. */
  private int sound;

  /** How many rows have been rotated out of the factor since it was empty. */
  private int rotations;

  /** For each row, the number of the last guess that had it, with the sign of its side. */
  private final long[] guessed;

  private long guesses;

  /** Whether the last pivot came from the rows themselves. */
  private boolean refined;

  /** Σ|μₐ|·‖gₐ‖, the size of the terms that cancel in y, at the last {@link #measure}. */
  double weight;

  WorkingSet(Rows rows) {
    this.rows = rows;
    capacity = Math.min(rows.variables(), rows.count());
    int room = capacity + GramFactor.SLACK;
    factor = new GramFactor(capacity);
    place = new int[rows.count()];
    guessed = new long[rows.count()];
    index = new int[room];
    side = new double[room];
    norm = new double[room];
    bound = new double[room];
    multiplier = new double[room];
    combination = new double[room];
    reduced = new double[room];
    scratch = new double[room];

    remainder = new double[rows.variables()];
  }

  void clear() {
    truncate(0);
  }

  private void truncate(int kept) {
    size = kept;
    sound = kept;
    uncached = 0;
    rotations = kept == 0 ? 0 : rotations;
    factor.truncate(kept);
  }

  /**
   * Lets go of the rows that are not in a guess, or of more if holding those again is quicker.
   * Tells whether that leaves all of the guess.
   */
  boolean keep(Multipliers guess, Bounds bounds) {
    int most = uncached > 0 || rotations > MOST_ROTATIONS ? 0 : sound;
    int same = 0;
    while (same < Math.min(most, guess.count())
        && index[same] == guess.row(same)
        && rebind(same, guess.value(same), bounds)) {
      same++;
    }
    if (same == guess.count()) {
      truncate(same);
    } else {
      keepScattered(guess, bounds, same, most);
    }
    return size == guess.count();
  }

  /** Moves a held row to a side's present bound, and tells whether there is one. */
  private boolean rebind(int position, double sign, Bounds bounds) {
    side[position] = sign > 0 ? 1 : -1;
    bound[position] = bounds.on(sign, index[position]);
    return Bounds.exists(bound[position]);
  }

  private void keepScattered(Multipliers guess, Bounds bounds, int from, int to) {
    guesses++;
    for (int i = from; i < guess.count(); i++) {
      guessed[guess.row(i)] = guess.value(i) > 0 ? guesses : -guesses;
    }
    int end = from;
    int bestGain = 0;
    int gain = 0;
    for (int a = from; a < to; a++) {
      long mark = guessed[index[a]];
      if (Math.abs(mark) == guesses && rebind(a, Long.signum(mark), bounds)) {
        gain++;
      } else {
        side[a] = 0;
        gain -= REMOVAL;
      }
      if (gain > bestGain) {
        bestGain = gain;
        end = a + 1;
      }
    }
    truncate(end);
    for (int a = end - 1; a >= from; a--) {
      if (side[a] == 0) {
        remove(a);
      }
    }
  }

  boolean holds(int row) {
    return place[row] < size && index[place[row]] == row;
  }

  /** Returns a row's squared distance from the span of the held rows, as the factor gives it. */
  double pivot(int row) {
    refined = false;
    rows.products(row, index, size, reduced);
    return usable(rows.norm(row) * rows.norm(row) - factor.offer(reduced));
  }

  /** Tells whether a row's pivot is over a share of its squared norm. */
  boolean isApart(int row, double pivot, double share) {
    return pivot > share * rows.norm(row) * rows.norm(row);
  }

  private double usable(double pivot) {
    return size < capacity && pivot > LEAST_PIVOT ? pivot : 0;
  }

  /** Sets {@link #combination} and returns an accurate pivot, which is 0 for a dependent row. */
  double project(int row) {
    double pivot = pivot(row);
    System.arraycopy(reduced, 0, combination, 0, size);
    factor.backward(combination);
    double terms = rows.norm(row);
    for (int a = 0; a < size; a++) {
      terms += Math.abs(combination[a]) * norm[a];
    }
    if (isApart(row, pivot, DOUBTFUL_PIVOT) && pivot > 1e-12 * terms * terms) {
      return pivot;
    }
    double distance = refinedDistance(row);
    refined = true;
    return distance <= DEPENDENT * terms ? 0 : usable(distance * distance);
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
    factor.accept(pivot);
    sound += sound == size && !refined ? 1 : 0;
    place[row] = size;
    uncached += rows.hasGram(row) ? 0 : 1;
    index[size] = row;
    norm[size] = rows.norm(row);
    side[size] = rowSide;
    bound[size] = rowBound;
    multiplier[size++] = rowMultiplier;
  }

  void remove(int position) {
    factor.remove(position);
    sound -= position < sound ? 1 : 0;
    rotations++;
    uncached -= rows.hasGram(index[position]) ? 0 : 1;
    size--;
    for (int a = position; a < size; a++) {
      index[a] = index[a + 1];
      place[index[a]] = a;
      norm[a] = norm[a + 1];
      side[a] = side[a + 1];
      bound[a] = bound[a + 1];
      multiplier[a] = multiplier[a + 1];
    }
  }

  /** Sets the multipliers that put every held row on its bound. */
  void solveMultipliers() {
    factor.solve(-1, bound, multiplier);
  }

  /** Sets {@link #weight}, and tells whether all rows pull the right way. */
  boolean measure() {
    double sum = 0;
    boolean right = true;
    for (int a = 0; a < size; a++) {
      sum += Math.abs(multiplier[a]) * norm[a];
      right &= pullsRight(a);
    }
    weight = sum;
    return right;
  }

  /** Returns ‖y‖², which is twice the dual objective while the held rows are on their bounds. */
  double squaredNorm() {
    return -Vec.dot(multiplier, bound, size);
  }

  boolean pullsRight(int position) {
    return multiplier[position] * side[position] >= 0;
  }

  /** Writes Gy from cached Gram rows, without forming y. */
  void valuesFromGram(double[] values) {
    rows.combineGram(index, multiplier, size, values);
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
    factor.solve(1, scratch, scratch);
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
