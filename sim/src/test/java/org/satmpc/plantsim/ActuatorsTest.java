package org.satmpc.plantsim;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Limits;

class ActuatorsTest {
  private static final Limits BOX = Limits.of(new double[2], new double[] {4, 4}, 0.1);

  private static void expect(Actuators actuators, double[] command, boolean broken, double... got) {
    assertEquals(broken, actuators.saturate(command));
    assertArrayEquals(got, command, 1e-9);
  }

  @Test
  void aSharedLimitProjectsTheCommand() {
    Actuators actuators = new Actuators(BOX.withSharedInputs("supply", new double[] {1, 2}, 1, 5));
    expect(actuators, new double[] {1, 2}, false, 1, 2);
    expect(actuators, new double[] {4, 3}, true, 3, 1);
    expect(actuators, new double[] {0, 0}, true, 0.2, 0.4);
    expect(actuators, new double[] {0.1, 4}, true, 0, 2.5);
  }

  @Test
  void aSteppedInputTakesItsNearestValueWithinTheRate() {
    Actuators actuators = new Actuators(BOX.withInputValues(0, 0, 1, 3, 4).withInputRate(2, 9));
    expect(actuators, new double[] {0.4, 0.4}, true, 0, 0.4);
    expect(actuators, new double[] {4, 0}, true, 1, 0);
    expect(actuators, new double[] {3, 0}, false, 3, 0);
    expect(actuators, new double[] {Double.NaN, 0}, true, 1, 0);
  }

  @Test
  void aMovedLimitWinsOverTheRateAlsoThroughASharedOne() {
    Actuators actuators =
        new Actuators(
            BOX.withInputRate(0.5, 0.5).withSharedInputs("supply", new double[] {1, 1}, -1, 4));
    actuators.start(Optional.of(new double[] {0, 4}));
    expect(actuators, new double[] {1, 3}, true, 0.5, 3.5);
    assertTrue(
        actuators.move(
            Optional.of(new double[] {3, Double.NaN}), Optional.of(new double[] {3, 9})));
    expect(actuators, new double[] {3, 1}, false, 3, 1);
    expect(actuators, new double[] {2, 0}, true, 3, 0.5);
    assertThrows(
        InvalidProblemException.class,
        () -> actuators.move(Optional.of(new double[] {5, 0}), Optional.empty()));
  }
}
