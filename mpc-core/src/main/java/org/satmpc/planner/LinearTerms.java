package org.satmpc.planner;

import java.util.Arrays;
import java.util.Collections;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.preview.Forecast;

/**
 * What a linear cost adds to each stage's law and to the rows. A cost gᵀy beside ½‖y‖² only moves
 * the least to −g, so the QP's matrix stays. The prices give g by a pass backwards, and a running
 * target adds its own term. It allocates nothing.
 */
final class LinearTerms {
  /** A price counts up to this many times the cost of moving the input by its unit. */
  private static final double DEAREST = 1e7;

  private final RowLayout layout;
  private final int n;
  private final int m;
  private final double[] perPrice;
  private final Sparse constraints;
  private final Stage[] stages;

  /** What each stage's decision gains. */
  final double[][] terms;

  /** What that adds to the rows. */
  final double[] rows;

  private final double[] state;
  private final double[] both;
  private final double[] demand;
  private final double[] values;

  /**
   * A stage as maps from (ξ, decision), where ξ is the state followed by the last input.
   *
   * @param inverse the inverse of the decision's curvature
   * @param rows those of a block; a single step has the constraints on its next ξ
   */
  private record Stage(
      Sparse next, Sparse back, double[][] gain, double[][] inverse, @Nullable Sparse rows) {
    static Stage of(Mat next, Law law, @Nullable Mat rows) {
      return new Stage(
          new Sparse(next),
          new Sparse(next.t()),
          law.gain(),
          Mat.of(law.unwhiten()).outer().toArray(),
          rows == null ? null : new Sparse(rows));
    }
  }

  LinearTerms(Condensation form) {
    Dynamics dynamics = form.dynamics;
    layout = form.layout;
    n = dynamics.states();
    m = dynamics.inputs();
    perPrice = Vec.of(m, i -> dynamics.model().inputUnit()[i] / (2 * dynamics.costUnit()));
    constraints = new Sparse(layout.constraints.rows());
    ScaledPlant plant = dynamics.plant();
    Stage single =
        Stage.of(
            plant
                .a()
                .beside(Mat.zeros(n, m))
                .beside(plant.b())
                .above(Mat.zeros(m, n + m).beside(Mat.identity(m))),
            form.law,
            null);
    stages =
        Stream.concat(
                Collections.nCopies(layout.grid.steps(), single).stream(),
                form.tail.stream().map(block -> Stage.of(block.next(), block.law(), block.rows())))
            .toArray(Stage[]::new);
    terms = new double[stages.length][m];
    rows = new double[layout.rows];
    state = new double[n + m];
    both = new double[n + 2 * m];
    demand = new double[m];
    values = new double[3 * layout.width];
  }

  /** Computes the terms and the rows. */
  void update(Forecast prices, double @Nullable [] running) {
    backwards(prices);
    for (int stage = 0; running != null && stage < layout.grid.steps(); stage++) {
      Vec.addScaled(1, running, terms[stage]);
    }
    Arrays.fill(state, 0);
    for (int stage = 0, row = 0; stage < stages.length; stage++) {
      Stage own = stages[stage];
      Vec.copy(state, both);
      for (int i = 0; i < m; i++) {
        both[n + m + i] = Vec.dot(own.gain[i], state) + terms[stage][i];
      }
      Arrays.fill(state, 0);
      own.next.multiplyAdd(both, state);
      Arrays.fill(values, 0);
      if (own.rows == null) {
        constraints.multiplyAdd(state, values);
      } else {
        own.rows.multiplyAdd(both, values);
      }
      for (int first = row; row < rows.length && layout.stage[row] == stage; row++) {
        rows[row] = values[row - first];
      }
    }
  }

  /**
   * Here the state holds the price of each entry of ξ, for all that follows under the stages' laws.
   */
  private void backwards(Forecast prices) {
    Arrays.fill(state, 0);
    int end = layout.time[layout.rows - 1] + 1;
    for (int stage = stages.length - 1; stage >= 0; stage--) {
      Stage own = stages[stage];
      Arrays.fill(both, 0);
      own.back.multiplyAdd(state, both);
      int length = layout.grid.length(stage);
      end -= length;
      for (int i = 0; i < m; i++) {
        if (own.rows == null) {
          both[n + m + i] += price(prices, end, i);
        } else {
          addRamp(prices, end, length, i);
        }
        demand[i] = both[n + m + i];
      }
      System.arraycopy(both, 0, state, 0, n + m);
      for (int i = 0; i < m; i++) {
        terms[stage][i] = -Vec.dot(own.inverse[i], demand);
        Vec.addScaled(demand[i], own.gain[i], state);
      }
    }
  }

  /** At step k of a block, from 1, the input is the last one plus k slopes. */
  private void addRamp(Forecast prices, int start, int length, int input) {
    int listed = Math.max(0, Math.min(length, prices.remaining() - start));
    for (int k = 1; k <= listed; k++) {
      both[n + input] += price(prices, start + k - 1, input);
      both[n + m + input] += k * price(prices, start + k - 1, input);
    }
    double lasting = price(prices, prices.remaining(), input) * (length - listed);
    both[n + input] += lasting;
    both[n + m + input] += lasting * (length + listed + 1) / 2;
  }

  private double price(Forecast prices, int step, int input) {
    return Vec.clamp(prices.at(step)[input] * perPrice[input], -DEAREST, DEAREST);
  }

  /** Returns the most that a single step's term moves an input, in its unit. */
  double pull() {
    double most = 0;
    for (int stage = 0; stage < layout.grid.steps(); stage++) {
      most = Math.max(most, Vec.maxAbs(terms[stage]));
    }
    return most;
  }
}
