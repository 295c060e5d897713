package org.satmpc.planner;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.constraint.AmpleTerminalSet;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.solver.BackEnd;

/**
 * The controller's one QP, for the parameters p = (χ₀, e) and the tube's age:
 *
 * <pre>minimise ½‖y‖²  subject to  lower(age) ≤ Gy + Fp ≤ upper(age),</pre>
 *
 * with its rows hard or soft. Where terminal rows are many it leaves them out, and a second QP has
 * them for the plans that break one. It is immutable, and shared by all controllers of one tuning.
 */
public final class ParametricQp {
  final Dynamics dynamics;
  final RowLayout layout;
  final double[] excursion;
  final HardRows later;

  /** The rows for a step with no last input: {@link #later} itself unless moves have a weight. */
  final HardRows first;

  /** Null if this QP has its terminal rows itself. */
  final @Nullable Whole whole;

  /** Of two QPs only one has soft rows: that with the terminal rows, unless the plant is large. */
  private final @Nullable SoftRows soft;

  /**
   * The layout's rows and, if a screen must see the plan's end, rows with no bounds that give it.
   */
  final int rowCount;

  /** The rows that no input can reach yet. */
  final boolean[] facts;

  /** For each active row, the one to guess at the next step; negative for none. */
  final int[] nextGuess;

  final Reachability reachability;
  final SteadyStates steady;
  private final QpSolverProvider provider;
  private @Nullable ParametricQp previewed;

  record Whole(ParametricQp qp, TerminalScreen screen) {}

  /** G and F, with a source of solvers for G. */
  record HardRows(Condensation form, Supplier<BackEnd> solvers) {}

  /** Builds the QP, and the one with all terminal rows if it leaves them out. */
  public static ParametricQp of(
      Dynamics dynamics,
      TightenedConstraints constraints,
      SteadyStates steady,
      int horizon,
      QpSolverProvider provider) {
    Regulator regulator = dynamics.regulator();
    int stages = horizon + dynamics.delay();
    boolean large = AmpleTerminalSet.suits(regulator, constraints);
    RowLayout all =
        new RowLayout(
            constraints,
            large
                ? AmpleTerminalSet.of(regulator, constraints, steady, stages)
                : TerminalSet.of(regulator, constraints, steady, stages),
            horizon,
            stages);
    ParametricQp whole =
        new ParametricQp(
            dynamics,
            all,
            steady,
            provider,
            /* followsTrajectory= */ false,
            /* softened= */ !large,
            null);
    // Where terminal rows are many, it pays to leave them out until one is broken.
    boolean screens =
        large || (BackEnd.isBuiltIn(provider) && all.terminal.size() > all.terminalStart);
    if (!screens) {
      return whole;
    }
    return new ParametricQp(
        dynamics,
        new RowLayout(constraints, List.of(), horizon, stages),
        steady,
        provider,
        /* followsTrajectory= */ false,
        /* softened= */ large,
        new Whole(whole, new TerminalScreen(all, steady, regulator.excursion())));
  }

  private ParametricQp(
      Dynamics dynamics,
      RowLayout layout,
      SteadyStates steady,
      QpSolverProvider provider,
      boolean followsTrajectory,
      boolean softened,
      @Nullable Whole whole) {
    this.whole = whole;
    this.dynamics = dynamics;
    this.layout = layout;
    this.steady = steady;
    this.provider = provider;
    Regulator regulator = dynamics.regulator();
    excursion = regulator.excursion();
    reachability = new Reachability(layout, dynamics, dynamics.plant());
    QpSize.require(layout.rows, dynamics.inputs(), layout.horizon);
    rowCount = layout.rows + (whole == null ? 0 : regulator.size() + dynamics.inputs());
    double[][] rows = new double[rowCount][];
    Condensation form =
        new Condensation(dynamics, steady, layout, regulator.later(), followsTrajectory, rows);
    facts = new boolean[rowCount];
    for (int row = 0; row < layout.steadyStart; row++) {
      facts[row] = Vec.maxAbs(rows[row]) == 0;
    }
    nextGuess =
        IntStream.range(0, rowCount)
            .map(layout::stepLater)
            .map(row -> row >= 0 && facts[row] ? -1 : row)
            .toArray();
    soft =
        softened
            ? new SoftRows(
                layout, rows, form.offsetWeight, Stability.isStable(dynamics.plant().a()))
            : null;
    later = new HardRows(form, BackEnd.prepare(provider, rows));
    first = regulator.size() > dynamics.states() && !followsTrajectory ? firstRows() : later;
  }

  /**
   * Returns the twin that follows a trajectory, with the same rows. It is built when first asked
   * for.
   */
  synchronized ParametricQp previewed() {
    previewed =
        previewed != null
            ? previewed
            : whole != null
                ? whole.qp.previewed()
                : new ParametricQp(dynamics, layout, steady, provider, true, true, null);
    return previewed;
  }

  boolean isSoftened() {
    return soft != null;
  }

  SoftRows soft() {
    return Objects.requireNonNull(soft);
  }

  public int stages() {
    return layout.stages;
  }

  private HardRows firstRows() {
    double[][] rows = new double[rowCount][];
    Condensation form =
        new Condensation(dynamics, steady, layout, dynamics.regulator().first(), false, rows);
    return new HardRows(form, BackEnd.prepare(provider, rows));
  }
}
