package org.satmpc.activeset;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;

/** Turns an approximate answer into the exact one for the rows that it found active. */
public final class Polisher {
  private final Rows rows;
  private final WorkingSet polish;

  public Polisher(Rows rows) {
    this.rows = rows;
    polish = new WorkingSet(rows);
  }

  /** Writes that answer and its multipliers, which start as zeros. It need not be optimal. */
  public void polish(
      double[] lower,
      double[] upper,
      double[] multipliers,
      double[] exact,
      double[] exactMultipliers) {
    double negligible = 1e-10 * Vec.maxAbs(multipliers);
    int[] strongestFirst =
        IntStream.range(0, rows.count())
            .filter(i -> Math.abs(multipliers[i]) > negligible)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(multipliers[i])))
            .mapToInt(i -> i)
            .toArray();
    polish.clear();
    for (int row : strongestFirst) {
      double bound = multipliers[row] > 0 ? upper[row] : lower[row];
      double pivot = polish.project(row);
      if (pivot > 0 && Double.isFinite(bound)) {
        polish.add(row, Math.signum(multipliers[row]), bound, 0, pivot);
      }
    }

    polish.solveMultipliers();
    polish.point(exact);
    polish.refine(exact, ActiveSetSolver.TOLERANCE);
    for (int a = 0; a < polish.size; a++) {
      exactMultipliers[polish.index[a]] = polish.multiplier[a];
    }
  }
}
