package org.satmpc.estimator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.satmpc.loop.Blocks;

class MeasuredStateTest {
  @Test
  void aLostMeasurementLeavesTheEstimateAlone() {
    Blocks blocks = Blocks.of(Blocks.scalar().compute());
    Estimator estimator = Estimator.prepare(blocks.errors(), blocks.tube()).get();
    assertTrue(estimator.correct(new double[] {1}));
    assertFalse(estimator.correct(new double[] {Double.POSITIVE_INFINITY}));
    assertArrayEquals(new double[] {1}, estimator.state());
  }
}
