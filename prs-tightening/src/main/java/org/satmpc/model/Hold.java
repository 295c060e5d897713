package org.satmpc.model;

import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Exponential;
import org.satmpc.linalg.Mat;
import org.satmpc.text.Text;

/**
 * A continuous plant dx/dt = Ax + Bu behind a zero-order hold; or, with dt = 0, a discrete plant.
 */
record Hold(Mat a, Mat b, double dt) {
  /** A delay within this share of a step of a whole number is that number. */
  private static final double SNAP = 1e-11;

  static final Hold NONE = new Hold(Mat.zeros(0, 0), Mat.zeros(0, 0), 0);

  /** Returns how a signal that enters by a matrix, in the plant's time, moves the next state. */
  Mat sampled(Mat entry) {
    return dt == 0 ? entry : over(entry, dt);
  }

  /** Returns ∫₀ᵗ exp(As)·entry ds. */
  Mat over(Mat entry, double time) {
    int n = a.rows();
    Mat generator = a.beside(entry).above(Mat.zeros(entry.cols(), n + entry.cols()));
    return Exponential.of(generator.times(time)).block(0, n, n, entry.cols());
  }

  /**
   * Returns the taps of a signal that enters by a column, in the plant's time, after a delay. With
   * a delay of (d + f)·dt, its value d steps ago acts for (1 − f)·dt, and the one before for f·dt.
   */
  List<Tap> delayed(int signal, Mat column, double[] through, double delay, String key) {
    double steps = dt == 0 ? delay : delay / dt;
    Checks.require(
        steps >= 0 && steps <= Sizes.STATES,
        key
            + " is "
            + Text.number(delay)
            + ", but must be from 0 to "
            + Sizes.STATES
            + " steps"
            + (steps > 0 ? ". Sample less often." : "."));
    int whole = (int) (steps + SNAP);
    double fraction = steps - whole;
    if (fraction < SNAP) {
      return List.of(new Tap(signal, whole, sampled(column).t().row(0), through));
    }
    Checks.require(
        dt > 0,
        key + " is " + Text.number(delay) + ", but that of a discrete plant is in whole steps.");
    Mat earlier = Exponential.of(a.times((1 - fraction) * dt)).times(over(column, fraction * dt));
    return List.of(
        new Tap(signal, whole, over(column, (1 - fraction) * dt).t().row(0), through),
        new Tap(signal, whole + 1, earlier.t().row(0), new double[through.length]));
  }
}
