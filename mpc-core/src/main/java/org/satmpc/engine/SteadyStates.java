package org.satmpc.engine;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.tube.Tube;

/**
 * The plant's steady states, (z, v) = centre + basis·θ in scaled units, with one θ for each input.
 * The centre is admissible, and is where entries that a set-point leaves free come to rest.
 */
final class SteadyStates {
  /** Singular values below this, in a block of the orthonormal basis, are rounding. */
  static final double NEGLIGIBLE = 1e-11;

  /** The square root of the least weight on a given entry, relative to the largest. */
  private static final double LEAST_WEIGHT = 1e-4;

  final Mat basis;
  final double[] centre;

  /** The outputs' change with θ. */
  final Mat rows;

  /** The bounds on rows·θ. */
  final double[] lower;

  final double[] upper;

  /** The square roots of the weights that define "nearest": the diagonal of Q, with a floor. */
  final double[] weights;

  private final TightenedConstraints corridor;
  private final double[][] outputMap;

  /** Finds the steady states, given the map from (z, v) to the outputs. */
  SteadyStates(Tube tube, ScaledPlant plant, TightenedConstraints corridor, Mat outputs, Mat q) {
    this.corridor = corridor;
    outputMap = outputs.toArray();
    int n = plant.states();
    // (A − I)z + Bv = −c has full row rank, because the plant is stabilisable.
    Mat balance = plant.a().plusIdentity(-1).beside(plant.b());
    double[] rowScale = Vec.reciprocal(balance.rowNorms());
    Svd svd = Svd.of(balance.scaleRows(rowScale));
    basis = svd.nullSpace(n);
    rows = steadyRows(outputs, basis);
    double[] offset = tube.plant().offset();
    centre =
        svd.pseudoInverse(n).times(Vec.of(n, i -> -offset[i] / plant.stateUnit()[i] * rowScale[i]));
    moveToRest(plant);
    lower = new double[corridor.width()];
    upper = new double[corridor.width()];
    moveInside();
    double[] given = Vec.of(n, i -> Math.sqrt(q.get(i, i)) * plant.stateUnit()[i]);
    double largest = Vec.maxAbs(given);
    weights = Vec.of(n, i -> largest == 0 ? 1 : Math.max(LEAST_WEIGHT, given[i] / largest));
  }

  /**
   * Moves the centre nearest to zero input, or mid-range where that is excluded, then zero state.
   */
  private void moveToRest(ScaledPlant plant) {
    int n = plant.states();
    int m = plant.inputs();
    Svd byInput = Svd.of(basis.block(n, 0, m, m));
    int rank = byInput.rank(NEGLIGIBLE);
    double[] wanted =
        Vec.of(
            m,
            i -> {
              TightenedConstraints.Output input = corridor.output(i);
              double rest =
                  input.lower() < 0 && input.upper() > 0 ? 0 : (input.min() + input.max()) / 2;
              return rest / plant.inputUnit()[i] - centre[n + i];
            });
    Vec.addScaled(1, basis.times(byInput.pseudoInverse(rank).times(wanted)), centre);
    Mat integrators = basis.times(byInput.nullSpace(rank));
    Vec.addScaled(-1, integrators.outer().times(centre), centre);
  }

  private void moveInside() {
    double[] theta = new double[basis.cols()];
    double[] conflict = new double[corridor.width()];
    if (!solve(
        TightenedConstraints.Output::steadyLower,
        TightenedConstraints.Output::steadyUpper,
        theta,
        conflict)) {
      List<String> names = names(conflict);
      boolean bareLimitsHaveOne =
          solve(
              TightenedConstraints.Output::min,
              TightenedConstraints.Output::max,
              theta,
              new double[conflict.length]);
      throw new NoSolutionException(
          "No steady state lies strictly inside the limits"
              + (bareLimitsHaveOne ? " once the margins and headroom are taken off" : "")
              + ": the plant cannot rest within "
              + String.join(" and ", names)
              + (names.size() > 1 ? " together" : "")
              + ".\n"
              + (bareLimitsHaveOne
                  ? "Widen those limits, lower tube.headroom, or choose a tube with smaller"
                      + " margins."
                  : "Widen those limits, or check plant.offset."));
    }
    Vec.addScaled(1, basis.times(theta), centre);
    setBounds(TightenedConstraints.Output::steadyLower, TightenedConstraints.Output::steadyUpper);
  }

  private boolean solve(
      ToDoubleFunction<TightenedConstraints.Output> min,
      ToDoubleFunction<TightenedConstraints.Output> max,
      double[] theta,
      double[] multipliers) {
    setBounds(min, max);
    return new ActiveSetSolver(Rows.plain(rows.toArray(), basis.cols()))
            .solve(lower, upper, theta, multipliers, () -> true)
        == ActiveSetSolver.Result.SOLVED;
  }

  /** An output that is the same at every steady state, such as a speed, gets an exact zero row. */
  private static Mat steadyRows(Mat outputs, Mat basis) {
    Mat rows = outputs.times(basis);
    double[] before = outputs.rowNorms();
    double[] after = rows.rowNorms();
    return rows.scaleRows(Vec.of(after.length, i -> after[i] > 1e-13 * before[i] ? 1 : 0));
  }

  private void setBounds(
      ToDoubleFunction<TightenedConstraints.Output> min,
      ToDoubleFunction<TightenedConstraints.Output> max) {
    for (int i = 0; i < lower.length; i++) {
      TightenedConstraints.Output output = corridor.output(i);
      lower[i] = min.applyAsDouble(output) / output.scale() - value(i, centre);
      upper[i] = max.applyAsDouble(output) / output.scale() - value(i, centre);
    }
  }

  /** Returns an output, over its scale, at a scaled (z, v). */
  double value(int output, double[] point) {
    return Vec.dot(outputMap[output], point);
  }

  /** Names the sides of the outputs whose multipliers are not zero. */
  List<String> names(double[] multipliers) {
    return IntStream.range(0, multipliers.length)
        .filter(i -> multipliers[i] != 0)
        .mapToObj(i -> corridor.name(i, multipliers[i] > 0))
        .toList();
  }
}
