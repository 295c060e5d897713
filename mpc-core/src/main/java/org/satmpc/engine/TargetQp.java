package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;

/** Finds the admissible steady state nearest some entries of a state, without allocating. */
final class TargetQp {
  /** A wish is brought within this many units of the centre, where doubles still resolve it. */
  private static final double FURTHEST = 1e12;

  /** A projection from further than this is repeated from nearer, for accuracy. */
  private static final double NEAR = 1e4;

  /** The weight on directions that the entries leave free, relative to the least other. */
  private static final double FREE_WEIGHT = 1e-3;

  private final SteadyStates steady;
  private final double[] unit;
  private final double[][] rows;

  /** Maps the wanted change of state to the best θ without limits. */
  private final double[][] nearest;

  /** Maps the QP's y to a change of θ. */
  private final double[][] unwhiten;

  private final ActiveSetSolver solver;
  private final double[] wanted;
  private final double[] y;
  private final double[] lower;
  private final double[] upper;
  private final double[] multipliers;

  /** Prepares for the entries that are not NaN in a pattern. */
  TargetQp(Model model, double[] pattern) {
    steady = model.steady;
    unit = model.plant.stateUnit();
    rows = steady.rows.toArray();
    double[] weights = Vec.of(model.n, i -> Double.isNaN(pattern[i]) ? 0 : steady.weights[i]);
    Svd svd = Svd.of(steady.basis.block(0, 0, model.n, model.m).scaleRows(weights));
    int rank = svd.rank(SteadyStates.NEGLIGIBLE * Vec.maxAbs(weights));
    double[] sizes =
        Vec.of(
            model.m,
            i ->
                rank == 0
                    ? 1
                    : Math.max(
                        1e-6,
                        (i < rank ? svd.values()[i] : FREE_WEIGHT * svd.values()[rank - 1])
                            / svd.values()[0]));
    Mat fromY = svd.v().scaleCols(Vec.reciprocal(sizes));
    nearest = svd.pseudoInverse(rank).scaleCols(weights).toArray();
    unwhiten = fromY.toArray();
    solver = new ActiveSetSolver(Rows.plain(steady.rows.times(fromY).toArray(), model.m));
    wanted = new double[model.n];
    y = new double[model.m];
    lower = new double[rows.length];
    upper = new double[rows.length];
    multipliers = new double[rows.length];
  }

  /** Writes the θ for a state in the user's units. */
  void solve(double[] state, double[] theta) {
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] =
          Double.isNaN(state[i])
              ? 0
              : Vec.clamp(state[i] / unit[i] - steady.centre[i], -FURTHEST, FURTHEST);
    }
    Vec.multiply(nearest, wanted, theta);
    admit(theta);
  }

  /** Moves θ into the admissible set. */
  void admit(double[] theta) {
    for (int attempt = 0; attempt < 8; attempt++) {
      for (int i = 0; i < lower.length; i++) {
        double value = Vec.dot(rows[i], theta);
        lower[i] = steady.lower[i] - value;
        upper[i] = steady.upper[i] - value;
      }
      Arrays.fill(multipliers, 0);
      boolean solved =
          solver.solve(lower, upper, y, multipliers, () -> true) == ActiveSetSolver.Result.SOLVED;
      double distance = Vec.norm(y);
      // Every point between θ and its projection has the same projection. The centre is admissible.
      double share = !solved ? 0 : distance > NEAR ? 1 - NEAR / (2 * distance) : 1;
      for (int i = 0; i < theta.length; i++) {
        theta[i] = solved ? theta[i] + share * Vec.dot(unwhiten[i], y) : theta[i] / 100;
      }
      if (share == 1) {
        return;
      }
    }
    Arrays.fill(theta, 0);
  }

  /** Names the limits on which the last projection ended. */
  List<String> activeLimits() {
    return steady.names(multipliers);
  }
}
