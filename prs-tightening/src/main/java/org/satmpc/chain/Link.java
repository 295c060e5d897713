package org.satmpc.chain;

import java.util.Arrays;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Vec;

/**
 * One link of a chain: from a shape P and the guards' shares θ, a shape P⁺ with
 *
 * <pre>
 * (a)  P⁺ ⪰ (θ_r/m_r)² g_rᵀg_r                       for every guard,
 * (b)  ‖Φξ − Σ Γ_r δ_r g_rξ‖²_P ≤ ξᵀP⁺ξ              for all δ_r from 0 to 1 − θ_r.
 * </pre>
 *
 * With h = (1 − θ)/2, Γ̃ = Γh, Φ_c = Φ − Γ̃G, H = Γ̃ᵀPΓ̃ and X = Γ̃ᵀPΦ_c, the S-procedure gives (b)
 * for any diagonal T ≻ H, with Q = Φ_cᵀPΦ_c + Xᵀ(T − H)⁻¹X + GᵀTG. A {@link Cover} of Q gives (a).
 *
 * <p>Stored certificates replay this arithmetic, so a change here needs a new tube file format.
 */
final class Link {
  private static final double STRICT = 1e-9;
  private static final double LEAST_SHIFT = 1e-6;

  private final ChainSystem system;
  private final int n;
  private final int g;
  private final double[][] closed;
  private final double[][] closedT;
  private final double[][] entryT;
  private final double[][] guards;
  private final Cover cover;

  /** What all shares have in common: PΦ, ΦᵀPΦ, ΓᵀPΦ and ΓᵀPΓ. */
  private final double[][] product;

  private final double[][] base;
  private final double[][] cross;
  private final double[][] gram;

  /** Q = base + Σ left_iᵀ·right_i, with right = (G, U, Z) and left = (U, G, Z). */
  private final double[][] right;

  private final double[][] left;
  private final double[][] gap;
  private final double[] half;
  private final double[] factors;
  private double nextShift;

  Link(ChainSystem system) {
    this.system = system;
    ErrorSystem white = system.white;
    n = white.size();
    g = white.guardCount();
    closed = white.closed().toArray();
    closedT = white.closed().t().toArray();
    entryT = white.entry().t().toArray();
    guards = white.guards().toArray();
    cover = new Cover(n);
    product = new double[n][n];
    base = new double[n][n];
    cross = new double[g][n];
    gram = new double[g][g];
    right = new double[3 * g][n];
    left = new double[3 * g][];
    System.arraycopy(guards, 0, right, 0, g);
    Arrays.setAll(left, i -> right[i < g ? i + g : i < 2 * g ? i - g : i]);
    gap = new double[g][g];
    half = new double[g];
    factors = new double[3 * g];
  }

  private static void multiply(double[][] a, double[][] b, double[][] out) {
    for (int i = 0; i < a.length; i++) {
      Arrays.fill(out[i], 0);
      Vec.addCombination(a[i], b, b.length, out[i]);
    }
  }

  /** Takes the shape P that the next calls start from. */
  void from(double[][] shape) {
    multiply(entryT, shape, cross);
    for (int r = 0; r < g; r++) {
      Vec.multiply(entryT, cross[r], gram[r]);
    }
    multiply(shape, closed, product);
    multiply(closedT, product, base);
    multiply(entryT, product, cross);
  }

  /**
   * Writes P⁺, and returns its trace.
   *
   * @param shift the cover's, relative to the squared length of the longest row to cover
   */
  double to(double share, double shift, double[][] out) {
    boolean saturates = false;
    double longest = 0;
    for (int r = 0; r < g; r++) {
      half[r] = (1 - system.share(r, share)) / 2;
      saturates |= half[r] > 0;
      longest = Math.max(longest, rowLength(r, share));
    }
    if (saturates) {
      prepareTerms();
    }
    double trace = 0;
    for (int i = 0; i < n; i++) {
      Vec.copy(base[i], out[i]);
      if (saturates) {
        for (int t = 0; t < factors.length; t++) {
          factors[t] = left[t][i];
        }
        Vec.addCombination(factors, right, factors.length, out[i]);
      }
      trace += out[i][i];
      for (int j = 0; j < i; j++) {
        out[j][i] = out[i][j];
      }
    }
    nextShift = shift;
    return longest > 0 ? trace + coverRows(share, shift, longest * longest, trace, out) : trace;
  }

  /** Returns θ/m. */
  private double rowLength(int guard, double share) {
    double room = system.white.room()[guard];
    return room > 0 ? system.share(guard, share) / room : 0;
  }

  private void prepareTerms() {
    for (int r = 0; r < g; r++) {
      double[] u = right[g + r];
      double[] z = right[2 * g + r];
      double dominant = 0;
      for (int s = 0; s < g; s++) {
        gap[r][s] = -half[r] * gram[r][s] * half[s];
        dominant += Math.abs(gap[r][s]);
      }
      // With Y = Γ̃ᵀPΦ: X = Y − HG, and U = ½(H + T)G − Y.
      Arrays.fill(u, 0);
      Vec.addCombination(gap[r], guards, g, u);
      for (int i = 0; i < n; i++) {
        z[i] = half[r] * cross[r][i] + u[i];
      }
      double multiplier = (1 + STRICT) * dominant + Vec.norm(z) + Double.MIN_NORMAL;
      for (int i = 0; i < n; i++) {
        u[i] = (multiplier * guards[r][i] + u[i]) / 2 - z[i];
      }
      gap[r][r] += multiplier;
      // Z = L⁻¹X for T − H = LLᵀ, one row of each at a time.
      for (int s = 0; s < r; s++) {
        gap[r][s] = (gap[r][s] - Vec.dot(gap[r], gap[s], s)) / gap[s][s];
        Vec.addScaled(-gap[r][s], right[2 * g + s], z);
      }
      gap[r][r] = Math.sqrt(gap[r][r] - Vec.dot(gap[r], gap[r], r));
      for (int i = 0; i < n; i++) {
        z[i] /= gap[r][r];
      }
    }
  }

  private double coverRows(
      double share, double shift, double square, double trace, double[][] out) {
    cover.start(out, trace, shift * square);
    double added = 0;
    double squares = 0;
    for (int r = 0; r < g; r++) {
      double length = rowLength(r, share);
      if (length > 0) {
        double part = cover.add(out, guards[r], length, r == g - 1) / square;
        added += part;
        squares += part * part;
      }
    }
    nextShift = added > 0 ? Math.max(LEAST_SHIFT, squares / added) : LEAST_SHIFT;
    return added * square;
  }

  /** Returns the shift that would have suited the last call. */
  double betterShift() {
    return nextShift;
  }
}
