package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SaturationTest {
  /** A plugin gets whole vectors, where the built-in solver keeps lists and its factor. */
  @ParameterizedTest
  @CsvSource({"20, 0", "40, 0", "40, 3"})
  void longStretchesOnALimitAreControlledAsAPluginControlsThem(int horizon, double move) {
    StochasticMpc.Builder builder =
        StochasticMpc.builder(Loop.TWO_STATE).horizon(horizon).move(new double[][] {{move}});
    Loop quick = new Loop(Loop.TWO_STATE, builder.build(), 1, -10, -10);
    Loop plain = new Loop(Loop.TWO_STATE, builder.solver(Loop.PLUGIN).build(), 1, -10, -10);
    int stretches = 0;
    for (int k = 0; k < 650; k++) {
      if (k % 50 == 0) {
        double[] setpoint = {k % 100 == 0 ? 24 : -24, Loop.FREE};
        quick.mpc.setSetpoint(setpoint);
        plain.mpc.setSetpoint(setpoint);
      }
      // After a lost measurement, the input comes from the later stages of the last plan.
      double[] lost = {Double.NaN, Double.NaN};
      boolean isLost = k % 150 == 5;
      assertEquals(plain.step(isLost ? lost : plain.x), quick.step(isLost ? lost : quick.x));
      assertEquals(plain.u[0], quick.u[0], 1e-8, "step " + k);
      assertEquals(plain.mpc.guaranteed(), quick.mpc.guaranteed());
      if (k % 2 == 1) {
        Prediction expected = plain.mpc.prediction().orElseThrow();
        Prediction actual = quick.mpc.prediction().orElseThrow();
        assertEquals(expected.activeLimits(), actual.activeLimits());
        IntStream.range(0, horizon)
            .forEach(i -> assertArrayEquals(expected.inputs()[i], actual.inputs()[i], 1e-7));
        stretches +=
            actual.activeLimits().stream().filter(name -> name.startsWith("u1")).count() >= 8
                ? 1
                : 0;
      }
    }
    assertTrue(stretches >= 30, "steps with a long stretch: " + stretches);
  }
}
