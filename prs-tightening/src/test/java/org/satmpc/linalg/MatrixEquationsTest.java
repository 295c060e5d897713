package org.satmpc.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MatrixEquationsTest {
  private static Mat random(Random random, int rows, int cols) {
    return Mat.zeros(rows, cols).map(zero -> random.nextGaussian());
  }

  @Test
  void exponentialOfARotationIsSineAndCosine() {
    Mat turned = Exponential.of(Mat.of(new double[][] {{0, 40}, {-40, 0}}));
    assertArrayEquals(new double[] {Math.cos(40), Math.sin(40)}, turned.row(0), 1e-13);
  }

  @Test
  void exponentialKeepsASlowModeBesideOneThatIsATrillionTimesFaster() {
    double slow = -1e-3;
    double fast = -1e9;
    Mat result = Exponential.of(Mat.of(new double[][] {{slow, 1e9}, {0, fast}}));
    assertEquals(Math.exp(slow), result.get(0, 0), 1e-15);
    assertEquals(1e9 * Math.exp(slow) / (slow - fast), result.get(0, 1), 1e-14);
    assertEquals(0, result.get(1, 1), 1e-15);
  }

  @Test
  void lyapunovResidualIsAtRoundingForVerySlowModes() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      Mat basis = random(random, 4, 4).plusIdentity(3);
      Mat m = basis.times(Mat.diagonal(1 - 1e-6, 0.5, -0.999, 0)).times(basis.inverse());
      Mat w = random(random, 4, 2).outer();
      Mat x = Lyapunov.solve(m, w).orElseThrow();
      assertTrue(m.t().around(x).plus(w).minus(x).maxAbs() < 1e-11 * x.maxAbs());
    }
  }

  @Test
  void lyapunovHasNoSolutionForAnIntegrator() {
    assertTrue(Lyapunov.solve(Mat.identity(1), Mat.identity(1)).isEmpty());
  }

  @Test
  void partialSumIsTheGeometricSeries() {
    assertEquals(
        (Math.pow(1.21, 37) - 1) / 0.21,
        Lyapunov.partial(Mat.diagonal(1.1), Mat.identity(1), 37).get(0, 0),
        1e-9);
  }

  @Test
  void scalarRiccatiGivesTheGoldenRatio() {
    Mat one = Mat.identity(1);
    assertEquals(
        (1 + Math.sqrt(5)) / 2,
        Riccati.solve(one, one, one, one).orElseThrow().cost().get(0, 0),
        1e-13);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-12, 1e-4, 1, 1e8})
  void riccatiResidualIsSmallOnStiffUnstablePlants(double inputWeight) {
    Random random = new Random(2);
    for (int trial = 0; trial < 20; trial++) {
      Mat basis = random(random, 4, 4).plusIdentity(3);
      Mat a = basis.times(Mat.diagonal(1.3, 1 - 1e-5, 1e-8, -0.7)).times(basis.inverse());
      Mat b = random(random, 4, 2);
      Mat q = Mat.diagonal(1e3, 1, 1e-3, 0);
      Mat r = Mat.identity(2).times(inputWeight);
      Riccati solution = Riccati.solve(a, b, q, r).orElseThrow();
      Mat p = solution.cost();
      Mat cross = b.t().times(p).times(a);
      Mat residual =
          a.around(p).minus(cross.t().times(r.plus(b.around(p)).solve(cross))).plus(q).minus(p);
      assertTrue(
          residual.maxAbs() < 1e-9 * p.maxAbs(), "residual " + residual.maxAbs() / p.maxAbs());
      assertTrue(Stability.isStable(a.plus(b.times(solution.gain()))));
    }
  }

  @Test
  void spectralRadiusSeesThroughAJordanBlock() {
    assertEquals(
        0.9, Stability.dominant(Mat.of(new double[][] {{0.9, 1e6}, {0, 0.9}})).radius(), 1e-9);
    assertFalse(Stability.isStable(Mat.of(new double[][] {{1, 0.1}, {0, 1}})));
  }

  @Test
  void rootOfASingularCovarianceReproducesIt() {
    Mat w = Mat.of(new double[][] {{4e6, 0, 2}, {0, 0, 0}, {2, 0, 1e-6}});
    Mat product = Spectrum.root(w).outer();
    assertEquals(4e6, product.get(0, 0), 1e-6);
    assertEquals(2, product.get(0, 2), 1e-12);
    assertArrayEquals(new double[3], product.row(1), 0);
  }
}
