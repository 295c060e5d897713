package org.satmpc.supervisor;

import java.util.Locale;
import java.util.Optional;

/** Why a step is not guaranteed. */
public enum Reason {
  /**
   * No proven tube is in use: its assumptions do not cover the declared noise, or it is ignored.
   */
  UNPROVEN,
  /** A reading was lost, or none has been taken yet. */
  NO_MEASUREMENT,
  /** The estimate still rests on an applied input that was not known. */
  UNKNOWN_INPUT,
  /** The same for a measured disturbance. */
  UNKNOWN_DISTURBANCE,
  /** The filter's covariance is still larger than the tube allows for. */
  FILTER_SETTLING,
  /** The readings do not fit the noise model. */
  FILTER_ALARM,
  /** The noise is correlated in time, so a promise must wait for a moment fixed beforehand. */
  CORRELATED_NOISE,
  /** The next nominal state is beyond a tightened limit, or no plan has kept them all yet. */
  NEAR_LIMIT,
  /** The measured error has lately left the tube far more often than ε allows. */
  TUBE_EXCEEDED;

  @SuppressWarnings("ImmutableEnumChecker") // An Optional of a string cannot change.
  private final Optional<String> word =
      Optional.of(name().toLowerCase(Locale.ROOT).replace('_', '-'));

  /** Returns the word that users see, in a form that a step need not allocate. */
  public Optional<String> word() {
    return word;
  }
}
