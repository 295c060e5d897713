package org.satmpc.actuator;

import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.InputRange;

/**
 * Keeps each input within its hard limits and its rate limit, and remembers the last. Every input
 * leaves through here.
 */
public final class Actuator {

  private final InputRange range;
  private final double[] start;
  private final double[] last;
  private boolean hasLast;

  /** Creates an actuator that stands at an input, as far as its limits allow. */
  public Actuator(Limits limits, double[] initial) {
    range = new InputRange(limits);
    start = Vec.of(initial.length, i -> range.limit(i, initial[i], Double.NaN));
    last = start.clone();
  }

  /** Limits a command in place. An entry that is not a number is taken from a safe input. */
  public void apply(double[] command, double[] safe) {
    for (int i = 0; i < last.length; i++) {
      // u = sat(command)
      last[i] = range.limit(i, Double.isNaN(command[i]) ? safe[i] : command[i], last[i]);
      command[i] = last[i];
    }
    hasLast = true;
  }

  /** Notes the input that was really applied. NaN means not known. */
  public void override(double[] applied) {
    for (int i = 0; i < last.length; i++) {
      last[i] = Double.isFinite(applied[i]) ? applied[i] : last[i];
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

  /** The actuator stays where it is, so the rate limit holds across a reset. */
  public void reset() {
    hasLast = false;
  }

  /** Puts it back where it stood at first. */
  public void renew() {
    reset();
    Vec.copy(start, last);
  }
}
