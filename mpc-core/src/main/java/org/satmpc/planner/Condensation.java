package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;

/**
 * The MPC problem on a {@link Grid} as a least-distance QP. The mean inputs are written around the
 * LQR,
 *
 * <pre>ūᵢ = K_f χᵢ + cᵢ,</pre>
 *
 * and the slopes of the tail around their own best law. That turns the cost into a constant plus
 * Σ‖cᵢ‖²_S, which stays well conditioned on unstable plants and long horizons. The variables y are
 * the cᵢ, whitened, so y = 0 is the LQR. The rows are Gy + Fp, for the parameters p = (χ₀, e).
 * Since z = x̄ − Φⁱe and v = ū − KΦⁱe, the error enters F alone. It is immutable.
 */
final class Condensation {
  private static final double ROUNDING = 1e-13;

  final Dynamics dynamics;
  final RowLayout layout;
  final List<Block> tail;
  final int variables;

  /** The law of each single step. */
  final Law law;

  /** The columns of F, for rows on v and z. */
  final double[][] onNominal;

  /** The same for rows on ū and z. */
  final double[][] onMean;

  /** For each parameter, the size up to which it moves no row by more than rounding. */
  final double[] negligible;

  /** The rows that no input can reach. */
  final boolean[] fixed;

  /** Condenses, and fills the rows of G. */
  Condensation(Dynamics dynamics, RowLayout layout, List<Block> tail, double[][] rows) {
    this.dynamics = dynamics;
    this.layout = layout;
    this.tail = tail;
    variables = dynamics.inputs() * layout.grid.stages();
    Regulator.Stage lqr = dynamics.regulator().later();
    law = new Law(lqr.gain().toArray(), dynamics.unwhiten(lqr.curvature()).toArray());
    int size = dynamics.regulator().size();
    onNominal = new double[size + dynamics.states()][layout.rows];
    rollOutMean(rows);
    rollOutError();
    // A zone is a cost, and so about the mean.
    IntStream.range(0, layout.rows)
        .filter(layout::isZone)
        .forEach(
            row -> IntStream.range(size, onNominal.length).forEach(p -> onNominal[p][row] = 0));
    onMean = new double[onNominal.length][];
    Arrays.setAll(
        onMean,
        p ->
            p < size
                ? onNominal[p]
                : Vec.of(layout.rows, row -> layout.isOnState(row) ? onNominal[p][row] : 0));
    negligible = Vec.of(onNominal.length, p -> ROUNDING / Vec.maxAbs(onNominal[p]));
    fixed = new boolean[layout.rows];
    for (int row = 0; row < fixed.length; row++) {
      fixed[row] = Vec.maxAbs(rows[row]) == 0;
    }
  }

  /** Returns the law of any stage. */
  Law lawOf(int stage) {
    int block = stage - layout.grid.steps();
    return block >= 0 && block < tail.size() ? tail.get(block).law() : law;
  }

  /** Runs the mean forward as a map from (χ₀, y). */
  private void rollOutMean(double[][] rows) {
    Regulator regulator = dynamics.regulator();
    int size = regulator.size();
    Mat state = Mat.identity(size).beside(Mat.zeros(size, variables));
    Mat input = Mat.zeros(dynamics.inputs(), state.cols());
    int row = 0;
    for (int stage = 0; stage < layout.grid.steps(); stage++) {
      input = decision(stage, state);
      state = regulator.a().times(state).plus(regulator.b().times(input));
      row = storeMean(layout.constraints.values(input, state), row, rows);
    }
    state = state.block(0, 0, dynamics.states(), state.cols()).above(input);
    for (int j = 0; j < tail.size(); j++) {
      Mat both = state.above(decision(layout.grid.steps() + j, state));
      row = storeMean(tail.get(j).rows().times(both), row, rows);
      state = tail.get(j).next().times(both);
    }
  }

  private Mat decision(int stage, Mat state) {
    Mat free = Mat.zeros(dynamics.inputs(), state.cols());
    free.setBlock(
        0, state.cols() - variables + stage * dynamics.inputs(), Mat.of(lawOf(stage).unwhiten()));
    return Mat.of(lawOf(stage).gain()).times(state).plus(free);
  }

  private int storeMean(Mat values, int firstRow, double[][] rows) {
    int size = values.cols() - variables;
    Mat flushed = flushed(values);
    for (int i = 0; i < values.rows(); i++) {
      rows[firstRow + i] = Arrays.copyOfRange(flushed.row(i), size, values.cols());
    }
    return store(values.block(0, 0, values.rows(), size), 0, firstRow);
  }

  /** Runs the error and its last feedback forward as a map from −e. */
  private void rollOutError() {
    int n = dynamics.states();
    int m = dynamics.inputs();
    Mat piece =
        Mat.of(dynamics.errorStep())
            .above(Mat.of(dynamics.errorGain()))
            .beside(Mat.zeros(n + m, m));
    Mat error = Mat.identity(n).times(-1).above(Mat.zeros(m, n));
    for (int stage = 0, row = 0, stride = 1; stage < layout.grid.stages(); stage++) {
      int length = layout.grid.length(stage);
      if (stride * Grid.samples(length) < length) {
        piece = flushed(piece.times(piece));
        stride *= 2;
      }
      row =
          store(Block.rowsOf(layout.constraints, error, piece, length), onNominal.length - n, row);
      for (int i = 0; i < Grid.samples(length); i++) {
        error = flushed(piece.times(error));
      }
    }
  }

  /** Writes some rows into the columns of F, and returns the row after them. */
  private int store(Mat values, int firstColumn, int firstRow) {
    Mat flushed = flushed(values);
    for (int p = 0; p < values.cols(); p++) {
      for (int i = 0; i < values.rows(); i++) {
        onNominal[firstColumn + p][firstRow + i] = flushed.get(i, p);
      }
    }
    return firstRow + values.rows();
  }

  /** Zeroes responses that have decayed to nothing, since subnormal numbers are slow. */
  private static Mat flushed(Mat values) {
    return values.map(x -> Math.abs(x) < 1e-60 ? 0 : x);
  }
}
