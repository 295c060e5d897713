package org.satmpc.tube;

import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Vec;

/**
 * The widths by which a design compares the faces' margins. While margins are small, width far
 * beyond the noise counts for little. Else the margins of wide limits would double to save a little
 * on a narrower one that has room to spare.
 */
final class Widths {
  /** Width beyond about this many noise deviations is discounted. */
  private static final double AMPLE = 10;

  /**
   * Between these shares of its width for the worst margin, the discount fades. If it ended at
   * once, a little more noise would narrow that margin by up to a third.
   */
  private static final double ROOMY = 0.15;

  private static final double CROWDED = 0.4;

  private Widths() {}

  /** Returns a promise whose widths have a share of the full discount. */
  static Promise discounted(Promise promise, ClosedLoop loop, double share) {
    ErrorSystem open =
        loop.feedback(
            loop.noGain(), new double[loop.model().inputs() + loop.model().rated().length]);
    double[] deviation = loop.plant().noiseAlong(open.faces(), open.noise());
    double[] widths = promise.widths();
    return promise.withWidths(
        Vec.of(
            widths.length,
            j ->
                deviation[j] > 0 && share > 0
                    ? 1 / (1 / widths[j] + share / (AMPLE * deviation[j]))
                    : widths[j]));
  }

  /** Returns the share of the discount that is due, given the margins under all of it. */
  static double discountDue(TubeProblem problem, double[] margins) {
    double crowding = Fit.share(problem, new double[problem.facesByLimit().size()], margins);
    // The last of a discount costs the most, so it fades slowly there.
    return Math.pow(Vec.clamp(Math.log(CROWDED / crowding) / Math.log(CROWDED / ROOMY), 0, 1), 2);
  }
}
