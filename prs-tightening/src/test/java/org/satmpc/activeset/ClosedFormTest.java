package org.satmpc.activeset;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.linalg.Vec;

/**
 * Rows 0 to 3 are y₁, y₁ + y₂, y₃ and y₄, and row 4 is the sum of y. The first four have the bounds
 * level·(1, 1.5, 1, 1).
 */
class ClosedFormTest {
  private static final double[][] G = {
    {1, 0, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}, {1, 1, 1, 1}
  };
  private static final double[] SHAPE = {1, 1.5, 1, 1};

  private final ClosedForm form = formOf(G, SHAPE);
  private final double[] lower = Vec.filled(5, -100);
  private final double[] upper = Vec.filled(5, 100);
  private final double[] relief = {0, 0, 0, 0, 1};
  private final Bounds bounds =
      new Bounds(lower, upper, new double[5], relief, relief, new boolean[5]);
  private final Point y = new Point(4);
  private final double[] values = new double[9];

  private static ClosedForm formOf(double[][] rows, double[] shape) {
    return new ClosedForm(Rows.plain(rows, 4), new int[] {0, 1, 2, 3}, new double[][] {shape});
  }

  private static Multipliers guess(double side, int... rows) {
    Multipliers guess = new Multipliers(5);
    IntStream.of(rows).forEach(row -> guess.add(row, side));
    return guess;
  }

  private static double[] all(Multipliers multipliers) {
    double[] all = new double[5];
    multipliers.write(all);
    return all;
  }

  private void limit(double[] side, double level, int rows) {
    IntStream.range(0, rows).forEach(row -> side[row] = level * SHAPE[row]);
  }

  private boolean solves(double level, Multipliers guess) {
    double[] before = all(guess);
    boolean solved = form.solves(new double[] {level}, bounds, y, guess, values);
    if (!solved) {
      assertArrayEquals(before, all(guess));
      assertArrayEquals(new double[4], y.values());
    }
    return solved;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, -1})
  void givesTheNearestPointOnTheFirstRows(double side) {
    limit(side > 0 ? upper : lower, -2 * side, 3);
    Multipliers guess = guess(side, 2, 0, 1);
    assertTrue(form.covers(guess));
    assertTrue(solves(-2 * side, guess));
    assertArrayEquals(new double[] {-2 * side, -side, -2 * side, 0}, y.values(), 1e-14);
    assertArrayEquals(new double[] {side, side, 2 * side, 0, 0}, all(guess), 1e-14);
    assertEquals(-5 * side, values[4], 1e-14);
  }

  @Test
  void coversOnlyTheFirstRowsAndMoreOfThemThanItHasColumns() {
    assertTrue(form.covers(guess(1, 1, 0)));
    assertTrue(form.covers(guess(1, 0, 1, 2, 3)));
    for (int[] rows : new int[][] {{}, {0}, {1, 2}, {0, 1, 3}, {0, 1, 4}, {0, 1, 2, 3, 4}}) {
      assertFalse(form.covers(guess(1, rows)));
    }
  }

  @Test
  void endsBeforeARowThatAlmostDependsOnTheOthers() {
    ClosedForm cut = formOf(new double[][] {G[0], G[1], {2, 1, 1e-5, 0}, G[3], G[4]}, SHAPE);
    assertTrue(cut.covers(guess(1, 0, 1)));
    assertFalse(cut.covers(guess(1, 0, 1, 2)));
    assertFalse(cut.covers(guess(1, 0, 1, 3)));
  }

  @Test
  void refusesRowsThatPullTheWrongWay() {
    limit(upper, 2, 3);
    assertFalse(solves(2, guess(1, 0, 1, 2)));
  }

  @Test
  void refusesToBreakAnotherRowBeyondItsRelief() {
    limit(upper, -2, 3);
    lower[4] = -4.5;
    assertFalse(solves(-2, guess(1, 0, 1, 2)));
    bounds.widen(0, 5, false);
    lower[4] = -4 + 1e-8;
    assertFalse(solves(-2, guess(1, 0, 1, 2)));
    lower[4] = -4;
    assertTrue(solves(-2, guess(1, 0, 1, 2)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-2 - 1e-8, -2 + 1e-8, Double.NaN, Double.NEGATIVE_INFINITY})
  void refusesFactorsThatDoNotGiveTheBounds(double level) {
    limit(upper, -2, 3);
    assertFalse(solves(level, guess(1, 0, 1, 2)));
  }

  @Test
  void leavesAnAnswerThatRoundingCouldSpoilToTheSolver() {
    Arrays.fill(lower, -1e9);
    limit(upper, -1e6, 3);
    assertFalse(solves(-1e6, guess(1, 0, 1, 2)));
    limit(upper, -1e3, 3);
    assertTrue(solves(-1e3, guess(1, 0, 1, 2)));
  }
}
