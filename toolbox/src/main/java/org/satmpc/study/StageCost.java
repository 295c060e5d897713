package org.satmpc.study;

import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.satmpc.control.Controller;
import org.satmpc.control.Target;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Schedules;

/**
 * The controller's stage cost, measured from the steady state nearest the set-point within the
 * untightened limits and with no unmeasured disturbance.
 */
final class StageCost {
  private final NavigableMap<Integer, Reference> references = new TreeMap<>();
  private final Weight q;
  private final Weight r;
  private final Weight move;

  record Reference(double[] output, double[] input) {}

  /** A weight by its non-zero entries, since most are diagonal. */
  private record Weight(int[] rows, int[] cols, double[] entries) {
    static Weight of(double[][] matrix) {
      int n = matrix.length;
      int[] used = IntStream.range(0, n * n).filter(i -> matrix[i / n][i % n] != 0).toArray();
      return new Weight(
          Arrays.stream(used).map(i -> i / n).toArray(),
          Arrays.stream(used).map(i -> i % n).toArray(),
          Arrays.stream(used).mapToDouble(i -> matrix[i / n][i % n]).toArray());
    }

    double between(double[] x, double[] origin) {
      double sum = 0;
      for (int i = 0; i < entries.length; i++) {
        sum += entries[i] * (x[rows[i]] - origin[rows[i]]) * (x[cols[i]] - origin[cols[i]]);
      }
      return sum;
    }
  }

  /** Prepares with a controller that knows the targets within the bare limits. */
  StageCost(ProblemSpec problem, Controller reference) {
    Schedules schedules = problem.simulation().schedules();
    for (int step : schedules.changes().headSet(problem.simulation().steps(), false)) {
      schedules.tell(reference, problem.settings().setpoint(), step, 1);
      Target target = reference.target().orElseThrow();
      references.put(step, new Reference(target.output(), target.input()));
    }
    q = Weight.of(problem.settings().q());
    r = Weight.of(problem.settings().r());
    move = Weight.of(problem.settings().move());
  }

  double at(int step, double[] output, double[] input, double[] lastInput) {
    Reference reference = Objects.requireNonNull(references.floorEntry(step)).getValue();
    return q.between(output, reference.output())
        + r.between(input, reference.input())
        + (step == 0 ? 0 : move.between(input, lastInput));
  }
}
