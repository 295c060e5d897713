package org.satmpc.planner;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.solver.GuardedSolver;

/**
 * The controller's one QP, for the parameters p = (χ₀, e) and the tube's age:
 *
 * <pre>minimise ½‖y‖²  subject to  lower(age) ≤ Gy + Fp ≤ upper(age),</pre>
 *
 * with its rows hard or soft. It is immutable, and shared by all controllers of one tuning.
 */
public final class ParametricQp {
  final Dynamics dynamics;
  final RowLayout layout;
  final double[] swing;
  final HardRows later;

  /** The rows for a step with no last input: {@link #later} itself unless moves have a weight. */
  final HardRows first;

  final SoftRows soft;

  /** The rows that no input can reach yet. */
  final int[] facts;

  final Reachability reachability;
  final SteadyStates steady;
  private final QpSolverProvider provider;
  private @Nullable ParametricQp previewed;

  /** G and F, with a source of solvers for G. */
  record HardRows(Condensation form, Supplier<QpSolver> solvers) {}

  public ParametricQp(
      Dynamics dynamics,
      TightenedConstraints constraints,
      SteadyStates steady,
      int horizon,
      QpSolverProvider provider) {
    this(
        dynamics,
        new RowLayout(
            constraints,
            TerminalSet.of(dynamics.regulator(), constraints, steady, horizon + dynamics.delay()),
            horizon,
            horizon + dynamics.delay()),
        steady,
        provider,
        false);
  }

  private ParametricQp(
      Dynamics dynamics,
      RowLayout layout,
      SteadyStates steady,
      QpSolverProvider provider,
      boolean followsCourse) {
    this.dynamics = dynamics;
    this.layout = layout;
    this.steady = steady;
    this.provider = provider;
    Regulator regulator = dynamics.regulator();
    swing = regulator.swing();
    reachability = new Reachability(layout, dynamics, dynamics.plant());
    QpSize.require(layout.rows, dynamics.inputs(), layout.horizon);
    double[][] rows = new double[layout.rows][];
    Condensation form =
        new Condensation(dynamics, steady, layout, regulator.later(), followsCourse, rows);
    facts =
        IntStream.range(0, layout.steadyStart).filter(row -> Vec.maxAbs(rows[row]) == 0).toArray();
    soft = new SoftRows(layout, rows, form.offsetWeight, Stability.isStable(dynamics.plant().a()));
    later = new HardRows(form, GuardedSolver.prepare(provider, rows));
    first = regulator.size() > dynamics.states() && !followsCourse ? firstRows() : later;
  }

  /**
   * Returns the twin that follows a course, with the same rows. It is built when first asked for.
   */
  synchronized ParametricQp previewed() {
    previewed =
        previewed != null ? previewed : new ParametricQp(dynamics, layout, steady, provider, true);
    return previewed;
  }

  public int stages() {
    return layout.stages;
  }

  private HardRows firstRows() {
    double[][] rows = new double[layout.rows][];
    Condensation form =
        new Condensation(dynamics, steady, layout, dynamics.regulator().first(), false, rows);
    return new HardRows(form, GuardedSolver.prepare(provider, rows));
  }
}
