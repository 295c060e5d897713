package org.satmpc.planner;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;

/**
 * What each QP row means. A single step has a row for every constraint, on its input and on the
 * state after it. A block has the state limits at its inner samples, and then every constraint at
 * its end.
 */
final class RowLayout {
  final TightenedConstraints constraints;
  final Grid grid;
  final int width;
  final int tailStart;
  final int rows;

  /** For each row, the constraint that it limits, its stage, and the step that leads to it. */
  final int[] constraint;

  final int[] stage;
  final int[] time;

  /** For each input, the rows on its range, in time. */
  final int[][] inputRows;

  /** Each row's bounds under the ultimate margins, over its scale, not yet as deviations. */
  final double[] lower;

  final double[] upper;

  /** How much wider than ultimate each constraint's limits are at age 1, 2, …, age after age. */
  final double[] lowerWidening;

  final double[] upperWidening;

  RowLayout(TightenedConstraints constraints, Grid grid) {
    this.constraints = constraints;
    this.grid = grid;
    width = constraints.count();
    tailStart = grid.steps() * width;
    List<int[]> meanings = new ArrayList<>();
    for (int i = 0, start = 0; i < grid.stages(); start += grid.length(i++)) {
      int samples = Grid.samples(grid.length(i));
      for (int sample = 1; sample <= samples; sample++) {
        for (int j = sample < samples ? constraints.hard() : 0; j < width; j++) {
          meanings.add(new int[] {j, i, start + sample * grid.length(i) / samples - 1});
        }
      }
    }
    rows = meanings.size();
    constraint = meanings.stream().mapToInt(meaning -> meaning[0]).toArray();
    stage = meanings.stream().mapToInt(meaning -> meaning[1]).toArray();
    time = meanings.stream().mapToInt(meaning -> meaning[2]).toArray();
    inputRows = new int[constraints.inputs()][];
    Arrays.setAll(
        inputRows, j -> IntStream.range(0, rows).filter(row -> constraint[row] == j).toArray());
    lower = Vec.of(rows, row -> limit(row).lower() / limit(row).scale() + backOff(row, false));
    upper = Vec.of(rows, row -> limit(row).upper() / limit(row).scale() - backOff(row, true));
    int widened = Math.max(0, constraints.settledAge() - 1) * width;
    lowerWidening =
        Vec.of(widened, i -> widening(constraints.get(i % width), false, i / width + 1));
    upperWidening = Vec.of(widened, i -> widening(constraints.get(i % width), true, i / width + 1));
  }

  private Constraint limit(int row) {
    return constraints.get(constraint[row]);
  }

  private double backOff(int row, boolean upperSide) {
    return row < tailStart || !isOnState(row)
        ? constraints.backOff(constraint[row], stage[row])
        : constraints.tailBackOff(constraint[row], upperSide);
  }

  private static double widening(Constraint limit, boolean upper, int age) {
    return (upper
            ? limit.upperMargin(Long.MAX_VALUE) - limit.upperMargin(age)
            : limit.lowerMargin(Long.MAX_VALUE) - limit.lowerMargin(age))
        / limit.scale();
  }

  boolean isOnState(int row) {
    return constraint[row] >= constraints.hard();
  }

  boolean isZone(int row) {
    return constraint[row] >= constraints.firstZone();
  }

  /** Tells whether a row is on the state, and carries the promise. */
  boolean isStateLimit(int row) {
    return isOnState(row) && !isZone(row);
  }

  /** Returns the row that stands for the same limit and moment a step later; negative for none. */
  int stepLater(int row) {
    return row < tailStart ? row - width : row;
  }

  /** Names one side of a row, such as "level max at step 3". */
  String name(int row, boolean upperSide) {
    return limit(row).side(upperSide)
        + (row < tailStart
            ? " at step " + (stage[row] + (isOnState(row) ? 1 : 0))
            : " after the horizon");
  }
}
