package org.satmpc.constraint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;

/**
 * The set of {@link TerminalSet} with many more rows than it needs, found with no solver. That
 * suits a large plant. A row is left out once it is a combination of early rows, so small that it
 * cannot cross the gap which steady states keep from the limit.
 */
public final class AmpleTerminalSet {
  /**
   * Above this many constraints times the square of the set's dimension, testing rows one by one is
   * too slow.
   */
  private static final double MOST_TESTED = 2.5e5;

  private static final int EARLY_STEPS = 32;
  private static final int TEST_EVERY = 4;

  private AmpleTerminalSet() {}

  public static boolean suits(Regulator regulator, TightenedConstraints constraints) {
    return constraints.count() * Math.pow(regulator.size() + constraints.inputs(), 2) > MOST_TESTED;
  }

  /** Returns the rows, step after step. Their coefficients are on δ and θ. */
  public static List<TerminalSet.Row> of(
      Regulator regulator, TightenedConstraints constraints, SteadyStates steady, int horizon) {
    Mat closed = regulator.closedLoop();
    Mat response = constraints.values(regulator.later().gain(), closed);
    // Within the set, each of these rows takes δ to at most 1 in size.
    Mat early = Mat.diagonal(Vec.reciprocal(regulator.excursion())).times(1 / TerminalSet.EXTENT);
    double[] perWidth =
        constraints.list().stream()
            .mapToDouble(limit -> limit.scale() / (limit.upper() - limit.lower()))
            .toArray();
    List<Integer> open = new ArrayList<>(IntStream.range(0, constraints.count()).boxed().toList());
    List<TerminalSet.Row> rows = new ArrayList<>();
    Mat combine = Mat.zeros(0, 0);
    for (int step = 0; !open.isEmpty(); step++, response = response.times(closed)) {
      if (step < EARLY_STEPS) {
        early = early.above(response.scaleRows(perWidth));
      } else if (step % TEST_EVERY == 0) {
        combine = step > EARLY_STEPS ? combine : Svd.of(early).pseudoInverse(early.cols());
        Mat shares = response.times(combine).map(Math::abs);
        double backOff = constraints.backOff(constraints.count(), horizon + step);
        open.removeIf(j -> Arrays.stream(shares.row(j)).sum() + backOff <= gap(constraints.get(j)));
      }
      for (int j : open) {
        rows.add(new TerminalSet.Row(j, step, Vec.join(response.row(j), steady.rows().row(j))));
      }
      TerminalSet.requireFew(rows.size(), 3, step);
    }
    return rows;
  }

  private static double gap(Constraint limit) {
    return DoubleStream.of(limit.upper() - limit.steadyUpper(), limit.steadyLower() - limit.lower())
            .filter(Double::isFinite)
            .min()
            .orElse(Double.POSITIVE_INFINITY)
        / limit.scale();
  }
}
