package org.satmpc.filter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;

/**
 * How much further inside a limit plans stay, because each new estimate of the disturbances moves
 * the planned state: three deviations of what those revisions do before the input can answer them.
 *
 * @param steps how far ahead the input can answer. Nearer stages keep no cushion
 */
public record Cushion(double size, int steps) {
  private static final double DEVIATIONS = 3;

  /** The share of an input's unit that is taken to be free for the answer. */
  private static final double ANSWER = 0.1;

  private static final int MOST_STEPS = 1000;

  /** Returns one for each state limit. */
  public static List<Cushion> of(ErrorModel errors) {
    AugmentedModel model = errors.model();
    StateSpace space = model.space();
    int size = space.size();
    int q = space.unmeasured();
    Mat rows = errors.limitRows().block(0, 0, model.limits().size(), size);
    List<Cushion> cushions = new ArrayList<>(Collections.nCopies(rows.rows(), new Cushion(0, 0)));
    if (q == 0) {
      return cushions;
    }
    Mat revisions = errors.corrections().block(size, size, q, q);
    Mat direct = errors.limitRows().block(0, size, rows.rows(), q);
    Mat pushes =
        space.e().block(0, 0, size, q).beside(space.b().scaleCols(model.inputUnit()).times(ANSWER));
    // The step responses to a revision and to an answer.
    Mat response = pushes;
    double[] variances = new double[rows.rows()];
    double[] weakest = Vec.filled(rows.rows(), Double.POSITIVE_INFINITY);
    for (int step = 1;
        step <= MOST_STEPS && Vec.maxAbs(weakest) > 1 && response.isFinite();
        step++) {
      Mat along = rows.times(response);
      Vec.addScaled(
          1, direct.plus(along.block(0, 0, rows.rows(), q)).variances(revisions), variances);
      double[] answers = along.block(0, q, rows.rows(), space.inputs()).rowNorms();
      for (int j = 0; j < variances.length; j++) {
        // Where the input never catches up, the step at which it comes nearest decides.
        double need = DEVIATIONS * Math.sqrt(variances[j]);
        if (weakest[j] > 1 && need / answers[j] < 0.999 * weakest[j]) {
          weakest[j] = need / answers[j];
          cushions.set(j, new Cushion(need, step));
        }
      }
      response = space.a().times(response).plus(pushes);
    }
    return cushions;
  }
}
