package org.satmpc.design;

import java.util.Optional;
import org.satmpc.bound.ChordRisk;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.bound.SoftMax;
import org.satmpc.linalg.Vec;

/** log(√r · max ‖c‖*), for faces that are already divided by their room. */
record MarkovSurrogate(MarkovBound bound, Promise promise) implements Surrogate {
  private static final int COARSE = 24;

  @Override
  public double evaluate(Sensitivities candidate) {
    Sensitivities.Term saturated = candidate.lambda();
    Sensitivities.Term unsaturated = candidate.linear();
    Sensitivities.Term trace = candidate.noiseTrace();
    Sensitivities.Terms gains = candidate.gainNorms();
    Sensitivities.Terms faces = candidate.faceNorms();
    double lambda = saturated.value();
    double linear = Math.min(unsaturated.value(), lambda);
    SoftMax use =
        Surrogate.worstLog(Sensitivities.over(gains.values(), candidate.system.room()), candidate);
    // The radius over τ depends on r_L and τ through log(r_L/τ) alone.
    double span = -2 * use.value() - Math.log(trace.value());
    double radius = logRadius(lambda, linear, span);
    if (!Double.isFinite(radius)) {
      return Double.POSITIVE_INFINITY;
    }
    double byLambda = Surrogate.slope(x -> logRadius(x, linear, span), lambda, radius, gap(lambda));
    double byLinear = Surrogate.slope(x -> logRadius(lambda, x, span), linear, radius, gap(linear));
    double bySpan = Surrogate.slope(x -> logRadius(lambda, linear, x), span, radius, 1);
    SoftMax worst = Surrogate.worstLog(faces.values(), candidate);
    saturated.derivative().accept(byLambda / 2);
    unsaturated.derivative().accept(byLinear / 2);
    trace.derivative().accept((1 - bySpan) / (2 * trace.value()));
    gains
        .derivative()
        .accept(
            Vec.of(
                use.weights().length,
                i -> -bySpan * use.weights()[i] / candidate.system.room()[i]));
    faces.derivative().accept(worst.weights());
    return (radius + Math.log(trace.value())) / 2
        + worst.value()
        + Surrogate.keepBelowOne(saturated, promise);
  }

  private static double gap(double rate) {
    return Math.max(Math.abs(1 - rate), 1e-6);
  }

  private double logRadius(double lambda, double linear, double span) {
    double saturated = Math.max(0, lambda);
    Rates rates = new Rates(saturated, Vec.clamp(linear, 0, saturated), Math.exp(span), 1);
    if (bound == MarkovBound.CHORD) {
      return Math.log(new ChordRisk(rates, COARSE).radius(promise.violation(), promise.steps()));
    }
    double openLoop = Math.log(rates.meanLevel(saturated, promise.steps()));
    if (bound == MarkovBound.OPEN_LOOP || lambda >= 1) {
      return openLoop;
    }
    // λ̂ jumps to λ where τ/(1 − λ) reaches r_L. A steep ramp just short of that replaces the jump.
    double ramp = 20 * Math.max(0, 0.05 - span - Math.log(1 - lambda));
    return Math.min(
        openLoop, Math.log(rates.meanLevel(rates.balancedRate(), promise.steps())) + ramp * ramp);
  }

  @Override
  public Optional<Surrogate> easier() {
    if (promise.forEver()) {
      return Optional.of(new RateSurrogate());
    }
    return promise.steps() < 8
        ? Optional.empty()
        : Optional.of(new MarkovSurrogate(bound, promise.withSteps(promise.steps() / 8)));
  }
}
