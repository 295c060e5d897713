package org.satmpc.robust;

import java.util.Arrays;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;

/**
 * A controller while it is linear, in scaled units: the steady filter, the target's answer to the
 * estimated loads, and a gain on the estimate less the target. Its state is the prediction X̄ of p,
 * the unmeasured disturbances and the last input:
 *
 * <pre>X̂ = X̄ + L(y − CX̄),    u = FX̂,    X̄⁺ = AX̂ + Bu.</pre>
 */
public final class LinearController {
  private final AugmentedModel model;

  /** Maps (X̄, y) to u, with y in the user's units. */
  private final Mat command;

  /** Maps it to X̄⁺. */
  private final Mat next;

  /** Takes a scaled gain on p and the last input. */
  private LinearController(ErrorModel errors, Mat gain, Mat answer) {
    model = errors.model();
    int n = model.states();
    int m = model.inputs();
    int own = model.space().plantStates();
    int loads = model.space().unmeasured();
    int size = n + loads + m;
    double[] unit = Vec.join(errors.unit(), model.inputUnit());
    double[] loadUnit = Arrays.copyOfRange(unit, n, n + loads);

    Mat target = answer.scaleCols(loadUnit);
    Mat law =
        gain.block(0, 0, m, n)
            .beside(target.block(n, 0, m, loads).minus(gain.times(target)))
            .beside(gain.block(0, n, m, m));

    Mat a = Mat.zeros(size, size);
    a.setBlock(0, 0, model.plant().a());
    a.setBlock(0, n, model.scaledLoads().block(0, 0, n, loads).scaleCols(loadUnit));
    a.setBlock(n, n, Mat.identity(loads));
    Mat b = model.plant().b().above(Mat.zeros(loads, m)).above(Mat.identity(m));

    Mat reading = readings(model);
    int sensors = reading.rows();
    Mat filter = errors.filter().map(known -> known.gain()).orElse(Mat.identity(own));
    Mat l = Mat.zeros(size, sensors);
    l.setBlock(0, 0, filter.block(0, 0, own, sensors));
    l.setBlock(n, 0, filter.block(own, 0, loads, sensors));
    Mat estimate =
        l.times(reading.beside(Mat.zeros(sensors, m)))
            .times(-1)
            .plusIdentity(1)
            .scaleCols(unit)
            .beside(l)
            .scaleRows(Vec.reciprocal(unit));
    command = law.times(estimate);
    next = a.times(estimate).plus(b.times(command));
  }

  /**
   * Returns the controller away from the limits, where the LQR acts.
   *
   * @param answer from {@link TargetAnswer#of}
   */
  public static LinearController offLimits(ErrorModel errors, Regulator regulator, Mat answer) {
    Mat gain = regulator.later().gain();
    int missing = errors.model().states() + gain.rows() - gain.cols();
    return new LinearController(errors, gain.beside(Mat.zeros(gain.rows(), missing)), answer);
  }

  /**
   * Returns the controller on the limits, where the nominal state is held at the target and a
   * tube's gain, in the user's units, acts on the error.
   */
  public static LinearController onLimits(ErrorModel errors, Mat gain, Mat answer) {
    Mat scaled = errors.model().plant().scaleGain(gain);
    return new LinearController(errors, scaled.beside(Mat.zeros(gain.rows(), gain.rows())), answer);
  }

  /**
   * Closes the loop around a true plant. That has the model's inputs and readings, and may have
   * other dynamics and dead times.
   */
  public LinearLoop around(AugmentedModel truth) {
    int n = truth.states();
    int size = next.rows();
    Mat reading = readings(truth);
    // Maps (the true p, X̄) to (X̄, y).
    Mat seen = Mat.zeros(size + reading.rows(), n + size);
    seen.setBlock(0, n, Mat.identity(size));
    seen.setBlock(size, 0, reading.block(0, 0, reading.rows(), n).scaleCols(truth.stateUnit()));
    Mat b =
        truth.space().b().scaleCols(model.inputUnit()).scaleRows(Vec.reciprocal(truth.stateUnit()));
    Mat c = command.times(seen);
    return new LinearLoop(
        truth.plant().a().beside(Mat.zeros(n, size)).plus(b.times(c)).above(next.times(seen)),
        b.above(Mat.zeros(size, b.cols())),
        c,
        Math.max(truth.space().longestLine(), model.space().longestLine()));
  }

  /** Returns the margins around the controller's own model. */
  public Margins margins() {
    return around(model).margins();
  }

  /** Returns the rows of the readings on p and the unmeasured disturbances, in the user's units. */
  private static Mat readings(AugmentedModel plant) {
    int width = plant.states() + plant.space().unmeasured();
    Mat rows =
        plant
            .sensors()
            .map(
                sensors ->
                    plant
                        .space()
                        .c()
                        .beside(plant.space().f())
                        .pickRows(sensors.outputs(plant.given())))
            .orElseGet(() -> Mat.identity(width).block(0, 0, plant.space().plantStates(), width));
    return rows.block(0, 0, rows.rows(), width);
  }
}
