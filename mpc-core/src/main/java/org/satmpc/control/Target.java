package org.satmpc.control;

import java.util.List;
import java.util.Optional;

/** The admissible steady state nearest a set-point. */
public interface Target {
  /** Returns the steady state. */
  double[] state();

  /** Returns its outputs, which the set-point is about. */
  default double[] output() {
    return state();
  }

  /** Returns the input that holds it. */
  double[] input();

  /** Tells whether it has the set-point's given entries. */
  boolean reachesSetpoint();

  /** Names the limits in the way, such as "level max" or "pump min (headroom)". */
  List<String> blockedBy();

  /**
   * Says why the set-point is not reached, in words that follow "the set-point is": it is blocked
   * by a limit, is not a steady state, or is missed where Q has no weight. Empty if it is reached.
   */
  default Optional<String> reason() {
    return reachesSetpoint()
        ? Optional.empty()
        : Optional.of(
            blockedBy().isEmpty()
                ? "not a steady state"
                : "blocked by " + String.join(" and ", blockedBy()));
  }
}
