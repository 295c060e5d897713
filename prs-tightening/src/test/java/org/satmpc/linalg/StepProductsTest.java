package org.satmpc.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The products of a step, against EJML's. */
class StepProductsTest {
  private final Random random = new Random(3);

  private double[] draw(int length, double density) {
    return Vec.of(length, i -> random.nextDouble() < density ? random.nextGaussian() : 0);
  }

  private Mat draw(int rows, int cols, double density) {
    return Mat.of(Stream.generate(() -> draw(cols, density)).limit(rows).toArray(double[][]::new));
  }

  @Test
  void columnsAddUpInGroupsOfAnySize() {
    Mat columns = draw(12, 37, 1);
    for (int count = 0; count <= 12; count++) {
      int[] picked = random.ints(0, 12).distinct().limit(count).toArray();
      double[] factors = draw(count, 1);
      double[] all = new double[12];
      for (int a = 0; a < count; a++) {
        all[picked[a]] = -factors[a];
      }
      double[] sum = Vec.filled(37, Double.NaN);
      Columns.combine(columns.toArray(), picked, factors, count, -1, sum);
      assertArrayEquals(columns.t().times(all), sum, 1e-13);
    }
  }

  @Test
  void rowsAndSparseMatricesMultiplyAtAnyDensity() {
    for (double density : new double[] {0, 0.05, 0.2, 0.7, 1}) {
      Mat map = draw(40, 16, density);
      double[] x = draw(16, 1);
      double[] sum = new double[40];
      new Sparse(map).multiplyAdd(x, sum);
      assertArrayEquals(map.times(x), sum, 1e-13);
      assertArrayEquals(map.times(x), Vec.of(40, i -> new Row(map.row(i)).dot(x)), 1e-13);
    }
  }
}
