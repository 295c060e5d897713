package org.satmpc.mpc;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;
import org.satmpc.planner.Rollout;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.tube.Tube;

/** The plan behind a step, in the user's units. Index 0 is that step. It is immutable. */
public final class Prediction {
  private final Rollout rollout;

  private final double[][] margins;
  private final List<String> activeLimits;
  private final int coveredSteps;

  Prediction(Rollout rollout, Tube tube, Supervisor supervisor, List<String> activeLimits) {
    this.rollout =
        new Rollout(
            Arrays.stream(rollout.states())
                .map(state -> Arrays.copyOf(state, tube.plant().states()))
                .toArray(double[][]::new),
            rollout.inputs(),
            rollout.keptSteps());
    this.activeLimits = activeLimits;
    int last = tube.steps().orElse(Integer.MAX_VALUE);
    coveredSteps =
        supervisor.reason() == null
            ? (int)
                Math.min(
                    Math.max(1, Math.min(rollout.keptSteps(), rollout.inputs().length)),
                    last - supervisor.age() + 1)
            : 0;
    margins = new double[rollout.states().length][];
    Arrays.setAll(
        margins,
        i ->
            tube.faces().stream()
                .mapToDouble(
                    face ->
                        supervisor.keepsMargins()
                            ? face.margin((int) Math.min(supervisor.age() - 1 + i, last))
                            : 0)
                .toArray());
  }

  /** Returns the nominal states z₀ … z_N. */
  public double[][] states() {
    return Vec.copy(rollout.states());
  }

  /** Returns the nominal inputs, one fewer than the states. */
  public double[][] inputs() {
    return Vec.copy(rollout.inputs());
  }

  /** Returns how many states after z₀ lie within the present promise; 0 if none holds. */
  public int coveredSteps() {
    return coveredSteps;
  }

  /**
   * Returns, for each state, the distance that the plan keeps from each of the tube's faces; 0
   * while it recovers. These are proven margins only up to {@link #coveredSteps}.
   */
  public double[][] margins() {
    return Vec.copy(margins);
  }

  /**
   * Names the limits that bind, such as "level max at step 3" or "pump min (headroom) at step 0".
   * It is empty unless the step solved its QP with hard limits.
   */
  public List<String> activeLimits() {
    return activeLimits;
  }
}
