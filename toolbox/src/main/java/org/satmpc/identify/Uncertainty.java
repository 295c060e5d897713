package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;

/**
 * What the data leaves open about a model, as two standard deviations.
 *
 * @param bands of the step responses, by output, signal and step
 * @param steps the first steps of those that the figures below are about
 * @param gains for each input, as a share
 * @param timeConstant of all lags together, as a share
 * @param delay in steps
 */
public record Uncertainty(
    double[][][] bands, int steps, double[] gains, double timeConstant, double delay) {
  private static final double DEVIATIONS = 2;

  /**
   * Compares the step responses of an estimate with those of its scatter, of which some steps
   * count, as far as the records show them.
   */
  static Uncertainty of(Estimate estimate, Records records, int counted) {
    int steps = Math.max(counted, Identifier.RESPONSE_STEPS);
    int shown = Math.min(counted, records.stretches().get(0).length() / 3);
    Plant plant = estimate.plant();
    double[][][] nominal = StepResponses.of(plant, steps);
    double[][][] bands = new double[nominal.length][nominal[0].length][steps];
    // The squares of the errors, by input: of its gain, of the lags and of the dead time
    double[][] squares = new double[plant.inputs()][3];
    List<Plant> scatter = estimate.scatter();
    for (Plant other : scatter) {
      double[][][] errors = StepResponses.of(other, steps);
      for (int i = 0; i < errors.length; i++) {
        for (int j = 0; j < errors[i].length; j++) {
          for (int k = 0; k < steps; k++) {
            errors[i][j][k] = (errors[i][j][k] - nominal[i][j][k]) / Estimate.SHARE;
            bands[i][j][k] =
                Math.hypot(
                    bands[i][j][k], DEVIATIONS * errors[i][j][k] / Math.sqrt(scatter.size()));
          }
        }
      }
      for (int j = 0; j < squares.length; j++) {
        double[] parts =
            explain(errors, nominal, j, shown, records, Stability.isStable(Mat.of(plant.a())));
        Vec.addScaled(
            1.0 / scatter.size(), Vec.of(3, part -> parts[part] * parts[part]), squares[j]);
      }
    }
    double[][] sizes = Mat.of(squares).map(square -> DEVIATIONS * Math.sqrt(square)).t().toArray();
    return new Uncertainty(bands, shown, sizes[0], Vec.maxAbs(sizes[1]), Vec.maxAbs(sizes[2]));
  }

  /**
   * Explains the errors of one input's responses s: a gain adds s, a slower lag −t·s′ and a dead
   * time −s′. They can offset each other, so each gets only what those before it leave. Without a
   * steady state, a lag is much the same as a dead time. An unstable response is compared only
   * while it is small.
   */
  private static double[] explain(
      double[][][] errors,
      double[][][] nominal,
      int input,
      int steps,
      Records records,
      boolean settles) {
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < errors.length; i++) {
      double[] step = nominal[i][input];
      double unit = records.unit(i, input);
      int dead = (int) Arrays.stream(step).takeWhile(value -> value == 0).count();
      for (int k = dead; k < steps && Math.abs(step[k]) < 100 * unit; k++) {
        double slope = (step[k] - (k > 0 ? step[k - 1] : 0)) / unit;
        rows.add(
            new double[] {
              step[k] / unit, settles ? (k - dead) * slope : 0, slope, errors[i][input][k] / unit
            });
      }
    }
    double[][] parts = Mat.ofRows(rows, 4).t().toArray();
    return Vec.of(
        3,
        part -> {
          double share =
              Vec.dot(parts[part], parts[3]) / (Vec.dot(parts[part], parts[part]) + 1e-100);
          Vec.addScaled(-share, parts[part], parts[3]);
          return share;
        });
  }
}
