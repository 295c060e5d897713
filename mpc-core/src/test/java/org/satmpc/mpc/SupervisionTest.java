package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** What keeps the tube, what ends its promise, and the word that says why. */
class SupervisionTest {
  private static final Plant LAG = Plant.discrete(new double[][] {{0.99}}, new double[][] {{0.01}});
  private static final Limits LIMITS =
      Limits.of(new double[] {0}, new double[] {100}, 0.05)
          .withStateBox(new double[] {0}, new double[] {50});

  private static TubeDesign withoutFeedback() {
    return TubeDesign.of(LAG, Loop.diagonal(1e-4), LIMITS).gain(new double[][] {{0}});
  }

  private static Loop loop(Tube tube, double setpoint, double start) {
    return new Loop(
        tube,
        StochasticMpc.builder(tube).diagonalWeights(1, 1e-4).setpoint(setpoint).build(),
        1,
        start);
  }

  @ParameterizedTest
  @ValueSource(strings = {"single", "whole", "manual"})
  void aKnownAppliedInputGoesIntoTheNominalState(String kind) {
    Tube tube = TubeDesign.of(LAG, Loop.diagonal(1e-4), LIMITS).compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).setpoint(40.3).build();
    double[] x = {30};
    for (int k = 0; k < 300; k++) {
      double command = mpc.calculate(x)[0];
      // With no noise, the error stays 0 whatever is applied.
      assertEquals(x[0], mpc.nominalState()[0], 1e-9);
      double[] applied = {
        kind.equals("single") ? (float) command : kind.equals("whole") ? Math.rint(command) : 20
      };
      mpc.setApplied(applied);
      assertTrue(mpc.guaranteed());
      assertEquals(k + 1, mpc.tubeAge());
      x = Loop.next(LAG, x, applied);
    }
  }

  @Test
  void anAppliedInputThatLeadsIntoTheMarginIsNotGuaranteedAndCostsNoAnchoring() {
    Loop loop = loop(withoutFeedback().compute(), 50, 49.6);
    loop.runGuaranteed(200);
    loop.mpc.setApplied(new double[] {100});
    assertEquals(Optional.of("near-limit"), loop.mpc.reason());
    loop.mpc.calculate(Loop.next(LAG, loop.mpc.estimate(), new double[] {100}));
    assertEquals(201, loop.mpc.tubeAge());
    assertTrue(loop.mpc.guaranteed());
  }

  /**
   * At full power, 40 to 49 takes ln(60/51)/0.01 = 17 steps. The error alone needs 230 to decay.
   */
  @ParameterizedTest
  @CsvSource({"MARKOV, 121", "GAUSSIAN, 21"})
  void anErrorThatWouldHoldThePlantBackIsDropped(TubeMethod method, int age) {
    Loop loop = loop(withoutFeedback().method(method).compute(), 50, 49.6);
    loop.runGuaranteed(100);
    loop.x[0] = 45;
    loop.runGuaranteed(21);
    assertTrue(loop.x[0] > 49);
    assertEquals(age, loop.mpc.tubeAge());
  }

  @Test
  void eachLapseHasItsWord() {
    Plant plant = LAG.withMeasured(List.of("load"), new double[][] {{0.01}}, new double[][] {{0}});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-2), LIMITS)
            .sensors(Sensors.of(Loop.diagonal(1e-2)))
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).setpoint(20).build();
    double[] rest = {20};
    assertEquals(Optional.of("no-measurement"), mpc.reason());
    mpc.calculate(rest);
    assertEquals(Optional.of("filter-settling"), mpc.reason());
    Map<String, Runnable> events =
        Map.of(
            "no-measurement", () -> mpc.calculate(new double[] {Double.NaN}),
            "filter-alarm", () -> mpc.calculate(new double[] {25}),
            "unknown-input", () -> mpc.setApplied(new double[] {Double.NaN}),
            "unknown-disturbance",
                () -> {
                  mpc.setDisturbance(new double[] {Double.NaN});
                  mpc.calculate(rest);
                  mpc.setDisturbance(new double[1]);
                });
    events.forEach(
        (word, event) -> {
          mpc.resetToRest(rest);
          mpc.calculate(rest);
          assertEquals(Optional.empty(), mpc.reason());
          event.run();
          assertEquals(Optional.of(word), mpc.reason());
          assertFalse(mpc.guaranteed());
        });
    mpc.resetToRest(new double[] {60});
    mpc.calculate(new double[] {60});
    assertEquals(Optional.of("near-limit"), mpc.reason());
    assertEquals(
        Optional.of("unproven"),
        ControllerProvider.named("lqr")
            .prepare(tube, ControllerSettings.defaults(plant))
            .get()
            .reason());
  }
}
