package org.satmpc.constraint;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;

/**
 * The maximal admissible set of the law v = v_s + K_f δ, where δ is the distance of χ from its
 * steady value, by the iteration of Gilbert and Tan (1991). A row is redundant when the set with
 * that row reversed is empty, which the active-set solver decides; an undecided row is kept.
 */
public final class TerminalSet {
  private static final int MAX_ROWS = 20_000;

  /** The set is certified for δ up to this many closed-loop excursions, which makes it finite. */
  static final double EXTENT = 1e6;

  /**
   * A limit this many of its scales away counts as none. Out there, rounding would hide the gap
   * that steady states keep from the limits, and the set would never close.
   */
  private static final double FAR = 1e8;

  /** The multiply-adds that may go into removing rows that later ones made redundant. */
  private static final double PRUNING_WORK = 1e10;

  /**
   * One constraint, some steps after the horizon.
   *
   * @param coefficients on δ, on θ, and then on the loads
   */
  public record Row(int constraint, int step, double[] coefficients) {}

  private record Bounded(double[] coefficients, double lower, double upper) {
    Bounded {
      lower = lower < -FAR ? Double.NEGATIVE_INFINITY : lower;
      upper = upper > FAR ? Double.POSITIVE_INFINITY : upper;
    }
  }

  private final Regulator regulator;
  private final TightenedConstraints constraints;
  private final SteadyStates steady;

  /** The constraints at a steady state, from θ and the loads. The set holds under any loads. */
  private final Mat bySteadyState;

  private final int horizon;
  private final int dimension;
  private final List<Bounded> premises = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();
  private long iterations;

  private TerminalSet(
      Regulator regulator, TightenedConstraints constraints, SteadyStates steady, int horizon) {
    this.regulator = regulator;
    this.constraints = constraints;
    this.steady = steady;
    this.horizon = horizon;
    Mat byLoads = steady.loadRows();
    bySteadyState =
        steady
            .rows()
            .beside(
                byLoads.scaleCols(
                    Arrays.stream(byLoads.t().rowNorms())
                        .map(norm -> norm > 0 ? 1 / norm : 0)
                        .toArray()));
    dimension = regulator.size() + bySteadyState.cols();
  }

  /** Returns the rows that a plan must meet beyond those of its last stage and its steady state. */
  public static List<Row> of(
      Regulator regulator, TightenedConstraints constraints, SteadyStates steady, int horizon) {
    TerminalSet set = new TerminalSet(regulator, constraints, steady, horizon);
    set.grow();
    return set.pruned();
  }

  private void grow() {
    int size = regulator.size();
    int width = constraints.count();
    double[] excursion = regulator.excursion();
    for (int i = 0; i < size; i++) {
      double[] axis = new double[dimension];
      axis[i] = 1 / excursion[i];
      premises.add(new Bounded(axis, -EXTENT, EXTENT));
    }
    Mat steadyRows = Mat.zeros(width, size).beside(bySteadyState);
    Mat closed = regulator.closedLoop();
    // At each step the values are the input and the state that it leads to, as within the horizon.
    Mat lastStage =
        constraints
            .values(Mat.zeros(constraints.inputs(), size), Mat.identity(size))
            .beside(bySteadyState);
    for (int constraint = 0; constraint < width; constraint++) {
      premises.add(
          new Bounded(
              steadyRows.row(constraint), steady.lower()[constraint], steady.upper()[constraint]));
      if (constraint >= constraints.inputs()) {
        premises.add(bounded(new Row(constraint, -1, lastStage.row(constraint))));
      }
    }
    Mat response = constraints.values(regulator.later().gain(), closed);
    Deque<Integer> open = new ArrayDeque<>(IntStream.range(0, width).boxed().toList());
    for (int step = 0; !open.isEmpty(); step++) {
      addRound(
          response.beside(bySteadyState),
          step,
          step % Integer.highestOneBit(1 + step / 16) == 0,
          open);
      response = response.times(closed);
      requireFew(rows.size(), 1, step);
    }
  }

