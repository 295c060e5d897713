package org.satmpc.chain;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.linalg.Whitening;

/**
 * An error system as a chain works on it: without the entries that stay 0, in coordinates where the
 * unsaturated error has unit covariance, and with each guard's row of length 1. There the trace of
 * a shape is what it will cost if nothing saturates again.
 */
public final class ChainSystem {
  final ErrorSystem white;
  final int steps;

  /** The share at which every guard that has room passes all of its feedback. */
  final double fullShare;

  private final Mat fromWhite;
  private final double leastRoom;

  private ChainSystem(ErrorSystem white, Mat fromWhite, int steps) {
    this.white = white;
    this.fromWhite = fromWhite;
    this.steps = steps;
    leastRoom =
        Arrays.stream(white.room())
            .filter(room -> room > 0 && Double.isFinite(room))
            .min()
            .orElse(0);
    fullShare = leastRoom > 0 ? 1 : 0;
  }

  /**
   * Prepares a system for a promise of some steps. Empty if its covariance overflows, or nothing
   * moves.
   */
  public static Optional<ChainSystem> of(ErrorSystem given, int steps) {
    ErrorSystem used = given.withoutIdleGuards();
    int[] moving = used.moving();
    if (moving.length == 0) {
      return Optional.empty();
    }
    ErrorSystem system = used.restrictedTo(moving).withoutIdleGuards();
    return Whitening.of(system.price(steps))
        .map(
            whitening -> {
              ErrorSystem raw = system.transformed(whitening.toWhite(), whitening.fromWhite());
              double[] norms = raw.guards().rowNorms();
              ErrorSystem white =
                  new ErrorSystem(
                      raw.open(),
                      raw.entry().scaleCols(norms),
                      raw.guards().scaleRows(Vec.reciprocal(norms)),
                      Vec.of(norms.length, r -> raw.room()[r] / norms[r]),
                      raw.noise(),
                      raw.start(),
                      raw.faces());
              return new ChainSystem(
                  white,
                  Mat.identity(given.size()).pickCols(moving).times(whitening.fromWhite()),
                  steps);
            });
  }

  /** Converts a shape on the given system's ξ. */
  Mat toWhite(Mat shape) {
    return fromWhite.around(shape);
  }

  /**
   * Returns θ for one guard, when the guard with the least room has the given share. A guard with
   * more room has that much more, since it costs as much to cover.
   */
  double share(int guard, double share) {
    double room = white.room()[guard];
    return Double.isInfinite(room) ? 1 : room == 0 ? 0 : Math.min(1, share * room / leastRoom);
  }

  /** Tells whether no guard can withhold anything. */
  boolean isLinear() {
    return Arrays.stream(white.room()).allMatch(Double::isInfinite);
  }

  public int size() {
    return white.size();
  }
}
