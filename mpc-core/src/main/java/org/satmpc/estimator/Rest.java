package org.satmpc.estimator;

import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;

/**
 * Where a plant rests under an input that has been applied for a long time, in the user's units.
 *
 * @param map takes (u, loads, 1) to the plant's state and the unmeasured disturbances. Those are 0,
 *     unless an integrator needs them to stand still
 * @param levels columns for the directions of the same vector that an integrator leaves open, each
 *     about one unit long
 */
record Rest(Mat map, Mat levels) {
  /** Singular values below this are those of an integrator. */
  private static final double SINGULAR = 1e-10;

  static Rest of(AugmentedModel model) {
    StateSpace space = model.space();
    int n = space.plantStates();
    int q = space.unmeasured();
    int columns = model.inputs() + model.loads() + 1;
    return space
        .restMap()
        .map(
            map ->
                new Rest(
                    map.block(0, 0, n, columns).above(Mat.zeros(q, columns)), Mat.zeros(n + q, 0)))
        .orElseGet(() -> ofIntegrating(model));
  }

  private static Rest ofIntegrating(AugmentedModel model) {
    StateSpace space = model.space();
    int size = space.size();
    int n = space.plantStates();
    int q = space.unmeasured();
    double[] unit = model.stateUnit();
    double[] operating = model.operatingState();
    // (I − A)δ = push, for the distance δ from the operating point
    Mat balance = model.plant().a().times(-1).plusIdentity(1);
    double[] drift = space.a().plusIdentity(-1).times(operating);
    Vec.addScaled(1, space.offset(), drift);
    Mat push =
        space
            .b()
            .beside(Mat.zeros(size, q))
            .beside(space.e().block(0, q, size, model.loads() - q))
            .beside(Mat.column(drift))
            .scaleRows(Vec.reciprocal(unit));
    Svd svd = Svd.of(balance);
    int rank = Math.min(size - 1, svd.rank(SINGULAR));
    Mat levels = svd.nullSpace(rank);
    Mat unbalanced = svd.u().block(0, rank, size, size - rank).t();
    Mat entry = model.scaledLoads().block(0, 0, size, q);
    Mat loads = Mat.zeros(q, push.cols());
    if (q > 0) {
      Svd effect = Svd.of(unbalanced.times(entry));
      loads =
          effect
              .pseudoInverse(effect.rank(SINGULAR * entry.maxAbs()))
              .times(unbalanced.times(push))
              .times(-1);
    }
    // What is still out of balance makes the levels ramp, while the other states rest.
    Svd ramping = Svd.of(balance.beside(levels));
    Mat state =
        ramping
            .pseudoInverse(ramping.rank(SINGULAR))
            .times(push.plus(entry.times(loads)))
            .block(0, 0, n, push.cols())
            .scaleRows(unit);
    for (int i = 0; i < n; i++) {
      state.add(i, push.cols() - 1, operating[i]);
    }
    return new Rest(
        state.above(loads),
        levels.scaleRows(unit).block(0, 0, n, levels.cols()).above(Mat.zeros(q, levels.cols())));
  }

  boolean hasLevels() {
    return levels.cols() > 0;
  }

  /** Returns the map from the innovations to the change of the levels that explains them best. */
  Mat levelGain(Observed observed) {
    if (!hasLevels()) {
      return Mat.zeros(levels.rows(), observed.sensors());
    }
    double[] perUnit = Vec.reciprocal(observed.readingUnit());
    Svd seen = Svd.of(observed.c().times(levels).scaleRows(perUnit));
    return levels.times(seen.pseudoInverse(seen.rank(SINGULAR))).scaleCols(perUnit);
  }

  /** Returns a factor, by rows, of a covariance to which levels that are not known are added. */
  double[][] withOpenLevels(Mat root, double[] unit) {
    Svd both =
        Svd.of(root.above(levels.t().times(Observed.WIDE_STATE)).scaleCols(Vec.reciprocal(unit)));
    return both.v().t().scaleRows(both.values()).scaleCols(unit).toArray();
  }
}
