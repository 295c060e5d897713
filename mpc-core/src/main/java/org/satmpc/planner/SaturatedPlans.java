package org.satmpc.planner;

import java.util.stream.IntStream;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.ClosedForm;
import org.satmpc.activeset.Multipliers;
import org.satmpc.activeset.Point;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Vec;

/**
 * The plans in which one input starts with a long stretch on a limit, and no other row is active.
 * That is how a small plant follows a large change of its set-point. Each length of the stretch has
 * a closed form, which is far quicker than a solve.
 */
final class SaturatedPlans {
  /** With more columns than this, few stretches are long enough to gain. */
  private static final int MOST_COLUMNS = 2 * Columns.AT_ONCE;

  /** The closed forms of a QP take about a megabyte at most. Longer stretches go to the solver. */
  private static final int MOST_ENTRIES = 125_000;

  private final int rowCount;

  /** The parameters, the limit, and its back-off by stage. */
  private final int columns;

  /** One for each input, or none at all. */
  private final ClosedForm[] forms;

  private final int longest;

  /** Prepares the closed forms for the rows of G, if they are wanted and the plant is small. */
  SaturatedPlans(RowLayout layout, Condensation form, double[][] matrix, boolean wanted) {
    rowCount = matrix.length;
    columns = form.free.length + 2;
    int inputs = layout.constraints.inputs();
    int affordable = MOST_ENTRIES / inputs / columns / (rowCount + layout.horizon);
    longest =
        wanted && columns <= MOST_COLUMNS ? Math.min(layout.horizon, columns + affordable) : 0;
    if (longest > columns) {
      Rows rows = Rows.plain(matrix, form.variables);
      forms =
          IntStream.range(0, inputs)
              .mapToObj(input -> formOf(input, layout, rows, form.free))
              .toArray(ClosedForm[]::new);
    } else {
      forms = new ClosedForm[0];
    }
  }

  private ClosedForm formOf(int input, RowLayout layout, Rows rows, double[][] free) {
    int[] list = IntStream.range(0, longest).map(stage -> stage * layout.width + input).toArray();
    double[][] bounds = new double[columns][];
    for (int p = 0; p < free.length; p++) {
      double[] response = free[p];
      bounds[p] = Vec.of(longest, stage -> -response[list[stage]]);
    }
    bounds[columns - 2] = Vec.filled(longest, 1);
    bounds[columns - 1] = Vec.of(longest, stage -> layout.constraints.backOff(input, stage));
    return new ClosedForm(rows, list, bounds);
  }

  /** One controller's use of them. */
  final class Trial {
    private final double[] factors = new double[forms.length > 0 ? columns : 0];
    private final double[] values = new double[forms.length > 0 ? rowCount + longest : 0];

    /**
     * Solves the QP if its guess is such a stretch and is right. Else it returns false, and leaves
     * y and the guess alone.
     *
     * @param present the bounds for these parameters
     */
    boolean solves(
        double[] parameters, RowBounds limits, Bounds present, Point y, Multipliers guess) {
      for (int input = 0; input < forms.length; input++) {
        if (forms[input].covers(guess)) {
          boolean upper = guess.value(0) > 0;
          Vec.copy(parameters, factors);
          factors[columns - 2] = limits.limit(input, upper);
          factors[columns - 1] = upper ? -1 : 1;
          return forms[input].solves(factors, present, y, guess, values);
        }
      }
      return false;
    }

    /** Returns a row of Gy, after a trial that succeeded. */
    double value(int row) {
      return values[row];
    }
  }
}
