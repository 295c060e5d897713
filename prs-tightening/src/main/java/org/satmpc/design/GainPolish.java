package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.NelderMead;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.linalg.Whitening;

/**
 * Improves a small gain by a simplex search. Where the feedback saturates often, the best gain is
 * no LQR gain, and may need a third less margin than any of those.
 *
 * <p>A step changes one input's feedback by a share of its deviation, along one of some directions
 * in which the error is uncorrelated. There one size suits all steps.
 */
public final class GainPolish {
  private static final int MOST_ENTRIES = 16;
  private static final double STEP = 0.12;

  /** A simplex ends once its scores are this close, and starts afresh if it gained more. */
  private static final double SETTLED = 5e-3;

  /** The variance added along every direction, so that an idle one gets no huge gain. */
  private static final double FLOOR = 0.01;

  /** An input that is hardly used takes steps as if it had this share of the highest usage. */
  private static final double IDLE = 0.3;

  private final ScaledTask task;
  private final ToDoubleFunction<Mat> score;
  private final BooleanSupplier goesOn;

  /** The best scaled gain so far, and the logarithm of its score. */
  private Mat gain;

  private double value;

  private GainPolish(
      ScaledTask task,
      ToDoubleFunction<Mat> score,
      BooleanSupplier goesOn,
      Mat gain,
      double value) {
    this.task = task;
    this.score = score;
    this.gain = gain;
    this.value = value;
    this.goesOn = goesOn;
  }

  /** Tells whether a task's gain has few enough entries. */
  public static boolean suits(ScaledTask task) {
    return task.system().size() * task.system().guardCount() <= MOST_ENTRIES;
  }

  /**
   * Scores gains near one whose score is known. They are in the user's units, and the function
   * keeps what it wants of them.
   *
   * @param goesOn asked before each score
   */
  public static void search(
      ScaledTask task,
      ToDoubleFunction<Mat> score,
      BooleanSupplier goesOn,
      Mat gain,
      double known) {
    if (known > 0 && Double.isFinite(known)) {
      new GainPolish(
              task, score, goesOn, ScaledTask.snapped(task.plant().scaleGain(gain)), level(known))
          .run();
    }
  }

  private void run() {
    double before;
    do {
      before = value;
      NelderMead.search(this::tried, gain, value, steps(), SETTLED);
    } while (value < before - SETTLED);
  }

  private List<Mat> steps() {
    ErrorSystem system = task.system().withGuards(gain);
    Mat covariance = system.price(task.steps());
    double[] used = task.usedInputs();
    double[] room = system.room();
    double[] deviation = system.guardDeviations(task.steps());
    double usage = Vec.maxAbs(Vec.of(room.length, i -> deviation[i] / room[i]));
    Mat white =
        Whitening.of(covariance.plus(FLOOR, Mat.diagonal(covariance.diagonalEntries())))
            .map(Whitening::toWhite)
            .orElse(Mat.zeros(0, 0));
    // A narrow valley mostly runs along the gain itself.
    List<Mat> steps = new ArrayList<>(List.of(gain.times(-STEP)));
    for (int i = 0; i < used.length; i++) {
      double size = used[i] * STEP * Math.max(deviation[i], IDLE * usage * room[i]);
      Mat input = Mat.column(Mat.identity(used.length).row(i)).times(size);
      for (int j = 0; j < white.rows() && size > 0; j++) {
        steps.add(input.times(Mat.column(white.row(j)).t()));
      }
    }
    return steps;
  }

  /** Returns a score's logarithm, without the last digits, which depend on the user's units. */
  private static double level(double score) {
    return Math.rint(Math.log(score) * 1e6) / 1e6;
  }

  private double tried(Mat other) {
    if (!goesOn.getAsBoolean()) {
      // Every search ends on level ground.
      return value;
    }
    if (!Stability.isStable(task.system().withGuards(other).closed())) {
      return Double.POSITIVE_INFINITY;
    }

    double tried = level(score.applyAsDouble(task.unscaled(other)));
    if (tried < value) {
      gain = other;
      value = tried;
    }
    return tried;
  }
}
