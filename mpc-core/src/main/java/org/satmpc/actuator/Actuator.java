package org.satmpc.actuator;

import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;

/**
 * Keeps each input within its hard limits, and remembers the last. Every input leaves through here.
 */
public final class Actuator {
  private final double[] min;
  private final double[] max;
  private final double[] last;
  private boolean hasLast;

  public Actuator(Limits limits) {
    min = limits.inputMin();
    max = limits.inputMax();
    last = new double[min.length];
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
