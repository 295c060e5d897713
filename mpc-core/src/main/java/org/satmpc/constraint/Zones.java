package org.satmpc.constraint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;

/**
 * The outputs that have a zone in place of a set-point.
 *
 * @param weights the cost of each one's squared distance outside
 */
public record Zones(int[] outputs, double[] weights) {
  public static final Zones NONE = new Zones(new int[0], new double[0]);

  public static Zones of(ControllerSettings settings) {
    double[] min = settings.zoneMin();
    double[] max = settings.zoneMax();
    double[][] q = settings.q();
    int[] outputs =
        IntStream.range(0, min.length)
            .filter(i -> Double.isFinite(min[i]) || Double.isFinite(max[i]))
            .toArray();
    for (int i : outputs) {
      Checks.require(
          q[i][i] > 0,
          "controller.zone, entry "
              + (i + 1)
              + ", has no effect, since controller.Q gives that output no weight.");
    }
    return new Zones(outputs, Vec.of(outputs.length, k -> q[outputs[k]][outputs[k]]));
  }

  /** Returns 0 for each of some outputs that has a zone, and 1 for the others. */
  public double[] others(int count) {
    return Vec.of(count, i -> Arrays.binarySearch(outputs, i) >= 0 ? 0 : 1);
  }

  /** Returns a constraint for each, with no sides: those can move, and are given at each step. */
  List<Constraint> constraints(AugmentedModel model) {
    AugmentedModel.View view = model.outputView();
    return Arrays.stream(outputs)
        .mapToObj(
            i ->
                new Constraint(
                    model.given().outputNames().get(i) + " zone",
                    false,
                    Arrays.copyOf(view.rows().row(i), model.states() + model.inputs()),
                    view.perLoad().row(i),
                    view.constant()[i] / view.unit()[i],
                    Double.NEGATIVE_INFINITY,
                    Double.POSITIVE_INFINITY,
                    new double[1],
                    new double[1],
                    0,
                    view.unit()[i]))
        .toList();
  }
}
