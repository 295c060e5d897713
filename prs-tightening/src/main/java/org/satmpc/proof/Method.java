package org.satmpc.proof;

import java.util.Optional;
import org.satmpc.bound.MarkovBound;

/** The exported methods, by the same names, with the bound that each uses. */
public enum Method {
  MARKOV,
  MARKOV_OPEN_LOOP,
  MARKOV_EFFECTIVE,
  GAUSSIAN,
  SAMPLED;

  public Optional<MarkovBound> markovBound() {
    return switch (this) {
      case MARKOV -> Optional.of(MarkovBound.CHORD);
      case MARKOV_OPEN_LOOP -> Optional.of(MarkovBound.OPEN_LOOP);
      case MARKOV_EFFECTIVE -> Optional.of(MarkovBound.EFFECTIVE);
      case GAUSSIAN, SAMPLED -> Optional.empty();
    };
  }
}
