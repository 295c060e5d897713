package org.satmpc.target;

import java.util.Optional;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;

/**
 * Reaches a set-point that no steady state has, by letting integrators run that the cost does not
 * see: a car holds its speed, and the gap to a faster one opens. The plan's horizon aims at that
 * motion. Its tail still aims at rest, so that it stops in time where a limit lies ahead.
 */
public final class RunningTarget {
  private static final double SINGULAR = 1e-9;

  /** A miss counts up to this many units. */
  private static final double FURTHEST = 1e3;

  private final double[][] perMiss;
  private final double[] misses;
  private final double[] term;

  /** Creates one for a controller, from a map that {@link #map} has made. */
  public RunningTarget(Mat map) {
    perMiss = map.toArray();
    misses = new double[map.cols()];
    term = new double[map.rows()];
  }

  /**
   * Returns the map from the outputs' misses to what the LQR's input must gain to remove them.
   * Empty if no integrator is free.
   */
  public static Optional<Mat> map(AugmentedModel model, Regulator regulator, Mat outputWeight) {
    if (Stability.isStable(regulator.closedLoop())) {
      return Optional.empty();
    }
    int n = model.states();
    int m = model.inputs();
    Mat gain = regulator.later().gain();
    Mat drift = model.plant().a().plusIdentity(-1);
    Svd still = Svd.of(drift.above(model.plant().b().times(gain.block(0, 0, m, n))));
    Mat free = still.nullSpace(still.rank(SINGULAR));
    if (free.cols() == 0) {
      return Optional.empty();
    }
    // (A − I)δz + Bδv lies along the free integrators.
    Mat motions =
        Svd.of(drift.beside(model.plant().b()).beside(free))
            .nullSpace(n)
            .block(0, 0, n + m, m + free.cols());
    AugmentedModel.View outputs = model.outputView();
    Mat root = Spectrum.root(outputWeight).t().scaleCols(outputs.unit());
    if (root.rows() == 0) {
      return Optional.empty();
    }
    Svd effect = Svd.of(root.times(outputs.rows()).times(motions.block(0, 0, n, motions.cols())));
    Mat change =
        motions.times(effect.pseudoInverse(effect.rank(SINGULAR * root.maxAbs()))).times(root);
    return Optional.of(
        change
            .block(n, 0, m, change.cols())
            .minus(gain.times(change.block(0, 0, regulator.size(), change.cols()))));
  }

  /** Returns that gain for the present target. The array is its own. */
  public double[] term(TargetCalculator calculator) {
    calculator.misses(misses);
    for (int i = 0; i < misses.length; i++) {
      misses[i] = Vec.clamp(misses[i], -FURTHEST, FURTHEST);
    }
    Vec.multiply(perMiss, misses, term);
    return term;
  }
}
