package org.satmpc.plant;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;

/**
 * The plant's steady states, (z, v) = centre + basis·θ + perLoad·loads in scaled units, with one θ
 * for each input. Those with lower ≤ rows·θ + loadRows·loads ≤ upper are admissible: within the
 * constraints, and strictly so where those have a margin or are on the state.
 *
 * @param basis orthonormal columns
 * @param rows each constraint's change with θ
 */
public record SteadyStates(
    List<Constraint> constraints,
    double[] centre,
    Mat basis,
    Mat perLoad,
    Mat rows,
    Mat loadRows,
    double[] lower,
    double[] upper) {
  /** Singular values below this, in a block of the basis, are rounding. */
  public static final double NEGLIGIBLE = 1e-11;

  /** Finds the steady states, around one that need not be admissible. */
  public static SteadyStates of(AugmentedModel model, List<Constraint> constraints) {
    int n = model.states();
    // (A − I)z + Bv = −c has full row rank, because the plant is stabilisable.
    Mat balance = model.plant().a().plusIdentity(-1).beside(model.plant().b());
    double[] rowScale = Vec.reciprocal(balance.rowNorms());
    Svd svd = Svd.of(balance.scaleRows(rowScale));
    Mat basis = svd.nullSpace(n);
    Mat fromPush =
        svd.pseudoInverse(n).scaleCols(Vec.of(n, i -> -rowScale[i] / model.stateUnit()[i]));
    return around(
        constraints,
        fromPush.times(model.space().offset()),
        basis,
        fromPush.times(model.space().e()));
  }

  /**
   * Finds the steady states, around an admissible one.
   *
   * @throws NoSolutionException that names the cause, if there is none
   */
  public static SteadyStates admissible(AugmentedModel model, List<Constraint> constraints) {
    SteadyStates all = of(model, constraints);
    double[] centre = all.centre.clone();
    double[] theta =
        all.find(new double[constraints.size()])
            .orElseThrow(() -> new NoSolutionException(NoRest.explain(all)));
    Vec.addScaled(1, all.basis.times(theta), centre);
    return around(constraints, centre, all.basis, all.perLoad);
  }

  private static SteadyStates around(
      List<Constraint> constraints, double[] centre, Mat basis, Mat perLoad) {
    Mat values = Mat.ofRows(constraints.stream().map(Constraint::row).toList(), basis.rows());
    Mat direct = Mat.ofRows(constraints.stream().map(Constraint::perLoad).toList(), perLoad.cols());
    double[] noLoads = new double[perLoad.cols()];
    Function<ToDoubleFunction<Constraint>, double[]> bounds =
        side ->
            constraints.stream()
                .mapToDouble(
                    limit ->
                        side.applyAsDouble(limit) / limit.scale() - limit.value(centre, noLoads))
                .toArray();
    return new SteadyStates(
        constraints,
        centre,
        basis,
        perLoad,
        restricted(values, basis),
        values.times(perLoad).plus(direct),
        bounds.apply(Constraint::steadyLower),
        bounds.apply(Constraint::steadyUpper));
  }

  /**
   * Returns values·directions. A value that the directions do not move, such as a speed, gets exact
   * zeros.
   */
  public static Mat restricted(Mat values, Mat directions) {
    Mat rows = values.times(directions);
    double[] before = values.rowNorms();
    double[] after = rows.rowNorms();
    return rows.scaleRows(Vec.of(after.length, i -> after[i] > 1e-13 * before[i] ? 1 : 0));
  }

  /** Returns the same steady states under other constraints. */
  public SteadyStates under(List<Constraint> others) {
    return around(others, centre, basis, perLoad);
  }

  /**
   * Returns those with the least ‖root·z − wanted‖, limits or not. They may have fewer θ, or none.
   */
  public SteadyStates nearest(Mat root, double[] wanted) {
    if (root.rows() == 0) {
      return this;
    }
    Svd svd = Svd.of(root.times(stateMap(root.cols())));
    int rank = svd.rank(NEGLIGIBLE * root.maxAbs());
    double[] moved = centre.clone();
    double[] miss = Vec.of(wanted.length, i -> wanted[i] - Vec.dot(root.row(i), centre));
    Vec.addScaled(1, basis.times(svd.pseudoInverse(rank).times(miss)), moved);
    return around(constraints, moved, basis.times(svd.nullSpace(rank)), perLoad);
  }

  public boolean hasAdmissible() {
    return find(new double[lower.length]).isPresent();
  }

  /** Returns the same steady states with the margins taken away from some constraints. */
  SteadyStates without(Predicate<Constraint> margins) {
    return around(
        constraints.stream().map(limit -> margins.test(limit) ? limit.bare() : limit).toList(),
        centre,
        basis,
        perLoad);
  }

  /** Returns an admissible θ, or else marks the constraints in conflict. */
  Optional<double[]> find(double[] conflict) {
    double[] theta = new double[basis.cols()];
    ActiveSetSolver solver = new ActiveSetSolver(Rows.plain(rows.toArray(), theta.length));
    boolean found =
        constraints.stream().allMatch(limit -> limit.steadyLower() < limit.steadyUpper())
            && solver.solve(lower, upper, theta, conflict, () -> true)
                == ActiveSetSolver.Result.SOLVED;
    return found ? Optional.of(theta) : Optional.empty();
  }

  /** Returns the map from θ to the first entries of (z, v). */
  public Mat stateMap(int size) {
    return basis.block(0, 0, size, basis.cols());
  }

  /** Returns the map from θ to v. */
  public Mat inputMap() {
    return basis.block(basis.rows() - basis.cols(), 0, basis.cols(), basis.cols());
  }

  /** Names the sides of the constraints whose multipliers are not zero. */
  public List<String> names(double[] multipliers) {
    return IntStream.range(0, multipliers.length)
        .filter(i -> multipliers[i] != 0)
        .mapToObj(i -> constraints.get(i).side(multipliers[i] > 0))
        .toList();
  }
}
