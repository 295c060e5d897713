package org.satmpc.design;

import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Fit;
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

  private Widths() {}

  /** Returns a promise whose widths are discounted. */
  static Promise discounted(Promise promise, ClosedLoop loop) {
    ErrorSystem open =
        loop.feedback(
            loop.noGain(), new double[loop.model().inputs() + loop.model().rated().length]);
    double[] deviation = loop.plant().noiseAlong(open.faces(), open.noise());
    double[] widths = promise.widths();
    return promise.withWidths(
        Vec.of(
            widths.length,
            j -> deviation[j] > 0 ? 1 / (1 / widths[j] + 1 / (AMPLE * deviation[j])) : widths[j]));
  }

  /** Tells whether some margins are too large for a discount. */
  static boolean areCrowded(TubeProblem problem, double[] margins) {
    return Fit.share(problem, new double[problem.facesByLimit().size()], margins) > CROWDED;
  }
}
