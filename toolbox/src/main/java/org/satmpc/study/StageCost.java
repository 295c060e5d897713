package org.satmpc.study;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Schedules;

/**
 * The controller's stage cost, measured from the steady state nearest the set-point within the
 * untightened limits with no unmeasured disturbance and no price. It includes price·u, and for an
 * output with a zone the distance outside that.
 */
final class StageCost {
  private final NavigableMap<Integer, Reference> references = new TreeMap<>();
  private final Weight q;
  private final Weight r;
  private final Weight move;
  private final NavigableMap<Integer, double[]> prices;
  private final double[] zoneMin;
  private final double[] zoneMax;

  /** The entry of Q for each output with a zone, and else 0. */
  private final double[] zoneWeight;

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

  /** Prepares with a source of controllers that know the targets within the bare limits. */
  StageCost(ProblemSpec problem, Function<ControllerSettings, Controller> controllers) {
    ControllerSettings settings = problem.settings();
    prices = new TreeMap<>(problem.simulation().schedules().prices());
    if (Vec.maxAbs(settings.price()) > 0) {
      prices.putIfAbsent(0, settings.price());
    }
    zoneMin = settings.zoneMin();
    zoneMax = settings.zoneMax();
    double[][] all = settings.q();
    zoneWeight = Vec.of(all.length, i -> hasZone(i) ? all[i][i] : 0);
    q =
        Weight.of(
            IntStream.range(0, all.length)
                .mapToObj(i -> Vec.of(all.length, j -> hasZone(i) || hasZone(j) ? 0 : all[i][j]))
                .toArray(double[][]::new));
    r = Weight.of(settings.r());
    move = Weight.of(settings.move());
    if (q.entries.length + r.entries.length == 0) {
      references.put(0, new Reference(new double[0], new double[0]));
      return;
    }
    Controller reference =
        controllers.apply(settings.withPrice(new double[settings.price().length]));
    Schedules schedules = problem.simulation().schedules().withoutPrices();
    for (int step : schedules.changes().headSet(problem.simulation().steps(), false)) {
      schedules.tell(reference, settings.setpoint(), step, 1);
      Target target = reference.target().orElseThrow();
      references.put(step, new Reference(wanted(problem, step, target), target.input()));
    }
  }

  /** Beside a free output with no weight, which may run, a set-point need not be a steady state. */
  private static double[] wanted(ProblemSpec problem, int step, Target target) {
    double[] setpoint = problem.setpointAt(step);
    double[][] weights = problem.settings().q();
    boolean runs =
        target.blockedBy().isEmpty()
            && IntStream.range(0, setpoint.length)
                .anyMatch(i -> Double.isNaN(setpoint[i]) && weights[i][i] == 0);
    return Vec.of(
        setpoint.length,
        i -> runs && Double.isFinite(setpoint[i]) ? setpoint[i] : target.output()[i]);
  }

  private boolean hasZone(int output) {
    return Double.isFinite(zoneMin[output]) || Double.isFinite(zoneMax[output]);
  }

  /** Returns the prices at a step, if the problem has any. */
  Optional<double[]> price(int step) {
    return Optional.ofNullable(prices.floorEntry(step)).map(Map.Entry::getValue);
  }

  double at(int step, double[] output, double[] input, double[] lastInput) {
    Reference reference = Objects.requireNonNull(references.floorEntry(step)).getValue();
    double cost =
        q.between(output, reference.output())
            + r.between(input, reference.input())
            + (step == 0 ? 0 : move.between(input, lastInput));
    for (int i = 0; i < zoneWeight.length; i++) {
      if (zoneWeight[i] != 0) {
        double outside = output[i] - Vec.clamp(output[i], zoneMin[i], zoneMax[i]);
        cost += zoneWeight[i] * outside * outside;
      }
    }
    Optional<double[]> price = price(step);
    return price.isPresent() ? cost + Vec.dot(price.get(), input) : cost;
  }
}
