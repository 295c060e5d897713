package org.satmpc.host;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;

class SafeControllerTest {
  /** Claims the guarantee for whatever it measures, which it returns as its input. */
  private static final class Boaster implements Controller {
    private final int size;
    private double[] told = {};

    Boaster(int size) {
      this.size = size;
    }

    @Override
    public void setApplied(double[] input) {
      told = input;
    }

    @Override
    public int states() {
      return size;
    }

    @Override
    public int inputs() {
      return size;
    }

    @Override
    public Status step(double[] state, double[] input) {
      Vec.copy(state, input);
      return Status.OPTIMAL;
    }

    @Override
    public boolean guaranteed() {
      return true;
    }

    @Override
    public void setSetpoint(double[] setpoint) {}

    @Override
    public void reset() {}
  }

  @ParameterizedTest
  @CsvSource({"0.2, 0.2, true", "0.7, 0.5, false", "-3, -0.25, false", "NaN, 0, false"})
  void aPluginsPromiseHoldsOnlyForTheInputThatItAskedFor(
      double command, double applied, boolean guaranteed) {
    SafeController safe =
        new SafeController(
            new Boaster(1),
            Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}}),
            Limits.of(new double[] {-0.25}, new double[] {1}, 0.1).withInputRate(0.5));
    SafeController.Step step = safe.step(new double[] {command});
    assertEquals(applied, step.input()[0]);
    assertEquals(guaranteed, step.guaranteed());
  }

  private static SafeController withRelayAndSupply(Controller plugin) {
    double[][] half = {{0.5, 0}, {0, 0.5}};
    return new SafeController(
        plugin,
        Plant.discrete(half, half),
        Limits.of(new double[2], new double[] {10, 4}, 0.1)
            .withInputValues(1, 0, 4)
            .withSharedInputs("supply", new double[] {1, 1}, Double.NEGATIVE_INFINITY, 11));
  }

  @Test
  void aPluginThatRefusesMovedLimitsIsHeldToEachRowAndToldWhatWasApplied() {
    Boaster plugin = new Boaster(2);
    SafeController safe = withRelayAndSupply(plugin);
    double[][] max = {{9, 3}, {2, Double.NaN}, {Double.NaN, 99}};
    safe.setInputLimits(safe.inputLimits().with(new double[0][], max));
    for (double[] expected : new double[][] {{9, 0}, {2, 0}, {2, 4}, {2, 4}}) {
      SafeController.Step step = safe.step(new double[] {50, 50});
      assertArrayEquals(expected, step.input());
      assertArrayEquals(expected, plugin.told);
      assertEquals(Optional.of("not-applied"), step.reason());
    }
    assertTrue(safe.step(new double[] {1.5, 4}).guaranteed());
  }

  @Test
  void aPluginIsHeldToValuesAndSharedLimits() {
    SafeController safe = withRelayAndSupply(new Boaster(2));
    Random random = new Random(1);
    for (int k = 0; k < 200; k++) {
      double[] input =
          safe.step(Vec.of(2, i -> random.nextInt(9) == 0 ? Double.NaN : random.nextDouble(-5, 15)))
              .input();
      assertTrue(
          input[0] >= 0 && input[0] <= 10 && input[0] + input[1] <= 11, Arrays.toString(input));
      assertTrue(input[1] == 0 || input[1] == 4, Arrays.toString(input));
    }
  }

  @Test
  void limitsBetweenTwoValuesAndARefusedTakeOverChangeNothing() {
    Boaster plugin = new Boaster(2);
    SafeController safe = withRelayAndSupply(plugin);
    assertThrows(
        InvalidProblemException.class,
        () -> safe.inputLimits().with(new double[][] {{0, 1}}, new double[][] {{1, 3}}));
    assertThrows(InvalidProblemException.class, () -> safe.handOver(new Boaster(2)));
    assertSame(plugin, safe.controller());
    assertArrayEquals(new double[] {7, 4}, safe.step(new double[] {7, 4}).input());
  }
}
