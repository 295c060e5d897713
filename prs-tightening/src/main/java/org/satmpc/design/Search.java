package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.plant.ScaledPlant;

/**
 * Proposes K and P for small margins. It works on the scaled plant and spends a fixed number of
 * evaluations, so its result depends neither on the user's units nor on the clock.
 */
public final class Search {
  private static final double[] SHARPNESS = {12, 40, 200, 2000};

  /** The budget of one surrogate, in evaluations times (states + 8)³. */
  private static final double WORK = 6e7;

  private static final int MAX_EVALUATIONS = 3000;
  private static final int MIN_EVALUATIONS = 60;

  private final ScaledPlant plant;
  private final Promise promise;
  private final DesignObjective.Task task;
  private final @Nullable Mat givenGain;
  private final @Nullable Mat givenShape;
  private final List<Design> starts;
  private final double[] usedInputs;
  private final Progress progress;

  /** Prepares a search for whichever of K and P is null. All arguments are in the user's units. */
  public Search(
      ScaledPlant plant,
      ErrorSystem system,
      Promise given,
      @Nullable Mat gain,
      @Nullable Mat shape,
      Progress progress) {
    this.plant = plant;
    this.progress = progress;
    givenGain = gain;
    givenShape = shape;
    double[] headroom = system.room();
    // Feedback through an input with no headroom helps no bound, so a designed gain leaves it out.
    double[] withHeadroom = Vec.of(headroom.length, i -> headroom[i] > 0 ? 1 : 0);
    boolean spare = gain == null && plant.isStabilisedBy(withHeadroom);
    usedInputs = spare ? withHeadroom : Vec.filled(headroom.length, 1);
    double[] scaledHeadroom =
        Vec.of(
            headroom.length,
            i ->
                usedInputs[i] == 0
                    ? 1
                    : Math.max(1e-9, (float) (headroom[i] / plant.inputUnit()[i])));
    promise = given.withWidths(Vec.filled(given.widths().length, 1));
    ErrorSystem scaled = scaled(system, scaledHeadroom, given.widths());
    task = new DesignObjective.Task(scaled, given.steps(), gain == null, shape == null);
    starts =
        Starts.of(
            scaled,
            gain == null ? null : snapped(plant.scaleGain(gain)),
            shape == null ? null : shape.scaleBoth(plant.stateUnit()));
  }

  private ErrorSystem scaled(ErrorSystem system, double[] room, double[] widths) {
    Mat noise = system.noise().scaleRows(Vec.reciprocal(plant.stateUnit()));
    Mat faces = system.faces().scaleCols(plant.stateUnit()).scaleRows(Vec.reciprocal(widths));
    // With no noise or no faces every design is as good; stand-ins then ask for a sensible one.
    Mat everyState = Mat.identity(plant.states());
    return new ErrorSystem(
        snapped(plant.a()),
        snapped(plant.b()).scaleCols(usedInputs),
        system.guards(),
        room,
        noise.maxAbs() > 0 ? snapped(noise) : everyState.times(1e-3),
        faces.rows() > 0 ? snapped(faces) : everyState);
  }

  /** Rounds off the last bits, which differ between systems of units and which BFGS amplifies. */
  private static Mat snapped(Mat matrix) {
    double grid = Math.scalb(1.0, Math.getExponent(1.1 * matrix.maxAbs()) - 36);
    return matrix.map(x -> Math.rint(x / grid) * grid + 0.0);
  }

  /** Proposes designs for a Markov bound. */
  public List<Design> forMarkov(MarkovBound bound) {
    return run(List.of(new MarkovSurrogate(bound, promise)));
  }

  /** Proposes designs for each of the two Gaussian bounds that can apply. */
  public List<Design> forGaussian() {
    Surrogate drift = new DriftSurrogate(promise, false, 1);
    return run(
        promise.forEver() || givenGain != null
            ? List.of(drift)
            : List.of(new UnsaturatedSurrogate(promise), drift));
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
        WORK / Math.pow(plant.states() + 8, 3) / Math.max(1, surrogates.size() / 2.0);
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
    // Where evaluations are cheap, the first and smoothest round is run from several starts.
    int tried = evaluations == MAX_EVALUATIONS ? 3 : 1;
    int share = evaluations / (SHARPNESS.length + tried - 1);
    DesignObjective best = rounds.get(0);
    for (int stage = 0; stage < SHARPNESS.length; stage++) {
      double sharpness = SHARPNESS[stage];
      rounds =
          ranked(
              rounds.stream()
                  .limit(stage == 0 ? tried : 1)
                  .map(round -> round.improved(sharpness, share)));
      rounds = rounds.isEmpty() ? List.of(best) : rounds;
      best = ranked(Stream.of(rounds.get(0), best)).get(0);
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
    Mat shape = design.shape().times(1 / design.shape().maxAbs());
    return new Design(
        givenGain != null
            ? givenGain
            : plant.unscaleGain(design.gain().scaleRows(usedInputs)).map(x -> x + 0.0),
        givenShape != null
            ? givenShape
            : shape.scaleBoth(Vec.reciprocal(plant.stateUnit())).symmetrised());
  }
}
