package org.satmpc.identify;

import java.util.ArrayList;
import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;

/**
 * Where a written problem has its unmeasured disturbances, of which there is one for each output.
 *
 * @param keys those of {@code disturbances.unmeasured}, but for the drift
 * @param effect for each, about how far a unit of it moves an output, in that output's deviations
 */
record Loads(List<String> keys, double[] effect) {
  private static final double SINGULAR = 1e-9;

  /** Lists the places that the sensors can tell apart, the usual one first. */
  static List<Loads> places(Plant plant, Records records, double[] inputEffect) {
    int outputs = plant.outputs();
    double[] unit = Vec.of(outputs, i -> records.outputs().get(i).deviation());
    Mat levels = integrators(Mat.of(plant.a()));
    List<Loads> places = new ArrayList<>();
    if (plant.inputs() == outputs) {
      places.add(new Loads(List.of("at: inputs"), inputEffect));
    }
    if (levels.cols() == 0) {
      places.add(new Loads(List.of("at: outputs"), Vec.reciprocal(unit)));
    } else if (levels.cols() <= outputs) {
      // A load on each integrator's rate, and on the outputs' other directions.
      Svd seen = Svd.of(Mat.of(plant.c()).scaleRows(Vec.reciprocal(unit)).times(levels));
      int ramps = levels.cols();
      Mat b =
          levels
              .times(seen.v())
              .scaleCols(Vec.reciprocal(seen.values()))
              .times(0.02)
              .beside(Mat.zeros(plant.states(), outputs - ramps));
      Mat c =
          Mat.zeros(outputs, ramps)
              .beside(seen.u().block(0, ramps, outputs, outputs - ramps).scaleRows(unit));
      places.add(
          new Loads(
              List.of("B: " + ProblemText.matrix(b), "C: " + ProblemText.matrix(c)),
              Vec.filled(outputs, 1)));
    }
    return places;
  }

  /** Returns columns for the states that integrate. */
  private static Mat integrators(Mat a) {
    Svd svd = Svd.of(a.plusIdentity(-1));
    return svd.nullSpace(svd.rank(SINGULAR));
  }

  /**
   * Returns how far some loads move the point of rest: the inputs, which only an integrator needs,
   * and then the outputs.
   */
  static double[] shift(Plant plant, double[] loads, double[] inputUnit) {
    Disturbances entry = plant.unmeasured().orElseThrow();
    Mat a = Mat.of(plant.a());
    Mat b = Mat.of(plant.b()).scaleCols(inputUnit);
    double[] push = Mat.of(entry.b()).times(loads);
    double[] input = new double[plant.inputs()];
    Mat unbalanced = integrators(a.t()).t();
    if (unbalanced.rows() > 0) {
      Svd reach = Svd.of(unbalanced.times(b));
      input =
          reach
              .pseudoInverse(reach.rank(SINGULAR * reach.values()[0]))
              .times(-1)
              .times(unbalanced.times(push));
      Vec.addScaled(1, b.times(input), push);
    }
    Svd balance = Svd.of(a.times(-1).plusIdentity(1));
    double[] output =
        Mat.of(plant.c()).times(balance.pseudoInverse(balance.rank(SINGULAR)).times(push));
    Vec.addScaled(1, Mat.of(entry.c()).times(loads), output);
    return Vec.join(Mat.diagonal(inputUnit).times(input), output);
  }
}
