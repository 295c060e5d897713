package org.satmpc.random;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Random streams that depend on a seed and a number alone, never on the thread that asks. */
public final class Seeds {
  private Seeds() {}

  /** Returns stream number {@code index} of a seed. */
  public static RandomGenerator stream(long seed, long index) {
    long base = new SplittableRandom(seed).nextLong();
    return new SplittableRandom(base + index).split();
  }
}
