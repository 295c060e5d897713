package org.satmpc.target;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;

/**
 * Finds the admissible steady state nearest a reference for some outputs and the inputs, without
 * allocating. Each of these decides only what those before it leave open:
 *
 * <ol>
 *   <li>the outputs nearest the reference in Q;
 *   <li>the input nearest the reference in R;
 *   <li>the outputs, and then the inputs, that these weights miss;
 *   <li>everything else nearest the operating point.
 * </ol>
 *
 * Under loads that leave no admissible steady state, it gives up the limits in conflict.
 */
final class TargetQp {
  /**
   * A reference is brought within this many units of the centre, where doubles still resolve it.
   */
  private static final double FURTHEST = 1e12;

  private final SteadyStates steady;

  /**
   * The desired quantities are the outputs, the inputs and then z: value = unit·(view·θ +
   * perLoad·loads) + centre.
   */
  private final double[] unit;

  private final double[] centre;
  private final double[][] perLoad;
  private final double[] rest;
  private final double[] pattern;
  private final double[][] loadRows;
  private final Priority[] priorities;

  /** The desired quantities that some priority heeds. */
  private final int[] heeded;

  /** Those that are about the given outputs. */
  private final List<Priority> ofOutputs = new ArrayList<>();

  private final ActiveSetSolver entry;
  private final double[] conflict;
  private final double[] reference;
  private final double[] lower;
  private final double[] upper;

  /**
   * Prepares for weights in the user's units, and for the entries of a reference that are not NaN
   * in a pattern.
   */
  TargetQp(
      AugmentedModel model,
      SteadyStates steady,
      AugmentedModel.View outputs,
      Mat q,
      Mat r,
      double[] pattern) {
    this.steady = steady;
    this.pattern = pattern.clone();
    int n = model.states();
    int inputs = model.inputs();
    int desired = outputs.unit().length;
    Mat point =
        Mat.blockDiagonal(outputs.rows(), Mat.identity(inputs))
            .above(Mat.identity(n).beside(Mat.zeros(n, inputs)));
    int size = point.rows();
    unit = Vec.join(Vec.join(outputs.unit(), model.inputUnit()), model.stateUnit());
    rest =
        Vec.join(Vec.join(outputs.rest(), model.given().operatingInput()), model.operatingState());
    double[] scaled = point.times(steady.centre());
    centre = Vec.of(size, i -> unit[i] * scaled[i] + (i < desired ? outputs.constant()[i] : 0));
    perLoad =
        point
            .times(steady.perLoad())
            .plus(outputs.perLoad().above(Mat.zeros(size - desired, model.loads())))
            .toArray();
    loadRows = steady.loadRows().toArray();
    Mat given =
        Mat.diagonal(Vec.of(size, i -> i < pattern.length && !Double.isNaN(pattern[i]) ? 1 : 0));
    Mat output = given.block(0, 0, desired, size);
    Mat input = given.block(desired, 0, inputs, size);
    List<Mat> roots =
        List.of(
            root(output.around(q)),
            root(input.around(r)),
            output,
            input,
            Mat.identity(size).minus(given));
    List<Priority> all = new ArrayList<>();
    Mat directions = Mat.identity(inputs);
    for (int level = 0; level < roots.size(); level++) {
      Priority priority =
          Priority.of(steady, point.times(steady.basis()), roots.get(level), directions)
              .orElse(null);
      if (priority != null) {
        all.add(priority);
        directions = priority.freeDirections;
        if (level == 0 || level == 2) {
          ofOutputs.add(priority);
        }
      }
    }
    priorities = all.toArray(Priority[]::new);
    heeded =
        IntStream.range(0, size)
            .filter(i -> all.stream().anyMatch(priority -> priority.heeds(i)))
            .toArray();
    entry = new ActiveSetSolver(Rows.cached(steady.rows().toArray(), inputs));
    conflict = new double[loadRows.length];
    reference = new double[size];
    lower = new double[loadRows.length];
    upper = new double[loadRows.length];
  }

  private Mat root(Mat weight) {
    return Spectrum.root(weight).t().scaleCols(unit);
  }

  /**
   * Writes the θ for a reference in the user's units, under bounds that stand in for the steady
   * states' own.
   */
  void solve(double[] given, double[] loads, double[] min, double[] max, double[] theta) {
    for (int i : heeded) {
      double wanted = i < given.length && !Double.isNaN(given[i]) ? given[i] : rest[i];
      reference[i] =
          Vec.clamp(
              (wanted - centre[i]) / unit[i] - Vec.dot(perLoad[i], loads), -FURTHEST, FURTHEST);
    }
    boolean admissible = true;
    for (int i = 0; i < lower.length; i++) {
      double shift = Vec.dot(loadRows[i], loads);
      lower[i] = min[i] - shift;
      upper[i] = max[i] - shift;
      admissible &= lower[i] <= 0 && upper[i] >= 0;
    }
    if (priorities.length == 1
        && priorities[0].freeDirections.cols() == 0
        && priorities[0].decides(reference, lower, upper, theta)) {
      return;
    }
    Arrays.fill(theta, 0);
    if (!admissible) {
      enter(theta);
    }
    for (Priority priority : priorities) {
      priority.improve(reference, lower, upper, theta);
    }
  }

  /**
   * Finds an admissible θ to start from. Where there is none, the limits in conflict are dropped,
   * state limits first.
   */
  private void enter(double[] theta) {
    for (int attempt = 0; attempt <= lower.length; attempt++) {
      Arrays.fill(conflict, 0);
      if (entry.solve(lower, upper, theta, conflict, () -> true) == ActiveSetSolver.Result.SOLVED) {
        return;
      }
      int dropped = conflict.length - 1;
      while (dropped > 0 && conflict[dropped] == 0) {
        dropped--;
      }
      lower[dropped] = Double.NEGATIVE_INFINITY;
      upper[dropped] = Double.POSITIVE_INFINITY;
    }
    Arrays.fill(theta, 0);
  }

  /** Tells whether a reference leaves the same entries free as the pattern. */
  boolean suits(double[] given) {
    for (int i = 0; i < pattern.length; i++) {
      if (Double.isNaN(given[i]) != Double.isNaN(pattern[i])) {
        return false;
      }
    }
    return true;
  }

  /** Names the limits that kept the last solve from the desired outputs. */
  List<String> blockedBy() {
    return ofOutputs.stream()
        .flatMap(priority -> steady.names(priority.resistance()).stream())
        .distinct()
        .toList();
  }
}
