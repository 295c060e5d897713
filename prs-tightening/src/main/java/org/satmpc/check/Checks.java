package org.satmpc.check;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Checks on what users give. Each names the value by its problem-file key. */
public final class Checks {
  /** On a matrix scaled to a unit diagonal, this much is rounding and no error. */
  private static final double ROUNDING = 1e-8;

  private Checks() {}

  /** Returns a copy of a non-empty, rectangular, finite matrix. */
  public static Mat matrix(String key, double[][] rows) {
    require(rows.length > 0 && rows[0].length > 0, key + " is empty.");
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != rows[0].length) {
        throw new InvalidProblemException(
            key
                + " has "
                + Text.count(rows[i].length, "entry")
                + " in row "
                + (i + 1)
                + ", but "
                + rows[0].length
                + " in row 1.");
      }
      if (!Double.isFinite(Vec.maxAbs(rows[i]))) {
        throw new InvalidProblemException(
            key + " has an entry in row " + (i + 1) + " that is not a finite number.");
      }
    }
    return Mat.of(rows);
  }

  /** Requires a size that follows from the plant. */
  public static void size(String key, Mat matrix, int rows, int cols) {
    require(
        matrix.rows() == rows && matrix.cols() == cols,
        key
            + " is "
            + matrix.rows()
            + "×"
            + matrix.cols()
            + ", but this plant needs it to be "
            + rows
            + "×"
            + cols
            + ".");
  }

  /** Requires one entry for each of the plant's states or inputs. */
  public static void length(String key, int actual, int expected, String noun) {
    if (actual != expected) {
      throw new InvalidProblemException(
          key
              + " has "
              + Text.count(actual, "entry")
              + ", but the plant has "
              + Text.count(expected, noun)
              + ".");
    }
  }

  /** Returns a copy of a finite vector. */
  public static double[] finite(String key, double[] vector) {
    require(Double.isFinite(Vec.maxAbs(vector)), key + " must hold finite numbers only.");
    return vector.clone();
  }

  /** Returns a copy of a symmetric positive semidefinite matrix. */
  public static Mat semidefinite(String key, double[][] rows) {
    Mat given = matrix(key, rows);
    require(
        given.rows() == given.cols(),
        key + " is " + given.rows() + "×" + given.cols() + ", but must be square.");
    require(
        given.rows() <= Sizes.STATES,
        key + " has " + given.rows() + " rows; the limit is " + Sizes.STATES + ".");
    for (int i = 0; i < given.rows(); i++) {
      if (given.get(i, i) < 0) {
        throw new InvalidProblemException(
            key
                + " is not positive semidefinite: diagonal entry "
                + (i + 1)
                + " is "
                + Text.number(given.get(i, i))
                + ". Make it 0 or more.");
      }
      for (int j = 0; j < i; j++) {
        requireConsistentPair(key, given, i, j);
      }
    }
    Mat symmetric = given.symmetrised();
    double lowest = Spectrum.ofCorrelation(symmetric).min();
    require(
        lowest >= -ROUNDING,
        key
            + " is not positive semidefinite: scaled to a unit diagonal, it has the eigenvalue "
            + Text.number(lowest)
            + ". Check the off-diagonal entries, or give more digits.");
    return symmetric;
  }

  private static void requireConsistentPair(String key, Mat matrix, int i, int j) {
    double largest = Math.sqrt(matrix.get(i, i)) * Math.sqrt(matrix.get(j, j));
    double entry = matrix.get(i, j);
    if (Math.abs(entry - matrix.get(j, i)) > ROUNDING * largest) {
      throw new InvalidProblemException(
          key
              + " is not symmetric: row "
              + (i + 1)
              + ", column "
              + (j + 1)
              + " is "
              + entry
              + ", but its mirror is "
              + matrix.get(j, i)
              + ". Make them equal.");
    }
    if (Math.abs(entry) > (1 + ROUNDING) * largest) {
      throw new InvalidProblemException(
          key
              + " is not positive semidefinite: row "
              + (i + 1)
              + ", column "
              + (j + 1)
              + " is "
              + Text.number(entry)
              + ", but its diagonal entries allow at most ±"
              + Text.number(largest)
              + ". Lower it, or raise them.");
    }
  }

  /** Returns a copy of a cost weight of a known size. */
  public static Mat weight(String key, double[][] rows, int size) {
    size(key, matrix(key, rows), size, size);
    return semidefinite(key, rows);
  }

  /** Returns a copy of a symmetric positive definite matrix. */
  public static Mat definite(String key, double[][] rows) {
    Mat matrix = semidefinite(key, rows);
    require(
        Spectrum.ofCorrelation(matrix).min() > 1e-13,
        key + " is singular, but must be positive definite.");
    return matrix;
  }

  /** Requires a whole number within a range. */
  public static int range(String key, long value, int min, int max) {
    require(
        value >= min && value <= max,
        key + " is " + value + ", but must be from " + min + " to " + max + ".");
    return (int) value;
  }

  /** Throws the message as bad input unless the condition holds. */
  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new InvalidProblemException(message);
    }
  }

  /** Returns a copy of some names, one for each of the plant's states, inputs or outputs. */
  public static List<String> names(String key, List<String> names, int count, String noun) {
    length(key, names.size(), count, noun);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      require(!name.isBlank(), key + " has an empty name.");
      require(seen.add(name), key + " has the name " + name + " twice.");
    }
    return List.copyOf(names);
  }
}
