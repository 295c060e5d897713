package org.satmpc.proof;

import org.jspecify.annotations.Nullable;

/**
 * Which of a tube's settings the user gave. The others were chosen.
 *
 * @param stepsReason null if the steps were given, or the promise lasts for ever
 */
public record Given(boolean headroom, boolean rateHeadroom, @Nullable StepsReason stepsReason) {
  /** What files before format 3 count as, since they do not say. */
  public static final Given ALL = new Given(true, true, null);

  public Given withStepsReason(@Nullable StepsReason reason) {
    return new Given(headroom, rateHeadroom, reason);
  }
}
