package org.satmpc.host;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;

class SafeControllerTest {
  /** Claims the guarantee for whatever it measures, which it returns as its input. */
  private static final class Boaster implements Controller {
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
      input[0] = state[0];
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
            new Boaster(),
            Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}}),
            Limits.of(new double[] {-0.25}, new double[] {1}, 0.1).withInputRate(0.5));
    SafeController.Step step = safe.step(new double[] {command});
    assertEquals(applied, step.input()[0]);
    assertEquals(guaranteed, step.guaranteed());
  }
}
