package org.satmpc.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;

class ModelTest {
  private static final double[][] W = {{2, 0.6}, {0.6, 0.5}};

  static Stream<Noise> laws() {
    Noise noise = Noise.withCovariance(W);
    return Stream.of(
        noise, noise.studentT(8), noise.laplace(), noise.uniform(), noise.impulse(0.1));
  }

  @ParameterizedTest
  @MethodSource("laws")
  void everyLawHasZeroMeanAndTheStatedCovariance(Noise noise) {
    double[][] draws = new double[400_000][2];
    NoiseSource.Realisation path = noise.source().start(new SplittableRandom(1));
    Arrays.stream(draws).forEach(path::next);
    for (int i = 0; i < 2; i++) {
      int row = i;
      assertEquals(0, Arrays.stream(draws).mapToDouble(w -> w[row]).average().orElseThrow(), 0.01);
      assertArrayEquals(
          W[i],
          Vec.of(
              2, j -> Arrays.stream(draws).mapToDouble(w -> w[row] * w[j]).average().orElseThrow()),
          0.04);
    }
  }

  @Test
  void blocksOfResidualsKeepTheirOrder() {
    double[][] ramp =
        IntStream.range(0, 1000).mapToObj(i -> new double[] {i}).toArray(double[][]::new);
    NoiseSource.Realisation path =
        Noise.fromSamples(ramp, 10).source().start(new SplittableRandom(1));
    double[][] draws = new double[10_001][1];
    Arrays.stream(draws).forEach(path::next);
    assertEquals(
        9000.0,
        (double)
            IntStream.range(0, 10_000)
                .filter(k -> (draws[k][0] + 1) % 1000 == draws[k + 1][0])
                .count(),
        10);
  }

  @Test
  void zeroOrderHoldOfADoubleIntegratorIsExact() {
    Plant plant =
        Plant.continuous(
            new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}, new double[] {0, -10}, 0.2);
    assertArrayEquals(new double[] {1, 0.2}, plant.a()[0], 1e-15);
    assertEquals(0.02, plant.b()[0][0], 1e-15);
    assertArrayEquals(new double[] {-0.2, -2}, plant.offset(), 1e-14);
  }

  @Test
  void ejmlMatricesAreCopied() {
    DMatrixRMaj a = new DMatrixRMaj(new double[][] {{0.5}});
    Plant plant = Plant.discrete(a, a);
    a.set(0, 0, 7);
    plant.a()[0][0] = 8;
    assertEquals(0.5, plant.a()[0][0]);
  }

  @Test
  void wrongSizesAreNamed() {
    String message =
        assertThrows(InvalidProblemException.class, () -> Plant.discrete(W, new double[3][1]))
            .getMessage();
    assertTrue(message.startsWith("plant.B has 3 rows, but plant.A is 2×2."), message);
  }

  @Test
  void indefiniteCovarianceIsRefusedInAnyUnits() {
    double[][] indefinite = {{1e12, -0.9e6, -0.9}, {-0.9e6, 1, -0.9e-6}, {-0.9, -0.9e-6, 1e-12}};
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> Noise.withCovariance(indefinite))
            .getMessage()
            .contains("not positive semidefinite"));
  }
}
