package org.satmpc.planner;

import java.util.List;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;

/**
 * What each QP row means. For each stage i come the constraints on vᵢ and zᵢ₊₁; then the terminal
 * rows; then the constraints on the artificial steady state. The inputs of the first {@code
 * horizon} stages are free. Under a dead time, further stages follow the terminal law until the
 * last of them has acted.
 */
final class RowLayout {
  final TightenedConstraints constraints;
  final int horizon;
  final int stages;
  final int width;
  final int terminalStart;
  final int steadyStart;
  final int rows;
  final List<TerminalSet.Row> terminal;

  /** The constraint that each row limits. */
  final int[] constraint;

  /** Each row's bounds under the ultimate margins, over its scale, not yet as deviations. */
  final double[] lower;

  final double[] upper;

  /**
   * How much wider than ultimate each constraint's limits are at age 1, 2, …, one stage after
   * another.
   */
  final double[] lowerWidening;

  final double[] upperWidening;

  RowLayout(
      TightenedConstraints constraints, List<TerminalSet.Row> terminal, int horizon, int stages) {
    this.stages = stages;
    this.constraints = constraints;
    this.horizon = horizon;
    width = constraints.count();
    this.terminal = terminal;
    terminalStart = stages * width;
    steadyStart = terminalStart + terminal.size();
    rows = steadyStart + width;
    constraint = new int[rows];
    lower = new double[rows];
    upper = new double[rows];
    for (int row = 0; row < rows; row++) {
      constraint[row] =
          row < terminalStart
              ? row % width
              : row < steadyStart
                  ? terminal.get(row - terminalStart).constraint()
                  : row - steadyStart;
      Constraint limit = constraints.get(constraint[row]);
      boolean steady = row >= steadyStart;
      double backOff = steady ? 0 : constraints.backOff(constraint[row], stage(row));
      if (row < terminalStart - width) {
        backOff -= constraints.spared(constraint[row], stage(row)) / limit.scale();
      }
      lower[row] = (steady ? limit.steadyLower() : limit.lower()) / limit.scale() + backOff;
      upper[row] = (steady ? limit.steadyUpper() : limit.upper()) / limit.scale() - backOff;
    }
    int widened = Math.max(0, constraints.settledAge() - 1) * width;
    lowerWidening =
        Vec.of(widened, i -> widening(constraints.get(i % width), false, i / width + 1));
    upperWidening = Vec.of(widened, i -> widening(constraints.get(i % width), true, i / width + 1));
  }

  private static double widening(Constraint limit, boolean upper, int age) {
    return (upper
            ? limit.upperMargin(Long.MAX_VALUE) - limit.upperMargin(age)
            : limit.lowerMargin(Long.MAX_VALUE) - limit.lowerMargin(age))
        / limit.scale();
  }

  /** Returns the stage of a row before the steady ones; terminal rows lie past the horizon. */
  int stage(int row) {
    return row < terminalStart ? row / width : stages + terminal.get(row - terminalStart).step();
  }

  boolean isTerminal(int row) {
    return row >= terminalStart && row < steadyStart;
  }

  /**
   * Returns the row that stands for the same limit and moment a step later, or a negative number.
   */
  int stepLater(int row) {
    return row < terminalStart ? row - width : row;
  }

  /** Names one side of a row, such as "level max at step 3". */
  String name(int row, boolean upper) {
    Constraint limit = constraints.get(constraint[row]);
    String when =
        row >= steadyStart
            ? "at the steady state"
            : row >= terminalStart
                ? "after the horizon"
                : "at step " + (stage(row) + (limit.isInput() ? 0 : 1));
    return limit.side(upper) + " " + when;
  }
}
