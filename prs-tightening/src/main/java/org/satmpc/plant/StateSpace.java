package org.satmpc.plant;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;
import org.satmpc.model.Tap;

/**
 * A plant with its memory made state, in the user's units:
 *
 * <pre>p⁺ = Ap + Bu + E·loads + offset,    y = Cp + F·loads + outputOffset.</pre>
 *
 * The blocks of p are the plant's own state x, and then a line of past values for each input and
 * measured disturbance that needs one. The loads are the unmeasured disturbances, and then the
 * measured ones less their operating values.
 *
 * @param lineStart where each signal's line starts in p, with its last value; and then the size of
 *     p
 * @param shortestDelay the whole steps before any input acts
 */
public record StateSpace(
    int plantStates,
    int[] lineStart,
    int unmeasured,
    int shortestDelay,
    Mat a,
    Mat b,
    Mat e,
    double[] offset,
    Mat c,
    Mat f,
    double[] outputOffset) {
  /**
   * Keeps the last two values of each input that has a rate limit, so that its change is a row of
   * p.
   */
  public static StateSpace of(Plant plant, Limits limits) {
    int n = plant.states();
    int m = plant.inputs();
    List<Tap> taps = plant.taps();
    int[] starts = lineStarts(plant, taps, InputRange.rated(limits));
    int signals = starts.length - 1;
    int size = starts[signals];
    Mat a = Mat.zeros(size, size);
    a.setBlock(0, 0, Mat.of(plant.a()));
    Mat entry = Mat.zeros(size, signals);
    Mat c = Mat.of(plant.c()).beside(Mat.zeros(plant.outputs(), size - n));
    for (int signal = 0; signal < signals; signal++) {
      for (int place = starts[signal]; place < starts[signal + 1]; place++) {
        if (place == starts[signal]) {
          entry.set(place, signal, 1);
        } else {
          a.set(place, place - 1, 1);
        }
      }
    }
    for (Tap tap : taps) {
      int place = starts[tap.signal()] + tap.lag();
      addColumn(tap.state(), tap.lag() == 0 ? entry : a, tap.lag() == 0 ? tap.signal() : place - 1);
      addColumn(tap.output(), c, place);
    }
    Mat e = plant.unmeasured().map(d -> Mat.of(d.b())).orElse(Mat.zeros(n, 0));
    Mat f = plant.unmeasured().map(d -> Mat.of(d.c())).orElse(Mat.zeros(plant.outputs(), 0));
    return new StateSpace(
        n,
        starts,
        e.cols(),
        taps.stream().filter(tap -> tap.signal() < m).mapToInt(Tap::lag).min().orElse(0),
        a,
        entry.block(0, 0, size, m),
        e.above(Mat.zeros(size - n, e.cols())).beside(entry.block(0, m, size, signals - m)),
        Arrays.copyOf(plant.offset(), size),
        c,
        f.beside(Mat.zeros(f.rows(), signals - m)),
        plant.outputOffset());
  }

  private static int[] lineStarts(Plant plant, List<Tap> taps, int[] rated) {
    int[] starts = new int[plant.inputs() + plant.measuredNames().size() + 1];
    Arrays.stream(rated).forEach(input -> starts[input + 1] = 2);
    taps.forEach(
        tap ->
            starts[tap.signal() + 1] =
                Math.max(
                    starts[tap.signal() + 1], tap.lag() + (Vec.maxAbs(tap.output()) > 0 ? 1 : 0)));
    starts[0] = plant.states();
    Arrays.parallelPrefix(starts, Integer::sum);
    int size = starts[starts.length - 1];
    Checks.require(
        size <= Sizes.STATES,
        "With the past values that its dead times and rate limits need, the plant has "
            + size
            + " states; the limit is "
            + Sizes.STATES
            + ". Sample less often.");
    return starts;
  }

  private static void addColumn(double[] column, Mat matrix, int place) {
    IntStream.range(0, column.length)
        .filter(i -> column[i] != 0)
        .forEach(i -> matrix.add(i, place, column[i]));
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

  /** Does the same for the measured loads. */
  public void holdLoads(double[] loads, double[] p) {
    for (int load = unmeasured, line = inputs(); load < loads.length; load++, line++) {
      Arrays.fill(p, lineStart[line], lineStart[line + 1], loads[load]);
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
