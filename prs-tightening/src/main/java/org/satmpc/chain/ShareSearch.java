package org.satmpc.chain;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;

/**
 * Finds the share that makes the next shape's trace least, link after link, each time from the
 * share before.
 *
 * <p>The trace is about convex in the share, but only if each share gets the shift that suits it.
 * With one shift for all, it has false minima, and the bound jumps by a tenth between problems that
 * hardly differ.
 */
final class ShareSearch {
  /** Steps of the share's logarithm. */
  private static final double FINEST_STEP = 2e-3;

  private static final double WIDEST_STEP = 2;
  private static final double LEAST_SHARE = 1e-9;

  /** A shift is tried again if one this many times larger or smaller would suit better. */
  private static final double POOR_SHIFT = 1.5;

  /** A share with its shift and trace, and the shift that would have suited it. */
  record Trial(double share, double shift, double trace, double betterShift) {}

  private final Link link;
  private final double fullShare;
  private double[][] shape;
  private double[][] spare;
  private Trial best;

  /** The nearest trials on each side of the best. */
  private @Nullable Trial below;

  private @Nullable Trial above;
  private double stride = 0.3;
  private boolean upwards;
  private int trialsLeft;
  private double tolerance;

  ShareSearch(ChainSystem system, Link link) {
    this.link = link;
    fullShare = system.fullShare;
    shape = new double[system.size()][system.size()];
    spare = new double[system.size()][system.size()];
    best = new Trial(fullShare, 0.1, Double.POSITIVE_INFINITY, 0.1);
  }

  /** Returns the last link. */
  Trial last() {
    return best;
  }

  /** Adds a link to a walk, within some trials, and stops once none can gain over a tolerance. */
  void extend(Walk walk, int trials, double tolerance) {
    this.tolerance = tolerance;
    trialsLeft = trials;
    link.from(walk.shape());
    double before = best.share();
    best = new Trial(before, best.shift(), Double.POSITIVE_INFINITY, best.betterShift());
    below = null;
    above = null;
    tryShare(before);
    for (double next = next(); trialsLeft > 0 && !Double.isNaN(next); next = next()) {
      Trial from = best;
      Trial tried = tryShare(next);
      boolean moved = best.share() != from.share();
      if (next > from.share() == moved) {
        below = moved ? from : tried;
      } else {
        above = moved ? from : tried;
      }
      upwards = next > from.share() == moved;
      stride =
          Math.min(WIDEST_STEP, moved && (upwards ? above : below) == null ? 2 * stride : stride);
    }
    double move = before > 0 && best.share() > 0 ? Math.log(best.share() / before) : 1;
    stride = Vec.clamp(Math.max(Math.abs(move), stride / 2.5), FINEST_STEP, WIDEST_STEP);
    upwards = move == 0 ? upwards : move > 0;
    if (Double.isInfinite(best.trace())) {
      Arrays.stream(shape).forEach(row -> Arrays.fill(row, Double.NaN));
    }
    shape = walk.accept(best.share(), best.shift(), shape);
  }

  /** Returns the next share to try, or NaN if the search is over. */
  private double next() {
    double share = best.share();
    boolean openAbove = above == null && share < fullShare;
    boolean openBelow = below == null && share > 0;
    if (openAbove || openBelow) {
      double step = openAbove && (upwards || !openBelow) ? stride : -stride;
      double next = Math.min(1, Math.max(share, LEAST_SHARE) * Math.exp(step));
      return next < LEAST_SHARE ? 0 : rounded(next);
    }
    if (below == null || above == null) {
      // The full share wins, but a smaller one may lie nearer than the one that lost.
      return below != null && below.share() < 0.97
          ? rounded(1 - (1 - below.share()) / 6)
          : Double.NaN;
    }
    double left = share - below.share();
    double right = above.share() - share;
    double fall = (below.trace() - best.trace()) / left;
    double rise = (above.trace() - best.trace()) / right;
    // By convexity, the chord on one side bounds what the other side can gain.
    double gainRight = fall * right;
    double gainLeft = rise * left;
    if (!(Math.max(gainLeft, gainRight) > tolerance) || left + right <= 2.5 * FINEST_STEP * share) {
      return Double.NaN;
    }
    double vertex = (gainRight - gainLeft) / (2 * (fall + rise));
    double side =
        (Math.abs(vertex) > 0.1 * Math.min(left, right) ? vertex > 0 : right > left)
            ? right
            : -left;
    double step = side * Math.max(Double.isFinite(vertex) ? Math.abs(vertex / side) : 0.4, 0.2);
    double next = rounded(share + step);
    return next > below.share() && next < above.share() && next != share ? next : Double.NaN;
  }

  /** Returns the best trial of one share. */
  private Trial tryShare(double share) {
    Trial trial = evaluate(share, best.betterShift());
    double gain = Double.POSITIVE_INFINITY;
    while (gain > tolerance
        && trialsLeft > 0
        && Math.abs(Math.log(trial.betterShift() / trial.shift())) > Math.log(POOR_SHIFT)) {
      Trial again = evaluate(share, trial.betterShift());
      gain = trial.trace() - again.trace();
      trial = gain > 0 ? again : trial;
    }
    return trial;
  }

  private Trial evaluate(double share, double shift) {
    trialsLeft--;
    double trace = link.to(share, shift, spare);
    double better = link.betterShift();
    Trial trial =
        new Trial(
            share, shift, trace, Double.isFinite(better) && better > 0 ? rounded(better) : shift);
    if (trace < best.trace() * (1 - 1e-12)) {
      double[][] free = shape;
      shape = spare;
      spare = free;
      best = trial;
    }
    return trial;
  }

  /** Four digits keep the tube file short. */
  private static double rounded(double value) {
    double scale = Math.pow(10, 3 - Math.floor(Math.log10(value)));
    return Math.rint(value * scale) / scale;
  }
}
