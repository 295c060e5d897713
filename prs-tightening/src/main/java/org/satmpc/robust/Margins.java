package org.satmpc.robust;

/**
 * How far all inputs of a plant may change together before a loop is unstable.
 *
 * @param leastGain the least factor on their gains, from 0 to 1
 * @param mostGain the largest one; may be infinite
 * @param delay the dead time that may be added, in samples; may be infinite
 */
public record Margins(double leastGain, double mostGain, double delay) {
  /** A sound loop bears this factor on its gains, up and down: the customary 6 dB. */
  public static final double SOUND_GAIN = 2;

  /** It also bears this many more samples of dead time. */
  public static final double SOUND_DELAY = 1;

  static final Margins UNLIMITED =
      new Margins(0, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
  static final Margins UNSTABLE = new Margins(1, 1, 0);

  /** Returns what both loops bear. */
  public Margins worse(Margins other) {
    return new Margins(
        Math.max(leastGain, other.leastGain),
        Math.min(mostGain, other.mostGain),
        Math.min(delay, other.delay));
  }

  /** Returns the thinnest margin as a share of a sound one, with the gains in decibels. */
  public double soundness() {
    return Math.min(
        delay / SOUND_DELAY, Math.log(Math.min(mostGain, 1 / leastGain)) / Math.log(SOUND_GAIN));
  }

  public boolean isThin() {
    return soundness() < 1;
  }
}