  static void requireFew(int rows, int allowance, int step) {
    if (rows > allowance * MAX_ROWS) {
      throw new NoSolutionException(
          "The terminal set needs more than "
              + allowance * MAX_ROWS
              + " rows, because the closed loop is very slow: "
              + step
              + " steps do not settle it.\n"
              + "Raise controller.Q on the slow states, lower controller.R, or sample less often.");
    }
  }

  /**
   * A constraint whose row is redundant stays so, and is closed. The first that is not ends the
   * tests of this round: keeping the rest untested is safe, and much cheaper. For the same reason,
   * late rounds are tested only now and then.
   */
  private void addRound(Mat values, int step, boolean tested, Deque<Integer> open) {
    List<Row> candidates =
        open.stream().map(constraint -> new Row(constraint, step, values.row(constraint))).toList();
    if (!tested) {
      rows.addAll(candidates);
      return;
    }
    Tester tester = new Tester(Stream.concat(rows.stream(), candidates.stream()).toList(), false);
    int first = rows.size();
    for (int i = 0; i < candidates.size(); i++) {
      tester.release(first + i);
    }
    int closed = 0;
    while (closed < candidates.size() && tester.isRedundant(first + closed)) {
      open.removeFirst();
      closed++;
    }
    rows.addAll(candidates.subList(closed, candidates.size()));
  }

  private List<Row> pruned() {
    Tester tester = new Tester(rows, true);
    long last = iterations + (long) (PRUNING_WORK / ((rows.size() + 1.0) * (dimension + 30)));
    Deque<Row> kept = new ArrayDeque<>();
    for (int i = rows.size() - 1; i >= 0; i--) {
      if (iterations > last || !tester.isRedundant(i)) {
        tester.impose(i);
        kept.addFirst(rows.get(i));
      }
    }
    return List.copyOf(kept);
  }

  private Bounded bounded(Row row) {
    Constraint constraint = constraints.get(row.constraint());
    double centre = constraint.value(steady.centre(), new double[steady.perLoad().cols()]);
    double backOff = constraints.backOff(row.constraint(), horizon + row.step());
    return new Bounded(
        row.coefficients(),
        constraint.lower() / constraint.scale() - centre + backOff,
        constraint.upper() / constraint.scale() - centre - backOff);
  }

  /** Feasibility problems over some rows and the premises. */
  private final class Tester {
    private final List<Bounded> all;
    private final ActiveSetSolver solver;
    private final double[] lower;
    private final double[] upper;

    Tester(List<Row> tested, boolean manyTests) {
      all =
          Stream.concat(tested.stream().map(TerminalSet.this::bounded), premises.stream()).toList();
      double[][] matrix = all.stream().map(Bounded::coefficients).toArray(double[][]::new);
      solver =
          new ActiveSetSolver(
              manyTests ? Rows.cached(matrix, dimension) : Rows.plain(matrix, dimension));
      lower = all.stream().mapToDouble(Bounded::lower).toArray();
      upper = all.stream().mapToDouble(Bounded::upper).toArray();
    }

    void impose(int row) {
      lower[row] = all.get(row).lower();
      upper[row] = all.get(row).upper();
    }

    void release(int row) {
      lower[row] = Double.NEGATIVE_INFINITY;
      upper[row] = Double.POSITIVE_INFINITY;
    }

    /** Tests a row against those imposed, and leaves it released. */
    boolean isRedundant(int row) {
      Bounded bounds = all.get(row);
      boolean redundant =
          (Double.isInfinite(bounds.upper())
                  || isEmpty(row, bounds.upper(), Double.POSITIVE_INFINITY))
              && (Double.isInfinite(bounds.lower())
                  || isEmpty(row, Double.NEGATIVE_INFINITY, bounds.lower()));
      release(row);
      return redundant;
    }

    private boolean isEmpty(int row, double min, double max) {
      lower[row] = min;
      upper[row] = max;
      return solver.solve(
              lower, upper, new double[dimension], new double[lower.length], () -> ++iterations > 0)
          == ActiveSetSolver.Result.INFEASIBLE;
    }
  }
}
