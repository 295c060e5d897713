package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.TubeDesign;

class PreviewTest {
  private static final Plant LAG =
      Plant.discrete(new double[][] {{0.9}}, new double[][] {{0.1}})
          .withMeasured(List.of("load"), new double[][] {{0.1}}, new double[][] {{0}});
  private static final Limits LIMITS =
      Limits.of(new double[] {-20}, new double[] {20}, 0.1)
          .withStateBox(new double[] {-15}, new double[] {15});
  private static final double[][] AS_IT_IS = {};

  private final Deque<Double> line = new ArrayDeque<>();
  private final double[] u = new double[1];
  private double x;

  private StochasticMpc controller(int delay, double inputWeight) {
    line.addAll(Collections.nCopies(delay, 0.0));
    return StochasticMpc.builder(
            TubeDesign.of(LAG.withDelays(delay), Loop.diagonal(1e-4), LIMITS).compute())
        .diagonalWeights(1, inputWeight)
        .horizon(30)
        .build();
  }

  private void step(Controller controller, double load) {
    controller.step(new double[] {x}, u);
    line.add(u[0]);
    x = 0.9 * x + 0.1 * (line.remove() + load);
  }

  private static double[][] rows(int count, IntToDoubleFunction value) {
    return Mat.column(Vec.of(count, value)).toArray();
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "6, 1", "6, 0.01"})
  void aPreviewedRampIsFollowedWithNoLag(int delay, double inputWeight) {
    StochasticMpc mpc = controller(delay, inputWeight);
    mpc.previewSetpoints(rows(300, k -> 0.04 * k));
    for (int k = 0; k < 150; k++) {
      step(mpc, 0);
      assertTrue(mpc.guaranteed());
      // One step of lag would be 0.04.
      assertTrue(k < 80 || Math.abs(x - 0.04 * k) < 1e-4, "step " + k + ": " + (x - 0.04 * k));
    }
  }

  @Test
  void aMeasuredLoadIsCancelledAtOnce() {
    StochasticMpc mpc = controller(0, 1);
    mpc.setDisturbance(new double[] {5});
    step(mpc, 5);
    assertEquals(-5, u[0], 1e-9);
  }

  @Test
  void aPreviewedLoadIsCancelledAcrossADeadTime() {
    StochasticMpc mpc = controller(6, 1);
    mpc.previewDisturbances(rows(21, k -> k < 20 ? 0 : 5));
    for (int k = 0; k < 40; k++) {
      step(mpc, k < 20 ? 0 : 5);
      assertEquals(0, x, 1e-6, "step " + k);
    }
  }

  @Test
  void aPreviewedLimitIsMetInTimeAndASuddenOneEndsThePromiseUntilItIs() {
    StochasticMpc mpc = controller(3, 1);
    mpc.setStateLimits(rows(51, k -> k < 50 ? -15 : 8), AS_IT_IS);
    for (int k = 0; k <= 50; k++) {
      step(mpc, 0);
      assertTrue(mpc.guaranteed() && (k > 20 || x < 0.5), "step " + k);
    }
    assertTrue(x > 8);
    mpc.setStateLimits(new double[][] {{-15}}, new double[][] {{-3}});
    for (int k = 0; k < 30; k++) {
      step(mpc, 0);
      assertTrue(!mpc.guaranteed() || x < -3);
    }
    assertTrue(mpc.guaranteed());
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, -1e300})
  void aBadDisturbanceEndsThePromiseOnlyWhenItsStepComes(double bad) {
    StochasticMpc mpc = controller(0, 1);
    mpc.previewDisturbances(rows(5, k -> k == 2 ? bad : 1));
    for (int k = 0; k < 5; k++) {
      step(mpc, 1);
      assertEquals(k != 2, mpc.guaranteed());
      assertEquals(-1, u[0], 1e-9);
    }
  }

  @Test
  void aSideThatHasNoMarginCannotMove() {
    Controller mpc = controller(0, 1);
    assertThrows(
        IllegalArgumentException.class, () -> mpc.setOutputLimits(new double[][] {{0}}, AS_IT_IS));
  }

  @Test
  void noStepAndNoRevisedForecastAllocates() {
    StochasticMpc mpc = controller(3, 1);
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    double[][] ramp = rows(40, k -> 0.5 * k);
    double[][] limit = rows(40, k -> 15 - 0.1 * k);
    double[] state = {1};
    long least = Long.MAX_VALUE;
    for (int pass = 0; pass < 4; pass++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 50; k++) {
        mpc.previewSetpoints(ramp);
        mpc.previewDisturbances(limit);
        mpc.setStateLimits(AS_IT_IS, limit);
        mpc.step(state, u);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertEquals(0, least);
  }
}
