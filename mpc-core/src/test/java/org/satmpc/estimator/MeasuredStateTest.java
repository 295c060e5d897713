package org.satmpc.estimator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class MeasuredStateTest {
  @Test
  void aLostMeasurementLeavesTheEstimateAlone() {
    Estimator estimator = new MeasuredState(2);
    assertTrue(estimator.correct(new double[] {1, 2}));
    assertFalse(estimator.correct(new double[] {5, Double.POSITIVE_INFINITY}));
    assertArrayEquals(new double[] {1, 2}, estimator.state());
    assertThrows(IllegalArgumentException.class, () -> estimator.correct(new double[1]));
  }
}
