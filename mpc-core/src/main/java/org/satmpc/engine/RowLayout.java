package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;

/**
 * What each QP row means. For each stage i come the outputs vᵢ and zᵢ₊₁; then the terminal rows;
 * then the outputs of the artificial steady state.
 */
final class RowLayout {
  final int horizon;
  final int width;
  final int terminalStart;
  final int steadyStart;
  final int rows;
  final List<TerminalSet.Row> terminal;

  /** The output that each row limits. */
  final int[] output;

  /** Each row's bounds under the ultimate margins, over its scale, not yet as deviations. */
  final double[] lower;

  final double[] upper;

  /**
   * How much wider than ultimate each output's limits are at age 1, 2, …, one stage after another.
   */
  final double[] lowerRelief;

  final double[] upperRelief;

  RowLayout(Model model, int horizon) {
    TightenedConstraints corridor = model.corridor;
    this.horizon = horizon;
    width = corridor.width();
    terminal = TerminalSet.of(model, horizon);
    terminalStart = horizon * width;
    steadyStart = terminalStart + terminal.size();
    rows = steadyStart + width;
    output = new int[rows];
    lower = new double[rows];
    upper = new double[rows];
    for (int row = 0; row < rows; row++) {
      output[row] =
          row < terminalStart
              ? row % width
              : row < steadyStart ? terminal.get(row - terminalStart).output() : row - steadyStart;
      TightenedConstraints.Output limit = corridor.output(output[row]);
      boolean steady = row >= steadyStart;
      double backOff = steady ? 0 : corridor.backOff(output[row], stage(row));
      lower[row] = (steady ? limit.steadyLower() : limit.lower()) / limit.scale() + backOff;
      upper[row] = (steady ? limit.steadyUpper() : limit.upper()) / limit.scale() - backOff;
    }
    int relieved = Math.max(0, corridor.settledAge() - 1) * width;
    lowerRelief = Vec.of(relieved, i -> relief(corridor.output(i % width), false, i / width + 1));
    upperRelief = Vec.of(relieved, i -> relief(corridor.output(i % width), true, i / width + 1));
  }

  private static double relief(TightenedConstraints.Output limit, boolean upper, int age) {
    return (upper
            ? limit.upperMargin(Long.MAX_VALUE) - limit.upperMargin(age)
            : limit.lowerMargin(Long.MAX_VALUE) - limit.lowerMargin(age))
        / limit.scale();
  }

  /** Returns the stage of a row before the steady ones; terminal rows lie past the horizon. */
  int stage(int row) {
    return row < terminalStart ? row / width : horizon + terminal.get(row - terminalStart).step();
  }

  /** Moves multipliers one stage earlier, as a guess for the next step. */
  void shift(double[] multipliers) {
    System.arraycopy(multipliers, width, multipliers, 0, terminalStart - width);
    Arrays.fill(multipliers, terminalStart - width, terminalStart, 0);
  }
}
