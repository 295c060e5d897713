package org.satmpc.activeset;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.linalg.Vec;

class ActiveSetSolverTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-60, 1e-99, 1e-120, 1e-155, 1e-160, 1e-300})
  void aRowThatHardlyMovesSpoilsNoLaterSolve(double tiny) {
    double[][] rows = {{1, 0, 0}, {0, tiny, 0}, {1, 1, 1}, {0, 0, 1}};
    double[] lower = Vec.filled(4, Double.NEGATIVE_INFINITY);
    double[] y = new double[3];
    for (double[] guess : new double[][] {{0, 0, 0, 0}, {1, 1, 1, 0}, {1, 1, 0, 1}}) {
      ActiveSetSolver solver = new ActiveSetSolver(Rows.cached(rows, 3));
      solver.solve(lower, new double[] {-1, -1, -9, -1}, y, guess, () -> true);
      assertEquals(
          ActiveSetSolver.Result.SOLVED,
          solver.solve(
              lower, new double[] {-2, 1, -3, 5}, y, new double[] {1, 0, 0, 0}, () -> true));
      // With y₁ = −2, the other two share what is left of the sum.
      assertArrayEquals(new double[] {-2, -0.5, -0.5}, y, 1e-12);
    }
  }
}
