package org.satmpc.planner;

import java.util.function.Supplier;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.constraint.TightenedConstraints;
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

  /** G and F, with a source of solvers for G. */
  record HardRows(Condensation form, Supplier<QpSolver> solvers) {}

  public ParametricQp(
      Dynamics dynamics,
      TightenedConstraints constraints,
      SteadyStates steady,
      int horizon,
      QpSolverProvider provider) {
    this.dynamics = dynamics;
    Regulator regulator = dynamics.regulator();
    swing = regulator.swing();
    layout =
        new RowLayout(
            constraints, TerminalSet.of(regulator, constraints, steady, horizon), horizon);
    QpSize.require(layout.rows, dynamics.inputs(), horizon);
    double[][] rows = new double[layout.rows][];
    Condensation form = new Condensation(dynamics, steady, layout, regulator.later(), rows);
    soft = new SoftRows(layout, rows, form.offsetWeight);
    later = new HardRows(form, GuardedSolver.prepare(provider, rows));
    first = regulator.size() > dynamics.states() ? firstRows(steady, provider) : later;
  }

  private HardRows firstRows(SteadyStates steady, QpSolverProvider provider) {
    double[][] rows = new double[layout.rows][];
    Condensation form =
        new Condensation(dynamics, steady, layout, dynamics.regulator().first(), rows);
    return new HardRows(form, GuardedSolver.prepare(provider, rows));
  }
}
