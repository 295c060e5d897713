package org.satmpc.supervisor;

/** The supervisor's states, with every transition between them. */
public enum Mode {
  /** There is no plan. */
  IDLE,
  /** The tube is anchored, and carries its promise. */
  PROMISED,
  /** The same, but a revision has pushed the next nominal state inside its margins. */
  PUSHED,
  /** The tube is anchored, but at a moment when the noise or the filter allowed no promise. */
  UNPROMISED,
  /** The promise has ended, and the old plan goes on while anchoring is tried. */
  LAPSED,
  /** No plan meets the tightened limits, so each step plans with soft ones. */
  RECOVERING;

  /** What moves the supervisor. */
  enum Event {
    RESET,
    MEASUREMENT_LOST,
    /**
     * The tube's steps have run out, its premises have failed, or a moment has come at which a
     * promise can start.
     */
    RENEWAL_DUE,
    /** The plan no longer describes the plant, or no longer keeps its margins. */
    PLAN_REFUTED,
    /** The estimate is beyond a real limit. */
    LIMIT_BROKEN,
    MARGINS_LOST,
    MARGINS_KEPT,
    ANCHORED,
    ANCHORED_BY_CHANCE,
    NO_PLAN_FOUND
  }

  Mode after(Event event) {
    return switch (event) {
      case RESET, PLAN_REFUTED -> IDLE;
      case MEASUREMENT_LOST -> hasPlan() ? LAPSED : IDLE;
      case RENEWAL_DUE -> isAnchored() ? LAPSED : this;
      case LIMIT_BROKEN -> this == PROMISED ? this : IDLE;
      case MARGINS_LOST -> this == PROMISED ? PUSHED : isAnchored() ? this : IDLE;
      case MARGINS_KEPT -> this == PUSHED ? PROMISED : this;
      case ANCHORED -> PROMISED;
      case ANCHORED_BY_CHANCE -> UNPROMISED;
      case NO_PLAN_FOUND -> RECOVERING;
    };
  }

  /** Tells whether the error is counted from an anchoring. */
  public boolean isAnchored() {
    return this == PROMISED || this == PUSHED || this == UNPROMISED;
  }

  /** Tells whether there is a plan that keeps the headroom, and that a later step can follow. */
  public boolean hasPlan() {
    return isAnchored() || this == LAPSED;
  }
}
