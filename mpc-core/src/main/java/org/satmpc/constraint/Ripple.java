package org.satmpc.constraint;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.InputRange;
import org.satmpc.plant.LimitRow;
import org.satmpc.plant.StateSpace;
import org.satmpc.tube.Tube;

/**
 * What rounding stepped inputs does to the limited values after the next step. The next step itself
 * is checked when the input is rounded.
 */
final class Ripple {
  private static final int STEPS = 200;

  private Ripple() {}

  /**
   * Returns it for each state limit. A plant that is not stable is taken under the tube's feedback.
   */
  static double[] of(AugmentedModel model, Tube tube) {
    double[] gaps = InputRange.largestGaps(tube.limits());
    double[] ripple = new double[model.limits().size()];
    if (Vec.maxAbs(gaps) == 0) {
      return ripple;
    }
    StateSpace space = model.space();
    Mat step =
        Stability.isStable(model.plant().a())
            ? space.a()
            : space.a().plus(space.b().times(Mat.of(tube.gain())));
    Mat rows = Mat.ofRows(model.limits().stream().map(LimitRow::row).toList(), space.size());
    Mat response = space.b().scaleCols(gaps);
    double[] ones = Vec.filled(gaps.length, 1);
    double[] first = rows.times(response).map(Math::abs).times(ones);
    for (int k = 0; k < STEPS + space.longestLine(); k++) {
      response = step.times(response);
      double[] later = rows.times(response).map(Math::abs).times(ones);
      Arrays.setAll(ripple, j -> Math.max(ripple[j], later[j] - first[j]));
    }
    return ripple;
  }
}
