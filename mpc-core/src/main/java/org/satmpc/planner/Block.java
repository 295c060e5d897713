package org.satmpc.planner;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Mat;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;

/**
 * One stage of a plan's tail. It starts from ξ, the state followed by the last input, and the input
 * then changes by the same slope s at each of its steps.
 *
 * @param next maps (ξ, s) to the ξ at its end
 * @param rows maps (ξ, s) to its rows, in the order of {@link RowLayout}
 * @param law gives the slope that is best with no limits, and whitens any other
 */
record Block(Mat next, Mat rows, Law law) {
  /**
   * From four even samples of a cubic to its two inner Bézier points. The curve lies between its
   * Bézier points, so rows on those keep a limit between the samples too.
   */
  private static final double[][] BEZIER = {
    {-5 / 6.0, 3, -1.5, 1 / 3.0}, {1 / 3.0, -1.5, 3, -5 / 6.0}
  };

  /** Some steps of a linear system, with the quadratic cost that they add up to. */
  private record Span(int length, Mat step, Mat cost) {
    Span then(Span later) {
      return new Span(
          length + later.length, later.step.times(step), cost.plus(step.around(later.cost)));
    }
  }

  /** Builds a tail, by the Riccati recursion from the LQR's cost at its end. */
  static List<Block> tailOf(Dynamics dynamics, TightenedConstraints constraints, int[] lengths) {
    int size = dynamics.states() + dynamics.inputs();
    int whole = size + dynamics.inputs();
    Span[] spans = new Span[lengths.length];
    Mat[] rows = new Mat[lengths.length];
    Span piece = oneStep(dynamics);
    for (int j = 0; j < lengths.length; j++) {
      int samples = Grid.samples(lengths[j]);
      piece = piece.length * samples < lengths[j] ? piece.then(piece) : piece;
      spans[j] = piece;
      for (int i = 1; i < samples; i++) {
        spans[j] = spans[j].then(piece);
      }
      rows[j] = rowsOf(constraints, Mat.identity(whole), piece.step, lengths[j]);
    }
    Deque<Block> tail = new ArrayDeque<>();
    Mat toGo = Mat.zeros(size, size);
    toGo.setBlock(0, 0, dynamics.regulator().later().cost());
    for (int j = lengths.length - 1; j >= 0; j--) {
      Mat next = spans[j].step.block(0, 0, size, whole);
      Mat total = spans[j].cost.plus(next.around(toGo));
      Mat unwhiten = dynamics.unwhiten(total.block(size, size, whole - size, whole - size));
      Mat gain =
          unwhiten
              .outer()
              .times(total.block(size, 0, whole - size, size))
              .times(-1 / dynamics.costUnit());
      toGo = Mat.identity(size).above(gain).around(total);
      tail.addFirst(new Block(next, rows[j], new Law(gain.toArray(), unwhiten.toArray())));
    }
    return List.copyOf(tail);
  }

  /** Returns a step of (x, u₋, s), under u = u₋ + s. */
  private static Span oneStep(Dynamics dynamics) {
    int n = dynamics.states();
    int m = dynamics.inputs();
    Regulator regulator = dynamics.regulator();
    Mat all = Mat.identity(n + 2 * m);
    Mat state = all.block(0, 0, n, all.cols());
    Mat slope = all.block(n + m, 0, m, all.cols());
    Mat input = all.block(n, 0, m, all.cols()).plus(slope);
    ScaledPlant plant = dynamics.plant();
    return new Span(
        1,
        plant.a().times(state).plus(plant.b().times(input)).above(input).above(slope),
        state
            .around(regulator.q().block(0, 0, n, n))
            .plus(input.around(regulator.r()))
            .plus(slope.around(regulator.move())));
  }

  /**
   * Returns a block's rows for a linear system whose state begins with (x, u₋).
   *
   * @param start maps the columns to that state at the block's start
   * @param piece takes the state from one sample to the next
   */
  static Mat rowsOf(TightenedConstraints constraints, Mat start, Mat piece, int length) {
    Mat all = constraints.rows();
    int samples = Grid.samples(length);
    Mat[] values = new Mat[samples + 1];
    Mat state = start;
    for (int i = 0; i <= samples; i++) {
      state = i == 0 ? state : piece.times(state);
      values[i] = all.times(state.block(0, 0, all.cols(), state.cols()));
    }
    Mat rows = values[samples];
    for (int i = samples - 1; i > 0; i--) {
      Mat inner = length == samples ? values[i] : combined(BEZIER[i - 1], values);
      rows =
          inner
              .block(constraints.hard(), 0, all.rows() - constraints.hard(), inner.cols())
              .above(rows);
    }
    return rows;
  }

  private static Mat combined(double[] weights, Mat[] values) {
    Mat sum = values[0].times(weights[0]);
    for (int i = 1; i < weights.length; i++) {
      sum = sum.plus(weights[i], values[i]);
    }
    return sum;
  }
}
