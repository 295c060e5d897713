package org.satmpc.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.plantsim.Runaway;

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

  /**
   * Claims the guarantee for two steps of every four, and pushes at the second of them and after.
   */
  private static final class Claimant implements Controller {
    private int step;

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
      input[0] = new double[] {0.5, 0, -1, -1}[step++ % 4];
      return Status.OPTIMAL;
    }

    @Override
    public boolean guaranteed() {
      return (step - 1) % 4 < 2;
    }

    @Override
    public void setSetpoint(double[] setpoint) {}

    @Override
    public void reset() {
      step = 0;
    }
  }

  private static World world(double a, double variance, Limits limits, double start) {
    return World.linear(
        Plant.discrete(new double[][] {{a}}, new double[][] {{1}}),
        Noise.withCovariance(new double[][] {{variance}}),
        limits,
        new double[] {start});
  }

  @Test
  void thePromiseIsJudgedByAnchoringsAtTheirWorstAge() {
    // The last anchoring of a run never reaches age 2, and must not dilute it.
    Summary summary =
        MonteCarlo.of(world(0, 1, LIMITS, 0), Claimant::new).runs(50_000).steps(9).run();
    assertEquals(0.1815, summary.guaranteedViolationRate(), 0.005);
    assertEquals(0.5013, summary.violationRate(), 0.01);
  }

  @Test
  void anInputWithinRoundingOfItsLimitIsSaturated() {
    assertEquals(1, study(LIMITS, 0, 1 - 1e-13).runs(1).run().saturationRate());
    assertEquals(0, study(LIMITS, 0, 1 - 1e-6).runs(1).run().saturationRate());
  }

  @ParameterizedTest
  @CsvSource({
    "1.01, 101, -1, 1",
    "1.01, 99, -1, 0",
    "-1.01, 300, 0, 1",
    "1, 0, 1, 0",
    "1.5, 0, 1e-12, 1"
  })
  void aRunDivergesWhereNoInputCanHoldItOrWhereItBlowsUp(
      double a, double start, double input, int diverged) {
    // Inputs within ±1 hold x⁺ = 1.01x + u up to |x| = 100.
    assertEquals(
        diverged,
        MonteCarlo.of(world(a, 0, LIMITS, start), () -> new Constant(input))
            .runs(1)
            .steps(40)
            .run()
            .divergedRuns());
  }

  @Test
  void aGrowingOscillationAndAnOverloadedIntegratorDiverge() {
    Limits limits = Limits.of(new double[] {-1}, new double[] {1}, 0.1);
    Plant spiral =
        Plant.discrete(new double[][] {{0.8, 70}, {-0.007, 0.8}}, new double[][] {{1}, {0}});
    assertTrue(new Runaway(spiral, limits).isBeyondRecall(new double[] {0, 1}));
    assertFalse(new Runaway(spiral, limits).isBeyondRecall(new double[] {5, 0}));
    Plant tank = Plant.discrete(new double[][] {{1}}, new double[][] {{1}}, new double[] {1.1});
    assertTrue(new Runaway(tank, limits).isBeyondRecall(new double[1]));
  }

  @Test
  void oneControllerForTwoThreadsGetsAMessage() {
    Controller shared = new Claimant();
    MonteCarlo study = MonteCarlo.of(world(0, 1, LIMITS, 0), () -> shared);
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> study.threads(2).run())
            .getMessage()
            .contains("newInstance"));
    assertEquals(1000, study.threads(1).run().runs());
  }
}
