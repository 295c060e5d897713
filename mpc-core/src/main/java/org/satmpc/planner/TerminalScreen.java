package org.satmpc.planner;

import java.util.stream.IntStream;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.SteadyStates;

/**
 * Tells whether a plan that was made without the terminal rows meets them all the same. It looks at
 * each constraint's rows only until the rest are too small to matter. It is immutable.
 */
final class TerminalScreen {
  private final RowLayout whole;
  private final double[] perExcursion;
  private final double[][] steadyRows;

  /**
   * For each constraint, its terminal rows; and the largest norm of those from each on, in
   * excursions.
   */
  private final int[][] places;

  private final double[][] coefficients;

  private final double[][] laterNorms;

  TerminalScreen(RowLayout whole, SteadyStates steady, double[] excursion) {
    this.whole = whole;
    perExcursion = Vec.reciprocal(excursion);
    steadyRows = steady.rows().toArray();
    coefficients =
        whole.terminal.stream().map(TerminalSet.Row::coefficients).toArray(double[][]::new);
    places =
        IntStream.range(0, whole.width)
            .mapToObj(
                j ->
                    IntStream.range(whole.terminalStart, whole.steadyStart)
                        .filter(row -> whole.constraint[row] == j)
                        .toArray())
            .toArray(int[][]::new);
    laterNorms = new double[whole.width][];
    for (int j = 0; j < whole.width; j++) {
      laterNorms[j] = new double[places[j].length + 1];
      for (int k = places[j].length - 1; k >= 0; k--) {
        double[] row = coefficients(places[j][k]);
        laterNorms[j][k] =
            Math.max(
                laterNorms[j][k + 1],
                Vec.norm(Vec.of(excursion.length, i -> row[i] * excursion[i])));
      }
    }
  }

  private double[] coefficients(int row) {
    return coefficients[row - whole.terminalStart];
  }

  /** Tests the plan's end, which is δ followed by θ. */
  boolean admits(double[] end, RowBounds bounds) {
    double squares = 0;
    for (int i = 0; i < perExcursion.length; i++) {
      squares += (end[i] * perExcursion[i]) * (end[i] * perExcursion[i]);
    }
    double size = Math.sqrt(squares);
    for (int j = 0; j < places.length; j++) {
      if (places[j].length == 0) {
        continue;
      }
      double steady = 0;
      for (int i = 0; i < steadyRows[j].length; i++) {
        steady += steadyRows[j][i] * end[perExcursion.length + i];
      }
      // The last row has the narrowest bounds.
      int last = places[j][places[j].length - 1];
      double room = bounds.room(whole, last, steady);
      for (int k = 0; k < places[j].length && !(laterNorms[j][k] * size <= room); k++) {
        if (!(bounds.room(whole, places[j][k], Vec.dot(end, coefficients(places[j][k]))) >= 0)) {
          return false;
        }
      }
    }
    return true;
  }
}
