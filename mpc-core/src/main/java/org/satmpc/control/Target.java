package org.satmpc.control;

import java.util.List;

/** The admissible steady state nearest a set-point. */
public interface Target {
  /** Returns the steady state. */
  double[] state();

  /** Returns the input that holds it. */
  double[] input();

  /** Tells whether it has the set-point's given entries. */
  boolean reachesSetpoint();

  /**
   * Names the limits in the way, such as "level max" or "pump min (headroom)". If there are none
   * and the set-point is not reached, the plant has no steady state there.
   */
  List<String> blockedBy();
}
