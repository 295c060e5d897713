package org.satmpc.design;

import java.util.stream.IntStream;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Normal;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Fit;
import org.satmpc.proof.Method;
import org.satmpc.proof.TubeProblem;

/**
 * The widths by which a design compares the faces' margins. While margins are small, width far
 * beyond the noise counts for little. Else the margins of wide limits would double to save a little
 * on a narrower one that has room to spare.
 */
final class Widths {
  /** Width beyond about this many noise deviations is discounted. */
  private static final double AMPLE = 10;

  /** Once a margin takes this share of its width, all of the width counts. */
  private static final double CROWDED = 0.4;

  private static final double LEAST_QUANTILE = 0.5;

  private Widths() {}

  /**
   * Returns a promise whose widths are discounted. They also follow each face's ε, so that a lax
   * limit does not pay for a strict one that has room to spare.
   */
  static Promise discounted(Promise promise, Method method, ClosedLoop loop) {
    ErrorSystem open =
        loop.feedback(
            loop.noGain(), new double[loop.model().inputs() + loop.model().rated().length]);
    double[] deviation = loop.plant().noiseAlong(open.faces(), open.noise());
    double[] widths = promise.widths();
    double[] lenience = lenience(promise, method);
    return promise.withWidths(
        Vec.of(
            widths.length,
            j ->
                lenience[j]
                    * (deviation[j] > 0
                        ? 1 / (1 / widths[j] + 1 / (AMPLE * deviation[j]))
                        : widths[j])));
  }

  /**
   * Returns a promise with one ε, the strictest, that ranks designs about as the given one does. It
   * is for searches that know no other kind.
   */
  static Promise uniform(Promise promise, Method method) {
    if (!promise.isMixed()) {
      return promise;
    }
    double[] lenience = lenience(promise, method);
    int strictest =
        IntStream.range(0, lenience.length).filter(j -> lenience[j] == 1).findFirst().orElseThrow();
    return new Promise(
        promise.violation(strictest),
        promise.sharing(strictest),
        promise.steps(),
        Vec.of(lenience.length, j -> promise.widths()[j] / lenience[j]));
  }

  /** Estimates each face's margin for one deviation, relative to that of the strictest face. */
  private static double[] lenience(Promise promise, Method method) {
    double[] deviations =
        Vec.of(
            promise.widths().length,
            j ->
                method.markovBound().isPresent()
                    ? 1 / Math.sqrt(promise.violation(j))
                    : Math.max(LEAST_QUANTILE, Normal.quantile(promise.faceViolation(j))));
    double most = Vec.maxAbs(deviations);
    return Vec.of(deviations.length, j -> deviations[j] / most);
  }

  /** Tells whether some margins are too large for a discount. */
  static boolean areCrowded(TubeProblem problem, double[] margins) {
    return Fit.share(problem, new double[problem.facesByLimit().size()], margins) > CROWDED;
  }
}
