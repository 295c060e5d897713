package org.satmpc.linalg;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Operations on plain arrays. Those that return no array allocate nothing, and use one index for
 * all arrays, which is the form that the JIT compiler vectorises.
 */
public final class Vec {
  private Vec() {}

  public static double[] of(int size, IntToDoubleFunction entry) {
    double[] result = new double[size];
    Arrays.setAll(result, entry);
    return result;
  }

  public static double[] filled(int size, double value) {
    return of(size, i -> value);
  }

  public static double[] reciprocal(double[] values) {
    return of(values.length, i -> 1 / values[i]);
  }

  public static double[][] copy(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }

  /** Copies all of {@code from} to the start of {@code to}. */
  public static void copy(double[] from, double[] to) {
    System.arraycopy(from, 0, to, 0, from.length);
  }

  /** Returns the inner product over the length of {@code a}. */
  public static double dot(double[] a, double[] b) {
    return dot(a, b, a.length);
  }

  /** Returns the inner product of the first entries, with four sums to keep the adder busy. */
  public static double dot(double[] a, double[] b, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    // On short vectors, a second loop would cost more than all the products.
    if (i < length) {
      s0 += a[i] * b[i];
    }
    if (i + 1 < length) {
      s0 += a[i + 1] * b[i + 1];
    }
    if (i + 2 < length) {
      s0 += a[i + 2] * b[i + 2];
    }
    return (s0 + s1) + (s2 + s3);
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** Returns the largest magnitude of an entry, or NaN if there is a NaN. */
  public static double maxAbs(double[] a) {
    double largest = 0;
    for (double value : a) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  public static boolean isFinite(double[] a) {
    for (double value : a) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  public static double clamp(double value, double min, double max) {
    return Math.max(min, Math.min(max, value));
  }

  /** Clamps an input that may be anything to a finite one; NaN becomes the value nearest 0. */
  public static double saturate(double value, double min, double max) {
    if (value > min && value < max) {
      return value;
    }
    return clamp(
        Double.isNaN(value) ? 0 : clamp(value, -Double.MAX_VALUE, Double.MAX_VALUE), min, max);
  }

  /** Adds factor · x to the start of y. */
  public static void addScaled(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** Adds Σ factors[i] · vectors[i] over i &lt; count to y; all vectors are as long as y. */
  public static void addCombination(double[] factors, double[][] vectors, int count, double[] y) {
    int i = 0;
    for (; i < count - 3; i += 4) {
      addFour(factors, vectors, i, y);
    }
    for (; i < count; i++) {
      addScaled(factors[i], vectors[i], y);
    }
  }

  private static void addFour(double[] factors, double[][] vectors, int first, double[] y) {
    double f0 = factors[first];
    double f1 = factors[first + 1];
    double f2 = factors[first + 2];
    double f3 = factors[first + 3];
    double[] x0 = vectors[first];
    double[] x1 = vectors[first + 1];
    double[] x2 = vectors[first + 2];
    double[] x3 = vectors[first + 3];
    for (int i = 0; i < y.length; i++) {
      y[i] += (f0 * x0[i] + f1 * x1[i]) + (f2 * x2[i] + f3 * x3[i]);
    }
  }

  /** Sets the start of y to rows · x. */
  public static void multiply(double[][] rows, double[] x, double[] y) {
    for (int i = 0; i < rows.length; i++) {
      y[i] = dot(rows[i], x);
    }
  }

  /** Adds rows · x to the start of y. */
  public static void multiplyAdd(double[][] rows, double[] x, double[] y) {
    for (int i = 0; i < rows.length; i++) {
      y[i] += dot(rows[i], x);
    }
  }

  /** Returns one vector followed by another. */
  public static double[] join(double[] first, double[] second) {
    return of(
        first.length + second.length, i -> i < first.length ? first[i] : second[i - first.length]);
  }

  public static boolean anyFinite(double[] a) {
    for (double value : a) {
      if (Double.isFinite(value)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether the start of b equals a, bit for bit. It is quick on short arrays. */
  public static boolean same(double[] a, double[] b) {
    for (int i = 0; i < a.length; i++) {
      if (Double.doubleToRawLongBits(a[i]) != Double.doubleToRawLongBits(b[i])) {
        return false;
      }
    }
    return true;
  }
}
