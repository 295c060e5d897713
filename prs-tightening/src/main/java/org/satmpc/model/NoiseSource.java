package org.satmpc.model;

import java.util.random.RandomGenerator;

/** Any noise process: it may be biased, or correlated in time. */
@FunctionalInterface
public interface NoiseSource {
  /**
   * Starts one realisation, independent of all others. It must take all its randomness from {@code
   * random} and share no changing state, because many are alive at once.
   *
   * @param random this realisation's seeded stream
   */
  Realisation start(RandomGenerator random);

  /** One sequence w₀, w₁, … of disturbances. */
  @FunctionalInterface
  interface Realisation {
    /**
     * Writes every entry of the next disturbance.
     *
     * @param w receives one step's noise, in the units of what it adds to
     */
    void next(double[] w);
  }
}
