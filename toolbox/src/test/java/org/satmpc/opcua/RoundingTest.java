package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.opcua.TagType.BOOLEAN;
import static org.satmpc.opcua.TagType.DOUBLE;
import static org.satmpc.opcua.TagType.FLOAT;
import static org.satmpc.opcua.TagType.INT16;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.SharedLimit;

class RoundingTest {
  private static final double NONE = Double.NEGATIVE_INFINITY;
  private static final double[] MIN = {0, 0};
  private static final double[] MAX = {10, 10};
  private static final Limits BOX = Limits.of(MIN, MAX, 0.1);

  private static Rounding rounding(Limits limits, TagType... types) {
    return new Rounding(limits, List.of("p", "q", "r").subList(0, types.length), List.of(types));
  }

  private static double[] pair(double first, double second) {
    return new double[] {first, second};
  }

  @Test
  void movedLimitsWinOverTheRateAndOnesThatHoldNothingGiveTheNearestValue() {
    Rounding rounding = rounding(BOX.withInputRate(1, 1), INT16, FLOAT);
    assertArrayEquals(
        pair(2, Math.nextDown(0.1f)),
        rounding.round(pair(2.7, 0.1), pair(9, 9), MIN, pair(2.7, 0.1)));
    assertArrayEquals(
        pair(3, 0.1f), rounding.round(pair(2.7, 0.1), pair(9, 9), pair(2.7, 0.1), pair(2.7, 0.1)));
  }

  @Test
  void aSharedLimitCostsTheSmallestChangeAndWinsOverTheRate() {
    Limits supply = BOX.withInputRate(1, 1).withSharedInputs("supply", pair(1, 1), NONE, 7.5);
    assertArrayEquals(
        pair(3, 4), rounding(supply, INT16, INT16).round(pair(3.6, 3.9), pair(3, 3), MIN, MAX));
    assertArrayEquals(
        pair(4, 3.5), rounding(supply, INT16, DOUBLE).round(pair(3.7, 3.8), pair(3, 3), MIN, MAX));
    assertArrayEquals(
        pair(7, 0),
        rounding(supply, INT16, INT16).round(pair(7, 0.5), pair(1, 6), pair(7, 0), MAX));
  }

  @Test
  void aFloatThatWouldRoundOverASharedLimitIsTheNextBelow() {
    Limits supply = BOX.withSharedInputs("supply", pair(1, 1), NONE, 4.1);
    assertArrayEquals(
        pair(4, Math.nextDown(0.1f)),
        rounding(supply, FLOAT, FLOAT).round(pair(4, 0.1), pair(1, 1), MIN, MAX));
  }

  @Test
  void tagsThatCannotKeepTheLimitsAreRefused() {
    for (TagType type : List.of(BOOLEAN, INT16, FLOAT)) {
      LoopOnPlc.assertSays(
          assertThrows(
                  InvalidProblemException.class,
                  () -> rounding(BOX.withInputValues(1, 0, 0.1, 10), DOUBLE, type))
              .getMessage(),
          "The tag q is of type " + type,
          "the value 0.1");
    }
    Limits narrow = BOX.withSharedInputs("narrow", pair(1, 1), 3.2, 3.8);
    LoopOnPlc.assertSays(
        assertThrows(InvalidProblemException.class, () -> rounding(narrow, INT16, INT16))
            .getMessage(),
        "limits.input.shared");
  }

  @Test
  void fromAnInputWithinAllLimitsRoundingBreaksNone() {
    Random random = new Random(1);
    List<TagType> kinds = List.of(INT16, FLOAT, DOUBLE);
    for (int trial = 0; trial < 500; trial++) {
      double[] from = {random.nextInt(11), random.nextInt(11), 5 * random.nextInt(3)};
      double[] command =
          Vec.of(3, i -> i == 2 ? from[2] : Vec.clamp(from[i] + random.nextDouble(-2, 2), 0, 10));
      Limits limits =
          Limits.of(new double[3], Vec.filled(3, 10), 0.1)
              .withInputRate(2, 2, 5)
              .withInputValues(2, 0, 5, 10);
      for (String name : List.of("one", "two")) {
        double[] row = Vec.of(3, i -> random.nextDouble(-1, 1));
        double edge = 1e-3 + Math.max(Vec.dot(row, from), Vec.dot(row, command));
        limits = limits.withSharedInputs(name, row, NONE, edge);
      }
      double[] max = Vec.of(3, i -> Math.max(from[i], command[i]));
      TagType[] types = {kinds.get(random.nextInt(3)), kinds.get(random.nextInt(3)), INT16};
      double[] input = rounding(limits, types).round(command, from, new double[3], max);
      for (int i = 0; i < 3; i++) {
        assertEquals(input[i], types[i].nearest(input[i], 0, max[i]), 0);
        assertTrue(Math.abs(input[i] - from[i]) <= limits.inputRate()[i], "trial " + trial);
      }
      assertEquals(0, input[2] % 5, 0);
      for (SharedLimit limit : limits.sharedInputs()) {
        assertTrue(Vec.dot(limit.row(), input) <= limit.max(), "trial " + trial);
      }
    }
  }
}
