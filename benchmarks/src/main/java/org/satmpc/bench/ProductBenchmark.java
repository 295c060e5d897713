package org.satmpc.bench;

import java.util.Arrays;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/** A vectorised matrix-vector product, the yardstick for a step with no limit active. */
@State(Scope.Thread)
public class ProductBenchmark {
  @Param("1")
  public int rows;

  @Param("1")
  public int columns;

  private double[][] matrix = new double[0][];
  private double[] x = new double[0];
  private double[] y = new double[0];

  @Setup
  public void prepare() {
    Random random = new Random(1);
    matrix = Mat.zeros(columns, rows).map(zero -> random.nextGaussian()).toArray();
    x = Vec.of(columns, i -> random.nextGaussian());
    y = new double[rows];
  }

  @Benchmark
  public double[] product() {
    Arrays.fill(y, 0);
    Vec.addCombination(x, matrix, columns, y);
    return y;
  }
}
