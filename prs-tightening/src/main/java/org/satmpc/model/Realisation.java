package org.satmpc.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Exponential;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;

/**
 * A state-space form of a matrix of transfer functions: states for each path, and one line for each
 * signal.
 */
record Realisation(Mat a, Mat c, List<Tap> taps) {
  /** Samples the paths, or takes them as discrete if dt is 0. */
  static Plant of(Transfer[][] paths, List<String> measured, double dt) {
    int outputs =
        Checks.range("The number of rows of plant.transfer", paths.length, 1, Sizes.STATES);
    int signals = paths[0].length;
    Checks.require(
        Arrays.stream(paths).allMatch(row -> row.length == signals),
        "The rows of plant.transfer differ in length. Write 0 where there is no path.");
    Checks.require(
        signals > measured.size(),
        "A row of plant.transfer needs an entry for each input, and then for each measured"
            + " disturbance.");
    // A plant of pure gains gets one idle state.
    int n =
        Checks.range(
            "The sum of the orders in plant.transfer",
            Math.max(
                1, Arrays.stream(paths).flatMap(Arrays::stream).mapToInt(Transfer::order).sum()),
            1,
            Sizes.STATES);
    Realisation all = new Realisation(Mat.zeros(n, n), Mat.zeros(outputs, n), new ArrayList<>());
    for (int i = 0, first = 0; i < outputs; i++) {
      for (int j = 0; j < signals; first += paths[i][j++].order()) {
        all.add(paths[i][j], i, j, first, dt);
      }
    }
    Realisation least = all.without(true).without(false);
    int inputs = signals - measured.size();
    int states = least.a.rows();
    Plant bare =
        Plant.discrete(least.a.toArray(), new double[states][inputs])
            .withOutputs(least.c.toArray());
    return (measured.isEmpty()
            ? bare
            : bare.withMeasured(
                measured,
                new double[states][measured.size()],
                new double[outputs][measured.size()]))
        .withTaps(least.taps);
  }

  private void add(Transfer path, int output, int signal, int first, double dt) {
    String key = "plant.transfer, row " + (output + 1) + ", entry " + (signal + 1);
    int order = path.order();
    Mat form = path.observerForm();
    Mat own = form.block(0, 0, order, order);
    Mat column = form.block(0, order, order, 1);
    Hold hold = dt > 0 && order > 0 ? new Hold(own, column, dt) : Hold.NONE;
    Mat step = hold.dt() > 0 ? Exponential.of(own.times(dt)) : own;
    Checks.require(step.isFinite(), key + " overflows within one step.");
    a.setBlock(first, first, step);
    c.setBlock(output, first, form.block(order, 0, 1, order));
    double[] through = Vec.of(c.rows(), i -> i == output ? form.get(order, order) : 0);
    // An output sees the last input at the earliest, which is one step of a discrete delay.
    double delay = order == 0 && dt > 0 ? Math.floor(path.delay() / dt + 1e-11) : path.delay();
    boolean direct = dt == 0 && through[output] != 0;
    Checks.require(
        !direct || delay >= 1,
        key + " acts on its output within the same step. Give it a delay of 1 or more.");
    for (Tap tap :
        hold.delayed(
            signal,
            column,
            direct ? new double[c.rows()] : through,
            delay,
            "The delay of " + key)) {
      taps.add(
          new Tap(
              signal,
              tap.lag(),
              Vec.of(a.rows(), i -> i >= first && i < first + order ? tap.state()[i - first] : 0),
              tap.output()));
    }
    if (direct) {
      taps.add(new Tap(signal, (int) delay - 1, new double[a.rows()], through));
    }
  }

  /**
   * Paths that share an integrator give it twice. This drops the copies that no output sees, or
   * that no signal reaches.
   */
  private Realisation without(boolean unseen) {
    Map<List<Integer>, double[]> columns = new LinkedHashMap<>();
    taps.forEach(
        tap ->
            Vec.addScaled(
                1,
                tap.state(),
                columns.computeIfAbsent(
                    List.of(tap.signal(), tap.lag()), key -> new double[a.rows()])));
    Mat dynamics = unseen ? a.t() : a;
    Mat drive = unseen ? c : Mat.ofRows(List.copyOf(columns.values()), a.rows());
    Mat hidden =
        Stability.unreachable(
            dynamics,
            drive
                .scaleRows(
                    Arrays.stream(drive.rowNorms()).map(norm -> norm > 0 ? 1 / norm : 0).toArray())
                .t());
    if (hidden.rows() == 0
        || hidden.rows() == a.rows()
        || Stability.isStable(hidden.times(dynamics).times(hidden.t()))) {
      return this;
    }
    Mat kept = Svd.of(hidden).nullSpace(hidden.rows());
    return new Realisation(
        kept.t().times(a).times(kept),
        c.times(kept),
        taps.stream()
            .map(tap -> new Tap(tap.signal(), tap.lag(), kept.t().times(tap.state()), tap.output()))
            .toList());
  }
}
