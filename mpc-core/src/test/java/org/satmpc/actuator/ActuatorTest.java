package org.satmpc.actuator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.SharedLimit;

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

  private static final double[] SAFE = new double[3];

  private static Limits threeRelays() {
    return Limits.of(new double[3], Vec.filled(3, 1), 0.1)
        .withInputValues(0, 0, 1)
        .withInputValues(1, 0, 1)
        .withInputValues(2, 1, 0)
        .withSharedInputs("fuse", Vec.filled(3, 3), -1, 6);
  }

  @Test
  void relaysOnOneFuseEachGetTheirMean() {
    Actuator actuator = new Actuator(threeRelays(), SAFE);
    double[] mean = new double[3];
    for (int k = 0; k < 1000; k++) {
      double[] input = {0.7, 0.7, 0.55};
      actuator.apply(input, SAFE);
      assertTrue(
          Arrays.stream(input).allMatch(u -> u == 0 || u == 1) && Arrays.stream(input).sum() <= 2);
      Vec.addScaled(1e-3, input, mean);
    }
    assertArrayEquals(new double[] {0.7, 0.7, 0.55}, mean, 0.005);
  }

  @Test
  void limitsThatHaveMovedWinOverSharedOnesAndThoseOverTheRate() {
    Limits limits =
        Limits.of(new double[3], Vec.filled(3, 10), 0.1)
            .withInputRate(1, 1, 1)
            .withSharedInputs("fuse", new double[] {1, 1, 0}, -1, 12);
    Actuator actuator = new Actuator(limits, Vec.filled(3, 6));
    actuator.setLimits(new double[] {9, 0, 0}, Vec.filled(3, 10));
    double[] input = {6, 6, 0};
    actuator.apply(input, SAFE);
    assertArrayEquals(new double[] {9, 3, 5}, input, 1e-6);
    actuator.setLimits(new double[] {9, 5, 0}, Vec.filled(3, 10));
    input = new double[] {10, 10, 0};
    actuator.apply(input, SAFE);
    assertArrayEquals(new double[] {9, 5, 4}, input);
  }

  @Test
  void limitsThatNoInputKeepsAreRefused() {
    assertThrows(
        IllegalArgumentException.class,
        () ->
            new Actuator(threeRelays().withSharedInputs("band", Vec.filled(3, 1), 0.2, 0.8), SAFE));
    assertThrows(
        IllegalArgumentException.class,
        () -> new Actuator(threeRelays().withInputRate(1, 0.5, 1), SAFE));
  }

  @Test
  void noCommandBreaksAnyOfARandomMixOfLimits() {
    RandomGenerator random = new SplittableRandom(1);
    for (int trial = 0; trial < 300; trial++) {
      int m = 1 + random.nextInt(5);
      double[] unit = Vec.of(m, i -> Math.pow(10, random.nextInt(9) - 4));
      double[] max =
          Vec.of(
              m,
              i ->
                  unit[i] * new double[] {4, 4, 1e20, Double.POSITIVE_INFINITY}[random.nextInt(4)]);
      Limits limits =
          Limits.of(new double[m], max, 0.1)
              .withInputRate(
                  Vec.of(m, i -> random.nextBoolean() ? 2 * unit[i] : Double.POSITIVE_INFINITY));
      for (int i = 0; i < m; i++) {
        limits =
            max[i] == 4 * unit[i] && random.nextBoolean()
                ? limits.withInputValues(i, 0, unit[i], 2 * unit[i], max[i])
                : limits;
      }
      for (int r = random.nextInt(4); r > 0; r--) {
        limits =
            limits.withSharedInputs(
                "s" + r,
                Vec.of(m, i -> random.nextDouble(-0.5, 1) / unit[i]),
                random.nextBoolean() ? -1 : Double.NEGATIVE_INFINITY,
                1 + random.nextInt(4));
      }
      Actuator actuator = new Actuator(limits, new double[m]);
      for (int k = 0; k < 100; k++) {
        double[] before = actuator.last().clone();
        double[] input =
            Vec.of(
                m,
                i ->
                    random.nextInt(10) > 0
                        ? unit[i] * random.nextDouble(-1, 6)
                        : new double[] {Double.NaN, 1e300, Double.POSITIVE_INFINITY}
                            [random.nextInt(3)]);
        actuator.apply(input, new double[m]);
        String where =
            "trial "
                + trial
                + ", step "
                + k
                + ": "
                + Arrays.toString(before)
                + " to "
                + Arrays.toString(input);
        for (int i = 0; i < m; i++) {
          double[] values = limits.inputValues()[i];
          assertTrue(
              input[i] >= 0
                  && input[i] <= max[i]
                  && Math.abs(input[i] - before[i]) <= limits.inputRate()[i]
                  && (values.length == 0 || Arrays.binarySearch(values, input[i]) >= 0),
              where);
        }
        for (SharedLimit shared : limits.sharedInputs()) {
          double sum = Vec.dot(shared.row(), input);
          assertTrue(sum >= shared.min() && sum <= shared.max(), where);
        }
      }
    }
  }
}
