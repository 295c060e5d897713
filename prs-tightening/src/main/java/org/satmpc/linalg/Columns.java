package org.satmpc.linalg;

import java.util.Arrays;

/**
 * Sums of long columns, several at a time. These loops serve steps alone, since the JIT compiler
 * shapes a loop by the lengths that it has seen there.
 */
public final class Columns {
  /** The columns of one pass, which are the most that JDK 17 vectorises. */
  public static final int AT_ONCE = 5;

  private Columns() {}

  /**
   * Writes sign · Σ factors[a] · columns[picked[a]] over a &lt; count. All are as long as the sum.
   */
  public static void combine(
      double[][] columns, int[] picked, double[] factors, int count, double sign, double[] sum) {
    if (count == 0) {
      Arrays.fill(sum, 0);
    }
    for (int a = 0; a < count; a += AT_ONCE) {
      int left = count - a;
      // A short last group repeats its first column, with no weight.
      double f0 = sign * factors[a];
      double f1 = left > 1 ? sign * factors[a + 1] : 0;
      double f2 = left > 2 ? sign * factors[a + 2] : 0;
      double f3 = left > 3 ? sign * factors[a + 3] : 0;
      double f4 = left > 4 ? sign * factors[a + 4] : 0;
      double[] x0 = columns[picked[a]];
      double[] x1 = left > 1 ? columns[picked[a + 1]] : x0;
      double[] x2 = left > 2 ? columns[picked[a + 2]] : x0;
      double[] x3 = left > 3 ? columns[picked[a + 3]] : x0;
      double[] x4 = left > 4 ? columns[picked[a + 4]] : x0;
      // Brackets that shortened these sums would keep them from being vectorised.
      if (a == 0) {
        for (int i = 0; i < sum.length; i++) {
          sum[i] = f0 * x0[i] + f1 * x1[i] + f2 * x2[i] + f3 * x3[i] + f4 * x4[i];
        }
      } else {
        for (int i = 0; i < sum.length; i++) {
          sum[i] = sum[i] + f0 * x0[i] + f1 * x1[i] + f2 * x2[i] + f3 * x3[i] + f4 * x4[i];
        }
      }
    }
  }
}
