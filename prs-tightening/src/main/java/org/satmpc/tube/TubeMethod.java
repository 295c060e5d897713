package org.satmpc.tube;

/** How a tube is computed, and so what it assumes about the noise. */
public enum TubeMethod {
  /** Any law with zero mean given the past and covariance at most W. */
  MARKOV,
  /** The same assumption, with the paper's Lemmas 1 and 2. Never tighter than {@link #MARKOV}. */
  MARKOV_OPEN_LOOP,
  /** The paper's Lemmas 3 and 4. Unproven: rare large disturbances break it. */
  MARKOV_EFFECTIVE,
  /** Gaussian noise, independent in time. */
  GAUSSIAN,
  /** Whatever noise is declared, by simulation, at a stated confidence. */
  SAMPLED
}
