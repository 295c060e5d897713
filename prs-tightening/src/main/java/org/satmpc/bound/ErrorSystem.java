package org.satmpc.bound;

import org.satmpc.linalg.Mat;

/**
 * All that a bound knows about a closed loop:
 *
 * <pre>ξ⁺ = Φξ − Σ Γ_r φ_r + ω,   E[ω | past] = 0,   E[ωωᵀ | past] ⪯ Ω.</pre>
 *
 * Each guard r has a row g_r and a room m_r. Its shortfall φ_r, the input that the actuator
 * withholds, has the sign of g_rξ, and |φ_r| ≤ (|g_rξ| − m_r)₊. Under state feedback ξ is e, Γ is
 * B, the guards are the rows of K and their room is the headroom.
 *
 * @param open Φ − ΓG, the step when every guard withholds everything
 * @param entry Γ
 * @param guards G
 * @param noise a factor F of the covariance, Ω = FFᵀ
 * @param faces the rows h along which the faces see the error
 */
public record ErrorSystem(Mat open, Mat entry, Mat guards, double[] room, Mat noise, Mat faces) {
  /** Returns the same system in the coordinates Tξ. With TᵀT = P, the P-norm becomes Euclidean. */
  public ErrorSystem transformed(Mat t, Mat inverse) {
    return new ErrorSystem(
        t.times(open).times(inverse),
        t.times(entry),
        guards.times(inverse),
        room,
        t.times(noise),
        faces.times(inverse));
  }

  public ErrorSystem withGuards(Mat rows) {
    return new ErrorSystem(open, entry, rows, room, noise, faces);
  }

  /** Returns Φ, the step without saturation. */
  public Mat closed() {
    return open.plus(entry.times(guards));
  }

  /** Returns the length of ξ. */
  public int size() {
    return open.rows();
  }

  public int guardCount() {
    return entry.cols();
  }
}
