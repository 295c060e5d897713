package org.satmpc.planner;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.constraint.TerminalSet;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;

/**
 * The MPC problem as a least-distance QP. The inputs in the cost are written around the LQR,
 *
 * <pre>ūᵢ = v_s + K_f(χᵢ − χ_s) + cᵢ,</pre>
 *
 * which turns the cost into ‖χ₀ − χ_s‖²_P + ‖θ‖²_T + Σ‖cᵢ‖²_S. So the Hessian is block diagonal,
 * and stays well conditioned on unstable plants and long horizons. The variables y are θ and each
 * cᵢ, measured from their optimum without limits and whitened; y = 0 is the LQR. The rows are Gy +
 * Fp, for the parameters p = (χ₀, e).
 *
 * <p>A form that follows a trajectory writes them around the origin, ūᵢ = K_fχᵢ + cᵢ, to which
 * {@link Feedforward} adds. Its steady state only shows that the plan can go on, and costs little,
 * so that a demand at the end of the horizon does not pull on the whole plan.
 */
final class Condensation {
  /** How much more the offset of the steady state from the target costs than the way there. */
  private static final double OFFSET_WEIGHT = 1000;

  /** The same under a trajectory. */
  private static final double COURSE_WEIGHT = 0.01;

  private static final double ROUNDING = 1e-13;
  private static final int CHUNK = 1000;

  final int variables;
  final boolean followsTrajectory;

  /** The columns of F. */
  final double[][] free;

  /** For each parameter, the size up to which it moves no row by more than rounding. */
  final double[] negligible;

  /** θ = thetaFromState·χ₀ + thetaFromY·y. */
  final double[][] thetaFromState;

  final double[][] thetaFromY;

  final Law first;
  final Law later;

  /** The largest offset weight, in the units in which the cost is ½‖y‖². */
  final double offsetWeight;

  /** ū = v_s + gain·(χ − χ_s) + unwhiten·yᵢ. */
  record Law(double[][] gain, double[][] unwhiten) {}

  /**
   * Condenses with a given first stage, and fills the rows of G. Any rows beyond the layout's give
   * the plan's end, (δ, θ).
   */
  Condensation(
      Dynamics dynamics,
      SteadyStates steadyStates,
      RowLayout layout,
      Regulator.Stage firstStage,
      boolean followsTrajectory,
      double[][] rows) {
    this.followsTrajectory = followsTrajectory;
    Regulator.Stage laterStage = dynamics.regulator().later();
    double costUnit = laterStage.curvature().maxAbs();
    Mat steady = steadyStates.stateMap(dynamics.regulator().size());
    Mat offset =
        steady
            .around(laterStage.cost())
            .plus(steadyStates.inputMap().around(laterStage.curvature()))
            .times(OFFSET_WEIGHT);
    Mat thetaWhite =
        unwhiten(
            followsTrajectory
                ? offset.times(COURSE_WEIGHT / OFFSET_WEIGHT)
                : steady.around(firstStage.cost()).plus(offset),
            costUnit);
    variables = dynamics.inputs() * (layout.horizon + 1);
    offsetWeight = offset.maxAbs() / costUnit;
    thetaFromY = thetaWhite.toArray();
    thetaFromState =
        thetaWhite
            .outer()
            .times(steady.t())
            .times(firstStage.cost())
            .times(followsTrajectory ? 0 : 1 / costUnit)
            .toArray();
    first =
        new Law(firstStage.gain().toArray(), unwhiten(firstStage.curvature(), costUnit).toArray());
    later =
        new Law(laterStage.gain().toArray(), unwhiten(laterStage.curvature(), costUnit).toArray());
    free = new double[dynamics.regulator().size() + dynamics.states()][rows.length];
    rollOut(dynamics, steadyStates, layout, rows);
    negligible = Vec.of(free.length, i -> ROUNDING / Vec.maxAbs(free[i]));
  }

