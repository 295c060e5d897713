package org.satmpc.design;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.bound.Normal;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.bound.SoftMax;
import org.satmpc.linalg.Vec;

/**
 * The Gaussian bound on the mean drift: log max of σ·Q⁻¹(ε_f − a) + ‖c‖*·G/a.
 *
 * @param hopeful lets the drift decay at λ_L, as it mostly does on the paths of a sampled tube
 * @param roomFactor scales the guards' room, for a bolder or a more cautious design
 */
record DriftSurrogate(Promise promise, boolean hopeful, double roomFactor) implements Surrogate {
  @Override
  public double evaluate(Sensitivities candidate) {
    int m = candidate.system.guardCount();
    Sensitivities.Term rate = hopeful ? candidate.linear() : candidate.lambda();
    double memory = memory(rate.value());
    if (!(memory < 1e100)) {
      return Double.POSITIVE_INFINITY;
    }
    Sensitivities.Terms deviations = candidate.deviations(promise.steps());
    Sensitivities.Terms inputs = candidate.inputNorms();
    Sensitivities.Terms faces = candidate.faceNorms();
    double[] s = deviations.values();
    double[] headroom = Vec.of(m, i -> roomFactor * candidate.system.room()[i]);
    double[] norms = faces.values();
    double[] excess = Vec.of(m, i -> Normal.meanExcess(s[i], headroom[i]));
    double push = Vec.dot(inputs.values(), excess);
    double drift = memory * push;
    List<Normal.Split> splits =
        IntStream.range(0, norms.length)
            .mapToObj(j -> Normal.Split.best(s[m + j], norms[j] * drift, promise.faceViolation()))
            .toList();
    SoftMax worst =
        Surrogate.worstLog(
            Vec.of(norms.length, j -> splits.get(j).margin(s[m + j], norms[j] * drift)), candidate);
    // Each split is optimal, so it can be held fixed while differentiating.
    double[] byFaceDrift = Vec.of(norms.length, j -> worst.weights()[j] / splits.get(j).share());
    double byDrift = Vec.dot(byFaceDrift, norms);
    faces.derivative().accept(Vec.of(norms.length, j -> byFaceDrift[j] * drift));
    inputs.derivative().accept(Vec.of(m, i -> byDrift * memory * excess[i]));
    rate.derivative()
        .accept(
            byDrift
                * push
                * Surrogate.slope(
                    this::memory,
                    rate.value(),
                    memory,
                    Math.max(Math.abs(1 - rate.value()), 1e-6)));
    double[] slopes = new double[s.length];
    for (int i = 0; i < m; i++) {
      slopes[i] =
          s[i] > 0
              ? byDrift * memory * inputs.values()[i] * 2 * Normal.density(headroom[i] / s[i])
              : 0;
    }
    for (int j = 0; j < norms.length; j++) {
      slopes[m + j] = worst.weights()[j] * splits.get(j).z();
    }
    deviations.derivative().accept(slopes);
    return worst.value() + Surrogate.keepBelowOne(rate, promise);
  }

  private double memory(double rate) {
    return Rates.geometricSum(Math.sqrt(Math.max(0, rate)), promise.steps());
  }

  @Override
  public Optional<Surrogate> easier() {
    return promise.forEver() ? Optional.of(new RateSurrogate()) : Optional.empty();
  }
}
