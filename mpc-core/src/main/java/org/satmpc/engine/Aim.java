package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;
import org.satmpc.solver.ActiveSetSolver;
import org.satmpc.solver.Rows;
import org.satmpc.support.Checks;

/**
 * One controller's target: the admissible steady state nearest the set-point. Moving it allocates
 * only when the set of free entries changes.
 */
final class Aim {
  /**
   * A set-point is brought within this many units of the centre, where doubles still resolve it.
   */
  private static final double FURTHEST = 1e12;

  /** A projection from further than this is repeated from nearer, for accuracy. */
  private static final double NEAR = 1e4;

  /** The weight on directions that the set-point leaves free, relative to the least other. */
  private static final double FREE_WEIGHT = 1e-3;

  private static final double REACHED = 1e-6;

  private final Model model;
  private final SteadyStates steady;
  private final double[] setpoint;
  private final double[] wanted;
  private final double[] theta;
  private final double[] y;
  private final double[] lower;
  private final double[] upper;
  private final double[] multipliers;
  private final double[][] basis;
  private final double[][] rows;
  private Metric metric;

  /** The target (z, v), scaled but not a deviation. */
  final double[] point;

  /** How the point changed at the last move. */
  final double[] shift;

  /** The target in the user's units. */
  final double[] state;

  final double[] input;

  /**
   * The least-squares problem for one pattern of given entries.
   *
   * @param nearest maps the wanted change of state to the best θ without limits
   * @param unwhiten maps the QP's y to a change of θ
   */
  private record Metric(double[][] nearest, double[][] unwhiten, ActiveSetSolver solver) {}

  private record Snapshot(
      double[] state, double[] input, boolean reachesSetpoint, List<String> blockedBy)
      implements Target {}

  Aim(Model model) {
    this.model = model;
    steady = model.steady;
    setpoint = model.setpoint.clone();
    wanted = new double[model.n];
    theta = new double[model.m];
    y = new double[model.m];
    lower = new double[steady.lower.length];
    upper = new double[lower.length];
    multipliers = new double[lower.length];
    basis = steady.basis.toArray();
    rows = steady.rows.toArray();
    point = steady.centre.clone();
    shift = new double[point.length];
    state = new double[model.n];
    input = new double[model.m];
    metric = metricFor(setpoint);
    solve();
  }

  private Metric metricFor(double[] pattern) {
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
    Mat unwhiten = svd.v().scaleCols(Vec.reciprocal(sizes));
    return new Metric(
        svd.pseudoInverse(rank).scaleCols(weights).toArray(),
        unwhiten.toArray(),
        new ActiveSetSolver(Rows.plain(steady.rows.times(unwhiten).toArray(), model.m)));
  }

  /** Follows a new set-point, and tells whether it differs from the last. */
  boolean moveTo(double[] next) {
    Checks.length("The set-point", next.length, model.n, "state");
    if (Arrays.equals(next, setpoint)) {
      return false;
    }
    for (int i = 0; i < next.length; i++) {
      if (Double.isNaN(next[i]) != Double.isNaN(setpoint[i])) {
        metric = metricFor(next);
        break;
      }
    }
    Vec.copy(next, setpoint);
    solve();
    return true;
  }

  private void solve() {
    double[] unit = model.plant.stateUnit();
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] =
          Double.isNaN(setpoint[i])
              ? 0
              : Vec.clamp(setpoint[i] / unit[i] - steady.centre[i], -FURTHEST, FURTHEST);
    }
    Vec.multiply(metric.nearest, wanted, theta);
    project();
    for (int i = 0; i < point.length; i++) {
      double next = steady.centre[i] + Vec.dot(basis[i], theta);
      shift[i] = next - point[i];
      point[i] = next;
    }
    for (int i = 0; i < state.length; i++) {
      state[i] = point[i] * unit[i];
    }
    for (int i = 0; i < input.length; i++) {
      Corridor.Output range = model.corridor.output(i);
      input[i] =
          Vec.clamp(point[model.n + i] * model.plant.inputUnit()[i], range.lower(), range.upper());
    }
  }

  /** Moves θ into the admissible set. */
  private void project() {
    for (int attempt = 0; attempt < 8; attempt++) {
      for (int i = 0; i < lower.length; i++) {
        double value = Vec.dot(rows[i], theta);
        lower[i] = steady.lower[i] - value;
        upper[i] = steady.upper[i] - value;
      }
      Arrays.fill(multipliers, 0);
      boolean solved =
          metric.solver.solve(lower, upper, y, multipliers, () -> true) == QpSolver.Result.SOLVED;
      double distance = Vec.norm(y);
      // Every point between θ and its projection has the same projection. The centre is admissible.
      double share = !solved ? 0 : distance > NEAR ? 1 - NEAR / (2 * distance) : 1;
      for (int i = 0; i < theta.length; i++) {
        theta[i] = solved ? theta[i] + share * Vec.dot(metric.unwhiten[i], y) : theta[i] / 100;
      }
      if (share == 1) {
        return;
      }
    }
    Arrays.fill(theta, 0);
  }

  /** Writes a state in the user's units as a deviation, and returns its largest entry. */
  double deviation(double[] measured, double[] out) {
    double[] unit = model.plant.stateUnit();
    double largest = 0;
    for (int i = 0; i < unit.length; i++) {
      double value = (measured[i] - state[i]) / unit[i];
      // Room is left for the sums and products that follow.
      out[i] = value > 1e100 ? 1e100 : value < -1e100 ? -1e100 : value;
      largest = Math.abs(out[i]) > largest ? Math.abs(out[i]) : largest;
    }
    return largest;
  }

  /** Writes a deviation as a saturated input in the user's units, and makes the deviation match. */
  void saturate(double[] deviation, double[] out) {
    double[] unit = model.plant.inputUnit();
    for (int i = 0; i < unit.length; i++) {
      Corridor.Output range = model.corridor.output(i);
      double value = Double.isNaN(deviation[i]) ? input[i] : input[i] + unit[i] * deviation[i];
      out[i] = Vec.clamp(value, range.min(), range.max());
      deviation[i] = (out[i] - input[i]) / unit[i];
    }
  }

  /** Returns a deviation as a state in the user's units. */
  double[] userState(double[] deviation) {
    return Vec.of(model.n, i -> state[i] + model.plant.stateUnit()[i] * deviation[i]);
  }

  /** Returns a deviation as an input in the user's units, within the headroom or the full range. */
  double[] userInput(double[] deviation, boolean keepsHeadroom) {
    return Vec.of(
        model.m,
        i -> {
          Corridor.Output range = model.corridor.output(i);
          double value = input[i] + model.plant.inputUnit()[i] * deviation[i];
          return keepsHeadroom
              ? Vec.clamp(value, range.lower(), range.upper())
              : Vec.clamp(value, range.min(), range.max());
        });
  }

  Target snapshot() {
    double[] unit = model.plant.stateUnit();
    boolean reached =
        IntStream.range(0, model.n)
            .noneMatch(
                i ->
                    Math.abs(setpoint[i] - state[i])
                        > REACHED * unit[i] + 1e-12 * Math.abs(state[i]));
    return new Snapshot(
        state.clone(), input.clone(), reached, reached ? List.of() : steady.names(multipliers));
  }
}