  /** Returns M with MᵀHM = unit·I. A Hessian that rounding has made singular gets a tiny floor. */
  private static Mat unwhiten(Mat hessian, double unit) {
    Mat scaled = hessian.times(1 / unit);
    return scaled
        .cholesky()
        .or(() -> scaled.plusIdentity(1e-10 * scaled.maxAbs()).cholesky())
        .orElseThrow()
        .inverse();
  }

  /** Runs the plan forward as maps from (p, y), and fills F and G. */
  private void rollOut(Dynamics dynamics, SteadyStates steady, RowLayout layout, double[][] rows) {
    int size = dynamics.regulator().size();
    int columns = free.length + variables;
    Mat theta =
        placed(Mat.of(thetaFromState), 0, columns)
            .plus(placed(Mat.of(thetaFromY), free.length, columns));
    Mat steadyState = steady.stateMap(size).times(theta);
    Mat steadyInput = steady.inputMap().times(theta);

    Mat state = placed(Mat.identity(size), 0, columns);
    Mat error = Mat.identity(dynamics.states());
    Mat nominal = state;

    for (int stage = 0; stage < layout.horizon; stage++) {
      Law law = stage == 0 ? first : later;
      Mat input =
          (followsTrajectory
                  ? Mat.of(law.gain()).times(state)
                  : steadyInput.plus(Mat.of(law.gain()).times(state.minus(steadyState))))
              .plus(
                  placed(
                      Mat.of(law.unwhiten()),
                      free.length + (stage + 1) * dynamics.inputs(),
                      columns));
      Mat nominalInput =
          input.minus(placed(Mat.of(dynamics.errorGain()).times(error), size, columns));
      state = dynamics.regulator().a().times(state).plus(dynamics.regulator().b().times(input));
      error = Mat.of(dynamics.errorStep()).times(error);
      nominal =
          state
              .block(0, 0, dynamics.states(), columns)
              .minus(placed(error, size, columns))
              .above(nominalInput);
      store(layout.constraints.values(nominalInput, nominal), stage * layout.width, rows);
    }
    nominal = nominal.block(0, 0, size, columns);
    for (int stage = layout.horizon; stage < layout.stages; stage++) {
      Mat input = steadyInput.plus(Mat.of(later.gain()).times(nominal.minus(steadyState)));
      nominal = dynamics.regulator().a().times(nominal).plus(dynamics.regulator().b().times(input));
      store(layout.constraints.values(input, nominal), stage * layout.width, rows);
    }
    Mat end = nominal.minus(steadyState).above(theta);
    if (rows.length > layout.rows) {
      store(end, layout.rows, rows);
    }
    double[] sizes = end.block(0, free.length, end.rows(), variables).rowNorms();
    for (int start = 0; start < layout.terminal.size(); start += CHUNK) {
      int from = layout.terminalStart + start;
      Mat terminal =
          Mat.ofRows(
              layout.terminal.stream()
                  .skip(start)
                  .limit(CHUNK)
                  .map(TerminalSet.Row::coefficients)
                  .toList(),
              end.rows());
      store(terminal.times(end), from, rows);
      // On a path with a long dead time, all that θ seems to do to a terminal row is rounding.
      double[] terms = terminal.map(Math::abs).times(sizes);
      IntStream.range(0, terms.length)
          .filter(i -> Vec.norm(rows[from + i]) < 1e-13 * terms[i])
          .forEach(i -> Arrays.fill(rows[from + i], 0));
    }
    store(steady.rows().times(theta), layout.steadyStart, rows);
  }

  private static Mat placed(Mat block, int column, int columns) {
    Mat wide = Mat.zeros(block.rows(), columns);
    wide.setBlock(0, column, block);
    return wide;
  }

  private void store(Mat values, int firstRow, double[][] rows) {
    // Responses that have decayed to nothing are zeroed, since subnormal numbers are slow.
    Mat flushed = values.map(x -> Math.abs(x) < 1e-60 ? 0 : x);
    for (int i = 0; i < flushed.rows(); i++) {
      double[] row = flushed.row(i);
      for (int p = 0; p < free.length; p++) {
        free[p][firstRow + i] = row[p];
      }
      rows[firstRow + i] = Arrays.copyOfRange(row, free.length, row.length);
    }
  }
}
