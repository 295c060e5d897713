package org.satmpc.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;

class MonteCarloTest {
  private static final Plant PLANT = Plant.discrete(new double[][] {{0}}, new double[][] {{1}});
  private static final Limits LIMITS =
      Limits.of(new double[] {-1}, new double[] {1}, 0.1)
          .withStateBox(new double[] {-1}, new double[] {2});

  private record Constant(double value) implements Controller {
    @Override
    public int states() {
      return 1;
    }

    @Override
    public int inputs() {
      return 1;
    }

    @Override
    public Status step(double[] state, double[] input) {
      input[0] = value;
      return Status.FALLBACK;
    }

    @Override
    public void setSetpoint(double[] setpoint) {}

    @Override
    public void reset() {}
  }

  private static MonteCarlo study(Limits limits, double variance, double input) {
    return MonteCarlo.of(
        World.linear(
            PLANT, Noise.withCovariance(new double[][] {{variance}}), limits, new double[1]),
        () -> new Constant(input));
  }

  @Test
  void violationRatesAreTheNormalTails() {
    // Q(1) = 0.1587 and Q(2) = 0.0228.
    assertEquals(0.1815, study(LIMITS, 1, 0).runs(100_000).steps(2).run().violationRate(), 0.005);
    assertEquals(
        0.1587,
        study(LIMITS.withRisk(Risk.EACH), 1, 0).runs(100_000).steps(2).run().violationRate(),
        0.005);
  }

  @Test
  void theWorldSaturatesAndCountsAnInputBeyondItsLimits() {
    Summary summary = study(LIMITS, 0, 50).runs(200).steps(10).run();
    assertEquals(0, summary.violationRate());
    assertEquals(2000, summary.inputViolations());
    assertEquals(2000, summary.fallbackSteps());
    assertEquals(1, summary.saturationRate());
    // With no events, the Clopper–Pearson bound solves (1 − p)ⁿ = 0.05/steps.
    assertEquals(1 - Math.pow(0.005, 1 / 200.0), summary.violationUpperBound(), 1e-9);
  }

  @Test
  void whatTheWorldThrowsComesOut() {
    Noise broken =
        Noise.withCovariance(new double[][] {{1}})
            .drawnFrom(
                random ->
                    w -> {
                      throw new ArithmeticException();
                    });
    assertThrows(
        ArithmeticException.class,
        () ->
            MonteCarlo.of(World.linear(PLANT, broken, LIMITS, new double[1]), () -> new Constant(0))
                .run());
  }
}
