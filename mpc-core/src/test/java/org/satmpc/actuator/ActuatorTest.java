package org.satmpc.actuator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import org.junit.jupiter.api.Test;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;

class ActuatorTest {
  @Test
  void anyCommandEndsWithinTheLimitsAndIsRemembered() {
    Actuator actuator =
        new Actuator(Limits.of(Vec.filled(4, 1), Vec.filled(4, 3), 0.1), new double[4]);
    assertFalse(actuator.hasLast());
    double[] command = {Double.NEGATIVE_INFINITY, 2.5, 1e300, Double.NaN};
    actuator.apply(command, Vec.filled(4, 2));
    assertArrayEquals(new double[] {1, 2.5, 3, 2}, command);
    assertArrayEquals(command, actuator.last());
    actuator.reset();
    assertFalse(actuator.hasLast());
  }
}
