package org.satmpc.engine;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.satmpc.linalg.Mat;
import org.satmpc.plant.Regulator;
import org.satmpc.qp.QpSolver;

/**
 * The MPC problem as a least-distance QP. The inputs in the cost are written around the LQR,
 *
 * <pre>ūᵢ = v_s + K_f(ξᵢ − ξ_s) + cᵢ,</pre>
 *
 * which turns the cost into ‖ξ₀ − ξ_s‖²_P + ‖θ‖²_T + Σ‖cᵢ‖²_S. So the Hessian is block diagonal,
 * and stays well conditioned on unstable plants and long horizons. The variables y are θ and each
 * cᵢ, measured from their optimum without limits and whitened; y = 0 is the LQR. The rows are Gy +
 * Fp, for the parameters p = (ξ₀, e).
 */
final class ParametricQp {
  /** How much more the offset of the steady state from the target costs than the way there. */
  private static final double OFFSET_WEIGHT = 1000;

  final int variables;
  final Supplier<QpSolver> solvers;

  /** The columns of F. */
  final double[][] free;

  /** θ = thetaFromState·ξ₀ + thetaFromY·y. */
  final double[][] thetaFromState;

  final double[][] thetaFromY;
  final Law first;
  final Law later;

  /** The largest offset weight, in the units in which the cost is ½‖y‖². */
  final double offsetWeight;

  /** ū = v_s + gain·(ξ − ξ_s) + unwhiten·yᵢ. */
  record Law(double[][] gain, double[][] unwhiten) {}

  /** Condenses with a given first stage, and hands G to a function that prepares its solvers. */
  ParametricQp(
      Model model,
      RowLayout layout,
      Regulator.Stage firstStage,
      Function<double[][], Supplier<QpSolver>> prepare) {
    Regulator.Stage laterStage = model.regulator.later();
    double costUnit = laterStage.curvature().maxAbs();
    Mat steady = model.steadyAugmented();
    Mat offset =
        steady
            .around(laterStage.cost())
            .plus(model.steadyInput().around(laterStage.curvature()))
            .times(OFFSET_WEIGHT);
    Mat thetaWhite = unwhiten(steady.around(firstStage.cost()).plus(offset), costUnit);
    variables = model.m * (layout.horizon + 1);
    offsetWeight = offset.maxAbs() / costUnit;
    thetaFromY = thetaWhite.toArray();
    thetaFromState =
        thetaWhite.outer().times(steady.t()).times(firstStage.cost()).times(1 / costUnit).toArray();
    first =
        new Law(firstStage.gain().toArray(), unwhiten(firstStage.curvature(), costUnit).toArray());
    later =
        new Law(laterStage.gain().toArray(), unwhiten(laterStage.curvature(), costUnit).toArray());
    free = new double[model.regulator.size() + model.n][layout.rows];
    solvers = prepare.apply(rollOut(model, layout));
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

  /** Runs the plan forward as maps from (p, y), fills F and returns G. */
  private double[][] rollOut(Model model, RowLayout layout) {
    int size = model.regulator.size();
    int columns = free.length + variables;
    Mat theta =
        placed(Mat.of(thetaFromState), 0, columns)
            .plus(placed(Mat.of(thetaFromY), free.length, columns));
    Mat steadyState = model.steadyAugmented().times(theta);
    Mat steadyInput = model.steadyInput().times(theta);

    Mat state = placed(Mat.identity(size), 0, columns);
    Mat error = Mat.identity(model.n);
    Mat nominal = state;
    double[][] rows = new double[layout.rows][];
    for (int stage = 0; stage < layout.horizon; stage++) {
      Law law = stage == 0 ? first : later;
      Mat input =
          steadyInput
              .plus(Mat.of(law.gain()).times(state.minus(steadyState)))
              .plus(placed(Mat.of(law.unwhiten()), free.length + (stage + 1) * model.m, columns));
      Mat nominalInput = input.minus(placed(model.errorGain.times(error), size, columns));
      state = model.regulator.a().times(state).plus(model.regulator.b().times(input));
      error = model.errorStep.times(error);
      nominal =
          state
              .block(0, 0, model.n, columns)
              .minus(placed(error, size, columns))
              .above(nominalInput);
      store(model.outputs(nominalInput, nominal), stage * layout.width, rows);
    }
    Mat end = nominal.block(0, 0, size, columns).minus(steadyState).above(theta);
    store(
        Mat.ofRows(layout.terminal.stream().map(TerminalSet.Row::coefficients).toList(), end.rows())
            .times(end),
        layout.terminalStart,
        rows);
    store(model.steady.rows.times(theta), layout.steadyStart, rows);
    return rows;
  }

  private static Mat placed(Mat block, int column, int columns) {
    Mat wide = Mat.zeros(block.rows(), columns);
    wide.setBlock(0, column, block);
    return wide;
  }

  private void store(Mat outputs, int firstRow, double[][] rows) {
    // Responses that have decayed to nothing are zeroed, since subnormal numbers are slow.
    Mat flushed = outputs.map(x -> Math.abs(x) < 1e-60 ? 0 : x);
    for (int i = 0; i < flushed.rows(); i++) {
      double[] row = flushed.row(i);
      for (int p = 0; p < free.length; p++) {
        free[p][firstRow + i] = row[p];
      }
      rows[firstRow + i] = Arrays.copyOfRange(row, free.length, row.length);
    }
  }
}
