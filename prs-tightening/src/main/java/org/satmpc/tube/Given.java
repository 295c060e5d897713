package org.satmpc.tube;

/** Which of a tube's settings the user gave. The others were chosen. */
record Given(boolean headroom, boolean rateHeadroom) {
  /** What files before format 3 count as, since they do not say. */
  static final Given ALL = new Given(true, true);
}
