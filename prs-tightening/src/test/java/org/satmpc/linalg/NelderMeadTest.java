package org.satmpc.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class NelderMeadTest {
  private static final List<Mat> AXES = List.of(Mat.column(1, 0), Mat.column(0, 1));
  private double least = Double.POSITIVE_INFINITY;

  private ToDoubleFunction<Mat> watched(DoubleBinaryOperator function) {
    return point -> {
      double value = function.applyAsDouble(point.get(0, 0), point.get(1, 0));
      least = Math.min(least, value);
      return value;
    };
  }

  @Test
  void itFollowsASlantedValley() {
    ToDoubleFunction<Mat> valley =
        watched((x, y) -> Math.pow(x - y, 2) + 0.01 * Math.pow(x + y - 8, 2));
    Mat start = Mat.column(0, 0);
    NelderMead.search(valley, start, valley.applyAsDouble(start), AXES, 1e-4);
    assertEquals(0, least, 2e-3);
  }

  @Test
  void itFollowsTheEdgeOfACliff() {
    // The nearest point to (4, 0) with x ≤ y is (2, 2).
    ToDoubleFunction<Mat> cliff =
        watched((x, y) -> x > y ? Double.POSITIVE_INFINITY : Math.hypot(x - 4, y));
    Mat start = Mat.column(0, 0);
    NelderMead.search(cliff, start, cliff.applyAsDouble(start), AXES, 1e-4);
    assertEquals(Math.sqrt(8), least, 2e-3);
  }
}
