package org.satmpc.mpc;

import java.util.List;
import org.satmpc.engine.Rollout;
import org.satmpc.linalg.Vec;

/** The plan behind a step, in the user's units. Index 0 is that step. It is immutable. */
public final class Prediction {
  private final Rollout rollout;

  Prediction(Rollout rollout) {
    this.rollout = rollout;
  }

  /** Returns the nominal states z₀ … z_N. */
  public double[][] states() {
    return Vec.copy(rollout.states());
  }

  /** Returns the nominal inputs, one fewer than the states. */
  public double[][] inputs() {
    return Vec.copy(rollout.inputs());
  }

  /** Returns, for each state, its margin from each of the tube's faces; 0 in a recovery plan. */
  public double[][] margins() {
    return Vec.copy(rollout.margins());
  }

  /**
   * Names the limits that bind, such as "level max at step 3" or "pump min (headroom) at step 0".
   * It is empty unless the step solved its QP with hard limits.
   */
  public List<String> activeLimits() {
    return rollout.activeLimits();
  }
}
