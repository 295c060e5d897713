package org.satmpc.bound;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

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
 * @param start the same for Σ₀ ⪰ E[ξ₀ξ₀ᵀ]
 * @param faces the rows h along which the faces see the error
 */
public record ErrorSystem(
    Mat open, Mat entry, Mat guards, double[] room, Mat noise, Mat start, Mat faces) {
  /** The deviation of a shortfall that {@link #price} allows for, relative to the feedback's. */
  private static final double SHORTFALL = 0.1;

  /** Returns a system that starts at ξ = 0. */
  public ErrorSystem(Mat open, Mat entry, Mat guards, double[] room, Mat noise, Mat faces) {
    this(open, entry, guards, room, noise, Mat.zeros(open.rows(), 0), faces);
  }

  /** Returns the same system in the coordinates Tξ. With TᵀT = P, the P-norm becomes Euclidean. */
  public ErrorSystem transformed(Mat t, Mat inverse) {
    return new ErrorSystem(
        t.times(open).times(inverse),
        t.times(entry),
        guards.times(inverse),
        room,
        t.times(noise),
        t.times(start),
        faces.times(inverse));
  }

  public ErrorSystem withGuards(Mat rows) {
    return new ErrorSystem(open, entry, rows, room, noise, start, faces);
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

  /** Lists the entries of ξ that the noise, the start or an input can move. The others stay 0. */
  public int[] moving() {
    double[] driven = noise.beside(start).beside(entry).rowNorms();
    boolean[] moves = new boolean[size()];
    Deque<Integer> fresh =
        new ArrayDeque<>(IntStream.range(0, size()).filter(i -> driven[i] > 0).boxed().toList());
    fresh.forEach(i -> moves[i] = true);
    while (!fresh.isEmpty()) {
      int from = fresh.remove();
      for (int to = 0; to < moves.length; to++) {
        if (!moves[to] && open.get(to, from) != 0) {
          moves[to] = true;
          fresh.add(to);
        }
      }
    }
    return IntStream.range(0, moves.length).filter(i -> moves[i]).toArray();
  }

  /** Returns the system of some entries of ξ, for when the others stay 0. */
  public ErrorSystem restrictedTo(int[] entries) {
    Mat pick = Mat.identity(size()).pickRows(entries);
    return transformed(pick, pick.t());
  }

  /** Returns the system in coordinates where the entries that move have variances of about 1. */
  public ErrorSystem balanced(int steps) {
    ErrorSystem part = restrictedTo(moving());
    double[] units = Spectrum.units(part.price(steps));
    return part.transformed(Mat.diagonal(Vec.reciprocal(units)), Mat.diagonal(units));
  }

  /** Returns the same system without the guards whose row is zero, which withhold nothing. */
  public ErrorSystem withoutIdleGuards() {
    double[] norms = guards.rowNorms();
    int[] used = IntStream.range(0, norms.length).filter(r -> norms[r] > 0).toArray();
    return new ErrorSystem(
        open,
        entry.pickCols(used),
        guards.pickRows(used),
        Vec.of(used.length, r -> room[used[r]]),
        noise,
        start,
        faces);
  }

  /** Returns the covariance that the noise builds up in some steps without saturation. */
  public Mat covariance(int steps) {
    return Lyapunov.partial(closed(), noise.outer(), steps);
  }

  /**
   * Returns a covariance by which to price a shape: that without saturation, plus a little of what
   * the guards' shortfalls and the start would add.
   */
  public Mat price(int steps) {
    Mat unsaturated = covariance(steps).plus(SHORTFALL * SHORTFALL, start.outer());
    double[] variances = guards.variances(unsaturated);
    Mat shortfalls =
        entry.scaleCols(Vec.of(variances.length, r -> SHORTFALL * Math.sqrt(variances[r])));
    return unsaturated.plus(
        Lyapunov.partial(closed(), shortfalls.outer(), Math.min(steps, 4L * size())));
  }

  public ErrorSystem withRoom(double[] other) {
    return new ErrorSystem(open, entry, guards, other, noise, start, faces);
  }

  /** Returns each guard's deviation without saturation, after some steps. */
  public double[] guardDeviations(int steps) {
    return Arrays.stream(guards.variances(covariance(steps))).map(Math::sqrt).toArray();
  }
}
