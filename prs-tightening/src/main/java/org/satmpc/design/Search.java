package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.proof.Design;

/**
 * Proposes K and P for the bounds that rest on one shape, by BFGS. It works on the scaled plant and
 * spends a fixed number of evaluations, so its result depends neither on the user's units nor on
 * the clock.
 */
public final class Search {
  private static final double[] SHARPNESS = {12, 40, 200, 2000};

  /** The budget of one surrogate, in evaluations times (states + 8)³. */
  private static final double WORK = 6e7;

  private static final int MAX_EVALUATIONS = 3000;
  private static final int MIN_EVALUATIONS = 60;

  private final ScaledTask scaled;
  private final Promise promise;
  private final DesignObjective.Task task;
  private final @Nullable Mat givenGain;
  private final @Nullable Mat givenShape;
  private final List<Design> starts;

  private final Progress progress;

  /** Prepares a search for whichever of K and P is null. They are in the user's units. */
  public Search(
      ScaledTask scaled,
      Promise given,
      @Nullable Mat gain,
      @Nullable Mat shape,
      Progress progress) {
    this.scaled = scaled;
    this.progress = progress;
    givenGain = gain;
    givenShape = shape;
    promise = given.withWidths(Vec.filled(given.widths().length, 1));
    task = new DesignObjective.Task(scaled.system(), given.steps(), gain == null, shape == null);
    starts =
        Starts.of(
            scaled.system(),
            gain == null ? null : ScaledTask.snapped(scaled.plant().scaleGain(gain)),
            shape == null ? null : shape.scaleBoth(scaled.plant().stateUnit()));
  }

  /** Proposes designs for a Markov bound. */
  public List<Design> forMarkov(MarkovBound bound) {
    return run(List.of(new MarkovSurrogate(bound, promise)));
  }

  /** Proposes designs for the Gaussian bound on the drift. */
  public List<Design> forDrift() {
    return run(List.of(new DriftSurrogate(promise, false, 1)));
  }

  /** Proposes designs for a sampled tube, from Gaussian models of several degrees of caution. */
  public List<Design> forSampled() {
    List<Surrogate> surrogates = new ArrayList<>(List.of(new DriftSurrogate(promise, false, 1)));
    for (double factor : new double[] {0.5, 1, 1.6}) {
      surrogates.add(new DriftSurrogate(promise, true, factor));
    }
    if (givenGain == null) {
      surrogates.add(new UnsaturatedSurrogate(promise));
    }
    return run(surrogates);
  }

  /** Proposes designs with the least λ. */
  public List<Design> forLambda() {
    return run(List.of(new RateSurrogate()));
  }

  private List<Design> run(List<Surrogate> surrogates) {
    double affordable =
        WORK / Math.pow(scaled.system().size() + 8, 3) / Math.max(1, surrogates.size() / 2.0);
    int evaluations = (int) Vec.clamp(affordable, MIN_EVALUATIONS, MAX_EVALUATIONS);
    List<Design> designs = new ArrayList<>();
    for (int i = 0; i < surrogates.size(); i++) {
      double done = i;
      Progress part =
          (name, fraction) -> progress.report(name, (done + fraction) / surrogates.size());
      Surrogate surrogate = surrogates.get(i);
      minimise(surrogate, evaluations, part)
          .map(DesignObjective::design)
          .map(design -> surrogate.usesShape() ? design : reshaped(design))
          .map(this::unscaled)
          .ifPresent(designs::add);
    }
    if (designs.isEmpty()) {
      starts.stream().limit(1).map(this::unscaled).forEach(designs::add);
    }
    return designs;
  }

  private Optional<DesignObjective> minimise(Surrogate surrogate, int evaluations, Progress part) {
    part.report("Designing K and P", 0);
    List<DesignObjective> rounds =
        ranked(
            starts.stream()
                .map(start -> new DesignObjective(task, surrogate, start, new double[0])));
    if (rounds.isEmpty()) {
      Optional<DesignObjective> eased =
          surrogate
              .easier()
              .flatMap(easier -> minimise(easier, evaluations, part))
              .map(round -> round.under(surrogate));
      rounds = ranked(eased.stream());
      if (rounds.isEmpty()) {
        return eased;
      }
    }
    DesignObjective best = rounds.get(0);
    for (int stage = 0; stage < SHARPNESS.length; stage++) {
      DesignObjective next = best.improved(SHARPNESS[stage], evaluations / SHARPNESS.length);
      best = ranked(Stream.of(next, best)).get(0);
      part.report("Designing K and P", (stage + 1.0) / SHARPNESS.length);
    }
    return Optional.of(best);
  }

  /** Gives a gain that was found without regard to P one that its closed loop contracts. */
  private Design reshaped(Design design) {
    return Starts.of(task.system(), design.gain(), null).get(0);
  }

  /** Sorts rounds by their value at the start, without those where it is infinite. */
  private static List<DesignObjective> ranked(Stream<DesignObjective> rounds) {
    return rounds
        .map(round -> Map.entry(round.startValue(), round))
        .filter(entry -> Double.isFinite(entry.getKey()))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }

  private Design unscaled(Design design) {
    return new Design(
        givenGain != null ? givenGain : scaled.unscaled(design.gain()),
        givenShape != null ? givenShape : scaled.unscaledShape(design.shape()));
  }
}
