package org.satmpc.plant;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;

/**
 * A plant with its memory made state, in the user's units:
 *
 * <pre>p⁺ = Ap + Bu + E·loads + offset,    y = Cp + F·loads + outputOffset.</pre>
 *
 * The blocks of p are the plant's own state x, and then a line of past values for each input that
 * needs one. The loads are the unmeasured disturbances d.
 *
 * @param lineStart where each input's line starts in p, with its last value; and then the size of p
 */
public record StateSpace(
    int plantStates,
    int[] lineStart,
    int unmeasured,
    Mat a,
    Mat b,
    Mat e,
    double[] offset,
    Mat c,
    Mat f,
    double[] outputOffset) {
  public static StateSpace of(Plant plant) {
    int n = plant.states();
    int m = plant.inputs();
    Mat through = Mat.of(plant.d());
    int[] starts = new int[m + 1];
    starts[0] = n;
    for (int i = 0; i < m; i++) {
      starts[i + 1] = starts[i] + (through.t().rowNorms()[i] > 0 ? 1 : 0);
    }
    int size = starts[m];
    Mat a = Mat.zeros(size, size);
    a.setBlock(0, 0, Mat.of(plant.a()));
    Mat b = Mat.of(plant.b()).above(Mat.zeros(size - n, m));
    Mat c = Mat.of(plant.c()).beside(Mat.zeros(plant.outputs(), size - n));
    for (int i = 0; i < m; i++) {
      if (starts[i + 1] > starts[i]) {
        b.set(starts[i], i, 1);
        c.setBlock(0, starts[i], through.block(0, i, through.rows(), 1));
      }
    }
    Mat e = plant.unmeasured().map(d -> Mat.of(d.b())).orElse(Mat.zeros(n, 0));
    Mat f = plant.unmeasured().map(d -> Mat.of(d.c())).orElse(Mat.zeros(plant.outputs(), 0));
    return new StateSpace(
        n,
        starts,
        e.cols(),
        a,
        b,
        e.above(Mat.zeros(size - n, e.cols())),
        Arrays.copyOf(plant.offset(), size),
        c,
        f,
        plant.outputOffset());
  }

  /** Returns the length of p. */
  public int size() {
    return a.rows();
  }

  public int inputs() {
    return b.cols();
  }

  public int loads() {
    return e.cols();
  }

  /** Fills the lines of p as if an input had been applied for a long time. */
  public void hold(double[] input, double[] p) {
    for (int i = 0; i < input.length; i++) {
      Arrays.fill(p, lineStart[i], lineStart[i + 1], input[i]);
    }
  }

  /** Returns a limit as one on p and the loads. */
  public LimitRow rowOf(StateLimit limit) {
    int output = limit.output().orElse(-1);
    return output < 0
        ? new LimitRow(limit, Arrays.copyOf(limit.row(), size()), new double[loads()], 0)
        : new LimitRow(limit, c.row(output), f.row(output), outputOffset[output]);
  }

  /** Returns the map from (u, loads, 1) to the steady p. Empty if there is no single one. */
  public Optional<Mat> restMap() {
    Mat map = a.times(-1).plusIdentity(1).solve(b.beside(e).beside(Mat.column(offset)));
    boolean regular = map.isFinite() && !Eigenmode.hasIntegrator(a);
    return regular ? Optional.of(map) : Optional.empty();
  }

  /** Returns how many past steps the longest line holds. */
  public int longestLine() {
    return IntStream.range(1, lineStart.length)
        .map(i -> lineStart[i] - lineStart[i - 1])
        .max()
        .orElse(0);
  }
}
