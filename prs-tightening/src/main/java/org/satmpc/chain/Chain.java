package org.satmpc.chain;

import java.util.Arrays;
import org.satmpc.check.Checks;

/**
 * A certificate for Pr{ξ_kᵀPξ_k &gt; radius}: all that is needed to compute its shapes again.
 *
 * @param shares one for each {@link Link}
 * @param shifts likewise
 * @param repeated how many of the last links repeat without end; 0 if the chain just ends
 * @param padding the share by which the shape is enlarged before those
 */
public record Chain(double radius, double[] shares, double[] shifts, int repeated, double padding) {
  /** The most links that are searched for before the repeated ones. */
  static final int MAX_SEARCHED = 4096;

  /** Requires numbers that make a certificate, however poor. */
  public Chain {
    Checks.require(
        radius > 0
            && Double.isFinite(radius + padding)
            && padding >= 0
            && shares.length == shifts.length
            && shares.length <= 2 * MAX_SEARCHED
            && repeated >= 0
            && repeated <= shares.length
            && Arrays.stream(shares).allMatch(share -> share >= 0 && share <= 1)
            && Arrays.stream(shifts).allMatch(shift -> shift > 0 && Double.isFinite(shift)),
        "a chain has a number out of range.");
  }
}
