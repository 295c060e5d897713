package org.satmpc.actuator;

import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;

/**
 * Keeps each input within its hard limits, and remembers the last. Every input leaves through here.
 */
public final class Actuator {
  private static final double ROUNDING = 1e-12;

  private final double[] min;
  private final double[] max;
  private final double[] last;
  private boolean hasLast;

  /** Creates an actuator that stands at an input, as far as its limits allow. */
  public Actuator(Limits limits, double[] initial) {
    min = limits.inputMin();
    max = limits.inputMax();
    last = Vec.of(min.length, i -> Vec.clamp(initial[i], min[i], max[i]));
  }

  /** Limits a command in place. An entry that is not a number is taken from a safe input. */
  public void apply(double[] command, double[] safe) {
    for (int i = 0; i < last.length; i++) {
      // u = sat(command)
      last[i] = Vec.saturate(Double.isNaN(command[i]) ? safe[i] : command[i], min[i], max[i]);
      command[i] = last[i];
    }
    hasLast = true;
  }

  /**
   * Notes the input that was really applied, and tells whether it is another. NaN means not known.
   */
  public boolean override(double[] applied) {
    boolean differs = false;
    for (int i = 0; i < last.length; i++) {
      differs |= !(Math.abs(applied[i] - last[i]) <= ROUNDING * Math.abs(last[i]));
      last[i] = Double.isFinite(applied[i]) ? applied[i] : last[i];
    }
    hasLast = true;
    return differs;
  }

  /** Tells whether an input has been applied since the last reset. */
  public boolean hasLast() {
    return hasLast;
  }

  /** Returns the last input itself, in the user's units. It must not be changed. */
  public double[] last() {
    return last;
  }

  public void reset() {
    hasLast = false;
  }
}
