package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.ControllerSettings;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Plants that break the tube's assumptions, held on their limit of 5. */
class AdaptiveMarginsTest {
  private static final double EPSILON = 0.05;
  private static final int STEPS = 12_000;
  private static final Plant LAG = Plant.discrete(new double[][] {{0.9}}, new double[][] {{0.1}});
  private static final Limits LIMITS =
      Limits.of(new double[] {0}, new double[] {20}, EPSILON)
          .withStateBox(new double[] {-Loop.INF}, new double[] {5});

  enum World {
    THREE_TIMES_THE_NOISE,
    COLOURED_NOISE,
    /** Its outflow goes with the root of its level, and is less than the model's at the limit. */
    TANK
  }

  private static StochasticMpc controller(boolean filtered, boolean adapts) {
    Plant plant =
        filtered ? LAG.withUnmeasured(Disturbances.atInputs(new double[][] {{1e-5}})) : LAG;
    TubeDesign design =
        TubeDesign.of(plant, Loop.diagonal(1e-4), LIMITS).method(TubeMethod.GAUSSIAN);
    Tube tube = (filtered ? design.sensors(Sensors.of(Loop.diagonal(1e-5))) : design).compute();
    return StochasticMpc.builder(tube)
        .settings(ControllerSettings.defaults(plant).withAdaptiveMargins(adapts))
        .diagonalWeights(1, 0.01)
        .setpoint(5)
        .build();
  }

  @ParameterizedTest
  @CsvSource({
    "THREE_TIMES_THE_NOISE, false", "COLOURED_NOISE, false", "TANK, false",
    "THREE_TIMES_THE_NOISE, true", "COLOURED_NOISE, true", "TANK, true"
  })
  void theCountingBoundHoldsAndMostStepsAreGuaranteed(World world, boolean filtered) {
    StochasticMpc mpc = controller(filtered, true);
    RandomGenerator random = new SplittableRandom(1);
    double x = 0;
    double colour = 0;
    boolean claimed = false;
    int broken = 0;
    int lateViolations = 0;
    int lateClaims = 0;
    double learnt = 1;
    for (int k = 0; k < STEPS; k++) {
      double reading = x + (filtered ? Math.sqrt(1e-5) * random.nextGaussian() : 0);
      double input = mpc.calculate(new double[] {reading})[0];
      broken += claimed && reading > 5 ? 1 : 0;
      assertTrue(broken <= EPSILON * k + Math.log(mpc.marginScale()) / 0.02 + 1e-9, "step " + k);
      claimed = mpc.guaranteed();
      learnt = k <= STEPS / 4 ? mpc.marginScale() : learnt;
      double white = 0.01 * random.nextGaussian();
      colour = 0.9 * colour + white;
      x +=
          0.1 * input
              + switch (world) {
                case THREE_TIMES_THE_NOISE -> -0.1 * x + 3 * white;
                case COLOURED_NOISE -> -0.1 * x + colour;
                case TANK -> -0.2 * Math.sqrt(Math.max(0, x)) + white;
              };
      lateViolations += k >= STEPS / 4 && x > 5 ? 1 : 0;
      lateClaims += k >= STEPS / 4 && claimed ? 1 : 0;
    }
    String figures =
        lateViolations + " violations, " + lateClaims + " claims, s " + mpc.marginScale();
    // Over any stretch, the count is within εT, apart from what s has grown by in it.
    double allowed =
        EPSILON * 0.75 * STEPS + Math.max(0, Math.log(mpc.marginScale() / learnt)) / 0.02;
    assertTrue(lateViolations <= allowed && lateClaims > 0.85 * 0.75 * STEPS, figures);
    assertEquals(5, x, 0.5, figures);
    mpc.reset();
    assertEquals(1, mpc.marginScale());
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "4, 1"})
  void withoutAdaptingATubeThatIsLeftFarTooOftenPromisesNothing(double noise, int withdrawn) {
    StochasticMpc mpc = controller(false, false);
    RandomGenerator random = new SplittableRandom(1);
    double x = 4;
    int steps = 0;
    for (int k = 0; k < STEPS; k++) {
      x = 0.9 * x + 0.1 * mpc.calculate(new double[] {x})[0] + 0.01 * noise * random.nextGaussian();
      steps += k >= STEPS / 2 && mpc.reason().equals(Optional.of("tube-exceeded")) ? 1 : 0;
    }
    assertEquals(withdrawn * STEPS / 2, steps);
  }

  @Test
  void aLinearLimitStaysWhereItIsWhenAnotherMoves() {
    Tube tube =
        TubeDesign.of(
                LAG,
                Loop.diagonal(1e-6),
                LIMITS.withLinear("twice", new double[] {2}, -Loop.INF, 8))
            .compute();
    Loop loop =
        new Loop(
            tube, StochasticMpc.builder(tube).diagonalWeights(1, 0.01).setpoint(5).build(), 1, 0);
    for (int k = 0; k < 200; k++) {
      loop.mpc.setStateLimits(new double[0][], new double[][] {{6}});
      loop.runGuaranteed(1);
      assertTrue(k < 100 || Math.abs(loop.x[0] - 4) < 0.02);
      assertTrue(
          Arrays.stream(loop.mpc.prediction().orElseThrow().states()).allMatch(z -> z[0] < 4));
    }
  }
}
