package org.satmpc.linalg;

import java.util.Optional;

/**
 * The stabilising solution of the discrete Riccati equation.
 *
 * @param cost P, the cost to go
 * @param gain K, for u = Kx
 */
public record Riccati(Mat cost, Mat gain) {
  private static final int MAX_DOUBLINGS = 60;
  private static final int MAX_NEWTON_STEPS = 30;
  private static final double CONVERGED = 1e-13;

  /**
   * Minimises Σ xᵀQx + uᵀRu for R ≻ 0, by structured doubling (Chu, Fan, Lin and Wang, 2004) and
   * then Newton's method (Hewer, 1971). Empty if that yields no stabilising gain: the plant is not
   * stabilisable, or Q misses a mode that does not decay.
   */
  public static Optional<Riccati> solve(Mat a, Mat b, Mat q, Mat r) {
    Optional<Riccati> direct = refine(a, b, q, r, gainFor(a, b, r, doubling(a, b, q, r)));
    if (direct.isPresent()) {
      return direct;
    }
    // Doubling loses digits when R is tiny beside BᵀQB. Newton needs only some stabilising start.
    Mat gentler = r.plusIdentity(1e-6 * q.maxAbs() * b.dot(b));
    return refine(a, b, q, r, gainFor(a, b, gentler, doubling(a, b, q, gentler)));
  }

  /** Returns a stabilising gain that is optimal to a few digits, for a search. */
  public static Optional<Mat> roughGain(Mat a, Mat b, Mat q, Mat r) {
    Mat gain = gainFor(a, b, r, doubling(a, b, q, r));
    return gain.isFinite() && Stability.isStable(a.plus(b.times(gain)))
        ? Optional.of(gain)
        : solve(a, b, q, r).map(Riccati::gain);
  }

  /** Returns K = −(R + BᵀPB)⁻¹BᵀPA. */
  public static Mat gainFor(Mat a, Mat b, Mat r, Mat p) {
    return r.plus(b.around(p)).solve(b.t().times(p).times(a)).times(-1);
  }

  private static Mat doubling(Mat a, Mat b, Mat q, Mat r) {
    Mat power = a;
    Mat g = b.times(r.solve(b.t())).symmetrised();
    Mat h = q;
    for (int i = 0; i < MAX_DOUBLINGS && power.maxAbs() > CONVERGED && h.isFinite(); i++) {
      Mat inverse = g.times(h).plusIdentity(1).inverse();
      Mat damped = inverse.times(power);
      h = h.plus(power.t().times(h).times(damped)).symmetrised();
      g = g.plus(power.times(inverse).times(g).times(power.t())).symmetrised();
      power = power.times(damped);
    }
    return h;
  }

  private static Optional<Riccati> refine(Mat a, Mat b, Mat q, Mat r, Mat start) {
    Mat gain = start;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int i = 0; ; i++) {
      Optional<Mat> cost = Lyapunov.solve(a.plus(b.times(gain)).t(), q.plus(gain.around(r)));
      if (cost.isEmpty()) {
        return Optional.empty();
      }
      Mat next = gainFor(a, b, r, cost.get());
      double change = next.minus(gain).maxAbs();
      boolean atRounding = change >= lastChange && change < 1e-6 * next.maxAbs();
      if (change <= CONVERGED * next.maxAbs() || atRounding || i == MAX_NEWTON_STEPS) {
        return Stability.isStable(a.plus(b.times(next)))
            ? Optional.of(new Riccati(cost.get(), next))
            : Optional.empty();
      }
      gain = next;
      lastChange = change;
    }
  }
}
