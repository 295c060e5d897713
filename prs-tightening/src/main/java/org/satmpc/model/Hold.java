package org.satmpc.model;

import org.satmpc.linalg.Exponential;
import org.satmpc.linalg.Mat;

/**
 * A continuous plant dx/dt = Ax + Bu behind a zero-order hold; or, with dt = 0, a discrete plant.
 */
record Hold(Mat a, Mat b, double dt) {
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
}
