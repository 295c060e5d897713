package org.satmpc.robust;

import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;

/** How a target that no limit binds moves with the unmeasured disturbances. */
public final class TargetAnswer {
  private Mat answer;

  /** The directions of the steady states that are still free, as orthonormal columns. */
  private Mat free;

  private TargetAnswer(Mat answer, Mat free) {
    this.answer = answer;
    this.free = free;
  }

  /**
   * Returns the map from those disturbances to the scaled (z, v), under the priorities of the
   * controller's target: the outputs in Q, the inputs in R, what those weights miss, and the rest.
   *
   * @param reference the outputs' and then the inputs' set-points; NaN leaves an entry free
   */
  public static Mat of(AugmentedModel model, Mat q, Mat r, double[] reference) {
    int n = model.states();
    int m = model.inputs();
    int loads = model.space().unmeasured();
    if (loads == 0) {
      return Mat.zeros(n + m, 0);
    }
    AugmentedModel.View view = model.outputView();
    int outputs = view.unit().length;
    Mat rows =
        Mat.blockDiagonal(view.rows(), Mat.identity(m))
            .above(Mat.identity(n).beside(Mat.zeros(n, m)));
    int size = rows.rows();
    Mat direct = view.perLoad().block(0, 0, outputs, loads).above(Mat.zeros(m + n, loads));
    Mat given =
        Mat.diagonal(
            Vec.of(size, i -> i < reference.length && !Double.isNaN(reference[i]) ? 1 : 0));
    Mat output = given.block(0, 0, outputs, size);
    Mat input = given.block(outputs, 0, m, size);
    SteadyStates steady = SteadyStates.of(model, List.of());
    TargetAnswer target =
        new TargetAnswer(steady.perLoad().block(0, 0, n + m, loads), steady.basis());
    for (Mat root :
        List.of(
            Spectrum.root(q).t().scaleCols(view.unit()).times(output),
            Spectrum.root(r).t().scaleCols(model.inputUnit()).times(input),
            output,
            input,
            Mat.identity(size).minus(given))) {
      target.keep(root.times(rows), root.times(direct));
    }
    return target.answer;
  }

  /** Makes ‖rows·(z, v) + direct·d‖ least along the free directions. */
  private void keep(Mat rows, Mat direct) {
    if (free.cols() == 0 || rows.maxAbs() == 0) {
      return;
    }
    Svd svd = Svd.of(SteadyStates.restricted(rows, free));
    int rank = svd.rank(SteadyStates.NEGLIGIBLE * rows.maxAbs());
    Mat miss = rows.times(answer).plus(direct);
    answer = answer.minus(free.times(svd.pseudoInverse(rank)).times(miss));
    free = free.times(svd.nullSpace(rank));
  }
}
