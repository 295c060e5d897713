package org.satmpc.bound;

import org.satmpc.linalg.Mat;

/**
 * The error loop e⁺ = Ae + B(sat(v + Ke) − v) + w in some coordinates.
 *
 * @param noise a factor F of the covariance, W = FFᵀ
 * @param faces the rows c of the faces cᵀx ≤ d
 */
public record ErrorSystem(Mat a, Mat b, Mat k, Mat noise, Mat faces) {
  /** Returns the same loop in the coordinates Te. With TᵀT = P, the P-norm becomes Euclidean. */
  public ErrorSystem transformed(Mat t, Mat inverse) {
    return new ErrorSystem(
        t.times(a).times(inverse),
        t.times(b),
        k.times(inverse),
        t.times(noise),
        faces.times(inverse));
  }

  public ErrorSystem withGain(Mat gain) {
    return new ErrorSystem(a, b, gain, noise, faces);
  }

  /** Returns A + BK. */
  public Mat closed() {
    return a.plus(b.times(k));
  }

  public int states() {
    return a.rows();
  }

  public int inputs() {
    return b.cols();
  }
}
