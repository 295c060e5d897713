package org.satmpc.target;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.SteadyStates;

/**
 * One least-squares reference of a {@link TargetQp}: the least ‖L(point − reference)‖ over the
 * admissible steady states, moving only in the directions that earlier references leave free.
 *
 * <p>L may leave directions free too, and the solver needs a definite cost. So those get a small
 * weight on their last value, and the solve is repeated until they rest: the proximal point method
 * (Rockafellar, 1976), whose limit has no bias.
 */
final class Priority {
  /** A projection from further than this is repeated from nearer, for accuracy. */
  private static final double NEAR = 1e4;

  /** The root of the weight on free directions, relative to the least other, and its floor. */
  private static final double PROXIMAL = 1e-3;

  private static final double LEAST_WEIGHT = 1e-7;
  private static final int MAX_REPEATS = 50;
  private static final double CONVERGED = 1e-12;

  /** Bounds yield this much, since earlier references may leave one point only. */
  private static final double YIELD = 1e-10;

  /** The directions of θ that this reference leaves free, as orthonormal columns. */
  final Mat freeDirections;

  private final double[] multipliers;
  private final double[] rowNorms;

  private final double[][] rows;

  /** Without limits, θ changes by fromReference·reference − fromTheta·θ. */
  private final Sparse fromReference;

  private final double[] weights;

  private final double[][] fromTheta;

  /** Maps the solver's y to a change of θ. */
  private final double[][] unwhiten;

  private final ActiveSetSolver solver;
  private final double[] start;
  private final double[] before;
  private final double[] y;
  private final double[] lower;
  private final double[] upper;
  private final double[] yieldedMin;
  private final double[] yieldedMax;

  private Priority(SteadyStates steady, Mat view, Mat root, Mat directions, Svd svd, int rank) {
    int m = directions.rows();
    double[] values = svd.values();
    double[] sizes =
        Vec.of(
            directions.cols(),
            i ->
                Math.max(
                    LEAST_WEIGHT,
                    (i < rank ? values[i] : PROXIMAL * values[rank - 1]) / values[0]));
    Mat fromY = svd.v().scaleCols(Vec.reciprocal(sizes));
    Mat nearest = directions.times(svd.pseudoInverse(rank)).times(root);
    freeDirections = directions.times(svd.nullSpace(rank));
    rows = steady.rows().toArray();
    fromReference = new Sparse(nearest);
    weights = nearest.t().rowNorms();
    fromTheta = nearest.times(view).toArray();
    unwhiten = directions.times(fromY).toArray();
    Mat moved = SteadyStates.restricted(steady.rows(), directions).times(fromY);
    rowNorms = moved.rowNorms();
    solver = new ActiveSetSolver(Rows.cached(moved.toArray(), sizes.length));
    start = new double[m];
    before = new double[m];
    y = new double[sizes.length];
    lower = new double[rows.length];
    upper = new double[rows.length];
    yieldedMin = new double[rows.length];
    yieldedMax = new double[rows.length];
    multipliers = new double[rows.length];
  }

  /**
   * Prepares a reference with the weight LᵀL on some quantities, which θ moves by a view. Empty if
   * it has no say.
   */
  static Optional<Priority> of(SteadyStates steady, Mat view, Mat root, Mat directions) {
    if (directions.cols() == 0 || root.rows() == 0) {
      return Optional.empty();
    }
    // A row that the directions do not move is rounding, which its weight must not magnify.
    Mat moved = root.times(view).times(directions);
    double[] before = root.rowNorms();
    double[] after = moved.rowNorms();
    double[] kept =
        Vec.of(after.length, i -> after[i] > SteadyStates.NEGLIGIBLE * before[i] ? 1 : 0);
    Mat keptRoot = root.scaleRows(kept);
    Svd svd = Svd.of(moved.scaleRows(kept));
    int rank = svd.rank(SteadyStates.NEGLIGIBLE * keptRoot.maxAbs());
    return rank == 0
        ? Optional.empty()
        : Optional.of(new Priority(steady, view, keptRoot, directions, svd, rank));
  }

  /** Tells whether a desired quantity has a say here. */
  boolean heeds(int quantity) {
    return weights[quantity] > 0;
  }

  /** Moves an admissible θ to the best one. The reference is measured from θ = 0. */
  void improve(double[] reference, double[] min, double[] max, double[] theta) {
    Vec.copy(theta, start);
    for (int repeat = 0; repeat < MAX_REPEATS; repeat++) {
      Vec.copy(theta, before);
      for (int i = 0; i < theta.length; i++) {
        theta[i] -= Vec.dot(fromTheta[i], before);
      }
      fromReference.multiplyAdd(reference, theta);
      boolean blocked = project(min, max, theta);
      Vec.addScaled(-1, theta, before);
      if (!blocked
          || freeDirections.cols() == 0
          || Vec.norm(before) <= CONVERGED * Vec.norm(theta)) {
        return;
      }
    }
  }

  /**
   * Writes the best θ without a start, if this reference leaves nothing free, and tells whether
   * that worked.
   */
  boolean decides(double[] reference, double[] min, double[] max, double[] theta) {
    Arrays.fill(theta, 0);
    fromReference.multiplyAdd(reference, theta);
    if (isInside(min, max, theta)) {
      return true;
    }
    boolean solved = solve();
    Vec.multiplyAdd(unwhiten, y, theta);
    return solved && Vec.dot(y, y) <= NEAR * NEAR;
  }

  /** Returns the multipliers of the last solve, with 0 for limits that it only touched. */
  double[] resistance() {
    double negligible = 1e-9 * Vec.norm(y);
    return Vec.of(
        multipliers.length,
        i -> Math.abs(multipliers[i]) * rowNorms[i] > negligible ? multipliers[i] : 0);
  }

  /** Moves θ into the admissible set, and tells whether it was outside. */
  private boolean project(double[] min, double[] max, double[] theta) {
    for (int i = 0; i < lower.length; i++) {
      double held = Vec.dot(rows[i], start);
      yieldedMin[i] = Math.min(min[i], held - YIELD);
      yieldedMax[i] = Math.max(max[i], held + YIELD);
    }
    for (int attempt = 0; attempt < 8; attempt++) {
      if (isInside(yieldedMin, yieldedMax, theta)) {
        return attempt > 0;
      }
      boolean solved = solve();
      double distance = Vec.norm(y);
      // Every point between θ and its projection has the same projection.
      double share = !solved ? 0 : distance > NEAR ? 1 - NEAR / (2 * distance) : 1;
      for (int i = 0; i < theta.length; i++) {
        theta[i] =
            solved
                ? theta[i] + share * Vec.dot(unwhiten[i], y)
                : start[i] + (theta[i] - start[i]) / 100;
      }
      if (share == 1) {
        return distance > 0 || attempt > 0;
      }
    }
    Vec.copy(start, theta);
    return false;
  }

  /** Poses the projection of θ into some bounds, and tells whether it is within them already. */
  private boolean isInside(double[] min, double[] max, double[] theta) {
    boolean inside = true;
    for (int i = 0; i < lower.length; i++) {
      double value = Vec.dot(rows[i], theta);
      lower[i] = min[i] - value;
      upper[i] = max[i] - value;
      inside &= lower[i] <= 0 && upper[i] >= 0;
      multipliers[i] = 0;
    }
    return inside;
  }

  private boolean solve() {
    return solver.solve(lower, upper, y, multipliers, () -> true) == ActiveSetSolver.Result.SOLVED;
  }
}
