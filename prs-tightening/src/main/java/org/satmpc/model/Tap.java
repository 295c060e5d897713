package org.satmpc.model;

import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * One column of a sampled plant with dead time. A signal's value {@code lag} steps before a step
 * adds to the state after that step, and to its outputs. It is immutable.
 */
public final class Tap {
  private final int signal;
  private final int lag;
  private final double[] state;
  private final double[] output;

  /**
   * Creates a tap.
   *
   * @param signal the place, from 0, among the inputs followed by the measured disturbances
   * @param lag the delay in whole steps, from 0 to 500
   * @param state what a unit of the signal adds to each state, in its units: a column of the
   *     discrete B
   * @param output what a unit of the signal adds to each output, in its units: a column of D
   */
  public Tap(int signal, int lag, double[] state, double[] output) {
    this.signal = signal;
    this.lag = Checks.range("A delay in steps", lag, 0, Sizes.STATES);
    this.state = Checks.finite("plant.B", state);
    this.output = Checks.finite("plant.D", output);
  }

  /** Returns the signal's place. */
  public int signal() {
    return signal;
  }

  /** Returns the delay in whole steps. */
  public int lag() {
    return lag;
  }

  /** Returns a copy of its column of B. */
  public double[] state() {
    return state.clone();
  }

  /** Returns a copy of its column of D. */
  public double[] output() {
    return output.clone();
  }

  boolean isZero() {
    return Vec.maxAbs(state) == 0 && Vec.maxAbs(output) == 0;
  }

  /** Adds up the taps of each signal, as columns of B over D. */
  static Mat sum(List<Tap> taps, int rows, int signals) {
    Mat sum = Mat.zeros(rows, signals);
    for (Tap tap : taps) {
      double[] column = Vec.join(tap.state, tap.output);
      Checks.length("A tap", column.length, rows, "state and output");
      Checks.range("A tap's signal", tap.signal, 0, signals - 1);
      IntStream.range(0, rows).forEach(i -> sum.add(i, tap.signal, column[i]));
    }
    return sum;
  }
}
