package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.solver.BackEnd;

/**
 * The controller's QP, for the parameters p = (χ₀, e) and the tube's age,
 *
 * <pre>minimise ½‖y‖²  subject to  lower ≤ Gy + Fp ≤ upper,</pre>
 *
 * and a smaller one with soft state limits for when that has no solution. It is immutable, and
 * shared by all controllers of one tuning.
 */
public final class ParametricQp {
  /**
   * The tail's stages fall differently at each step, so a plan that just fitted them may not fit
   * the next. Each of their state rows has a variable of its own for that, this much weaker than
   * the inputs together, so the tail bends a plan but never makes it infeasible.
   */
  private static final double TAIL_GIVE = 5e-4;

  final Dynamics dynamics;
  final Condensation form;
  final SoftRows soft;
  final Supplier<BackEnd> solvers;
  final int variables;
  final int horizon;

  /** For each row, the coefficient of its own variable; 0 if it has none. */
  final double[] give;

  /** For each active row, the one to guess at the next step; negative for none. */
  final int[] nextGuess;

  public ParametricQp(
      Dynamics dynamics, TightenedConstraints constraints, int horizon, QpSolverProvider provider) {
    this.dynamics = dynamics;
    this.horizon = horizon;
    Grid grid = Grid.of(dynamics, constraints, horizon);
    RowLayout layout = new RowLayout(constraints, grid);
    QpSize.require(layout.rows, dynamics.inputs() * (long) grid.stages(), horizon);
    List<Block> tail = Block.tailOf(dynamics, constraints, grid.blocks());
    double[][] rows = new double[layout.rows][];
    form = new Condensation(dynamics, layout, tail, rows);
    give =
        Vec.of(
            layout.rows,
            row ->
                layout.isZone(row)
                    ? zoneGive(layout, row)
                    : row >= layout.tailStart && layout.isOnState(row)
                        ? TAIL_GIVE * Vec.norm(rows[row])
                        : 0);
    variables = form.variables + (int) Arrays.stream(give).filter(size -> size > 0).count();
    QpSize.require(layout.rows, variables, horizon);
    for (int row = 0, own = form.variables; row < rows.length; row++) {
      rows[row] = Arrays.copyOf(rows[row], variables);
      if (give[row] > 0) {
        rows[row][own++] = give[row];
      }
    }
    solvers = BackEnd.prepare(provider, rows);
    nextGuess =
        IntStream.range(0, layout.rows)
            .map(layout::stepLater)
            .map(row -> row >= 0 && form.fixed[row] ? -1 : row)
            .toArray();
    soft = new SoftRows(form, horizon);
  }

  /**
   * A zone's row has a variable of its own too, whose square is the cost of the distance outside.
   */
  private double zoneGive(RowLayout layout, int row) {
    TightenedConstraints constraints = layout.constraints;
    int length = layout.grid.length(layout.stage[row]);
    double weight =
        constraints.zones().weights()[layout.constraint[row] - constraints.firstZone()]
            * length
            / Grid.samples(length);
    return Math.sqrt(dynamics.costUnit() / weight)
        / constraints.get(layout.constraint[row]).scale();
  }

  /** Returns the steps that a prediction shows: the horizon, and the dead time after it. */
  public int steps() {
    return horizon + dynamics.delay();
  }
}
