package org.satmpc.planner;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.satmpc.activeset.Bounds;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * The plan that any operator could follow on a stable plant: move to the target's input as fast as
 * the rate allows, and hold it. A recovery must do no worse. Least violation alone would not ensure
 * that: under an inverse response it ends at rest on the limit, from where every way to the target
 * crosses the limit again.
 */
final class HoldPlan {
  private final RowLayout layout;
  private final Dynamics dynamics;

  /** G, and for each stage the inverse of the block that takes its y to its inputs' rows. */
  private final double[][] rows;

  private final double[][][] inverses;

  /** For each row, the first of its stage that has the same constraint. */
  private final int[] firstInStage;

  HoldPlan(Condensation form, double[][] rows) {
    layout = form.layout;
    dynamics = form.dynamics;
    this.rows = rows;
    Map<List<Integer>, Integer> first = new HashMap<>();
    firstInStage =
        IntStream.range(0, layout.rows)
            .map(
                row ->
                    first.computeIfAbsent(
                        List.of(layout.stage[row], layout.constraint[row]), key -> row))
            .toArray();
    int m = dynamics.inputs();
    inverses = new double[layout.grid.stages()][][];
    Arrays.setAll(
        inverses,
        stage ->
            Mat.ofRows(
                    Arrays.stream(layout.inputRows).map(own -> rows[own[stage]]).toList(),
                    form.variables)
                .block(0, stage * m, m, m)
                .inverse()
                .toArray());
  }

  /** One solver's use of it. */
  final class Envelope {
    private final double[] y = new double[layout.grid.stages() * dynamics.inputs()];
    private final double[] wanted = new double[dynamics.inputs()];
    private final double[] later = new double[2 * layout.width];

    /** For each state row, how far the plan goes beyond either bound, there or at any later row. */
    private final double[] above = new double[layout.rows];

    private final double[] below = new double[layout.rows];

    /** Works the plan out within some bounds. */
    void update(RowBounds free, Bounds bounds) {
      Arrays.fill(y, 0);
      for (int stage = 0; stage < inverses.length; stage++) {
        for (int i = 0; i < wanted.length; i++) {
          int row = layout.inputRows[i][stage];
          wanted[i] =
              Vec.clamp(-free.response(row), bounds.lower(row), bounds.upper(row)) - value(row);
        }
        move(stage);
        Arrays.fill(wanted, 0);
        for (Dynamics.Rate rate : dynamics.rates()) {
          int row = layout.inputRows[0][stage] + rate.row();
          double value = value(row);
          wanted[rate.input()] =
              (Vec.clamp(value, bounds.lower(row), bounds.upper(row)) - value)
                  * layout.grid.length(stage)
                  * layout.constraints.get(rate.row()).scale()
                  / layout.constraints.get(rate.input()).scale();
        }
        move(stage);
      }
      Arrays.fill(later, Double.NEGATIVE_INFINITY);
      for (int row = layout.rows - 1; row >= 0; row--) {
        if (layout.isOnState(row)) {
          int side = 2 * layout.constraint[row];
          double value = value(row);
          later[side] = Math.max(later[side], value - bounds.upper(row));
          later[side + 1] = Math.max(later[side + 1], bounds.lower(row) - value);
          above[row] = later[side];
          below[row] = later[side + 1];
        }
      }
    }

    private double value(int row) {
      return Vec.dot(rows[row], y, (layout.stage[row] + 1) * wanted.length);
    }

    private void move(int stage) {
      for (int i = 0; i < wanted.length; i++) {
        y[stage * wanted.length + i] += Vec.dot(inverses[stage][i], wanted);
      }
    }

    /**
     * Returns how far it goes beyond one side of a row from there on; negative if it stays inside.
     */
    double excess(int row, int side) {
      return side > 0 ? above[row] : below[row];
    }

    /** Returns the same from the start of the row's stage on. */
    double excessOfStage(int row, int side) {
      return excess(firstInStage[row], side);
    }

    /** Returns its y itself. */
    double[] moves() {
      return y;
    }

    /** Tells whether it ever breaks that side of the row's limit. */
    boolean breaks(int row, int side) {
      return later[2 * layout.constraint[row] + (side > 0 ? 0 : 1)] > 0;
    }
  }
}
