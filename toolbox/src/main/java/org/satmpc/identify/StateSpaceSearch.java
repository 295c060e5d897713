package org.satmpc.identify;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;

/** Tries subspace models of rising order, and refines each on its prediction errors. */
final class StateSpaceSearch {
  private static final int HIGHEST_ORDER = 14;

  /** The search ends after this many orders in a row that gain nothing. */
  private static final int PATIENCE = 3;

  /** Orders are compared on this many readings, after few iterations. */
  private static final int SAMPLE = 4000;

  private static final int BRIEF = 12;
  private static final int THOROUGH = 30;

  /** An unstable model must make the errors smaller by this share. */
  private static final double DEMANDED = 0.05;

  /** The modes of a stable model shrink by about this share in a step, or more. */
  private static final double LEAST_DECAY = 1e-3;

  private final Records records;
  private final Records sample;
  private final Mat rates;
  private final boolean[] integrating;
  private final double[] weights;
  private final Subspace onLevels;
  private final Subspace onChanges;

  /**
   * Prepares a search.
   *
   * @param records with the signals moved by their dead times
   * @param rates a guess of G, with zeros for an output that does not integrate
   */
  StateSpaceSearch(Records records, Mat rates) {
    this.records = records;
    this.rates = rates;
    int outputs = rates.rows();
    sample = records.sample(SAMPLE / outputs);
    integrating = new boolean[outputs];
    IntStream.range(0, outputs).forEach(i -> integrating[i] = Vec.maxAbs(rates.row(i)) > 0);
    Records rest = records.map(this::withoutRamps);
    Arx levels = new Arx(rest);
    weights = Vec.of(outputs, i -> 1 / (levels.errors[i] + Estimate.EXACT));
    onLevels = new Subspace(levels);
    onChanges =
        new Subspace(
            new Arx(
                rest.map(
                    stretch ->
                        new Records.Stretch(
                            changes(stretch.signals()), changes(stretch.outputs())))));
  }

  private Records.Stretch withoutRamps(Records.Stretch stretch) {
    double[][] outputs = Vec.copy(stretch.outputs());
    double[][] slopes = rates.times(Mat.of(stretch.signals())).toArray();
    for (int i = 0; i < outputs.length; i++) {
      Arrays.parallelPrefix(slopes[i], Double::sum);
      for (int k = 1; k < outputs[i].length; k++) {
        outputs[i][k] -= slopes[i][k - 1];
      }
    }
    return new Records.Stretch(stretch.signals(), outputs);
  }

  private static double[][] changes(double[][] rows) {
    return Arrays.stream(rows)
        .map(row -> Vec.of(row.length, k -> row[k] - row[Math.max(0, k - 1)]))
        .toArray(double[][]::new);
  }

  /** Returns the best model, of some number of states beside the integrators if that is given. */
  StatePredictor best(OptionalInt states, Progress progress) {
    int highest = Math.min(onLevels.highestOrder(), states.orElse(HIGHEST_ORDER));
    Checks.require(highest >= states.orElse(1), "The log is too short for a model of that order.");
    StatePredictor best = ofOrder(states.orElse(1));
    for (int n = best.a().rows() + 1; n <= Math.min(highest, best.a().rows() + PATIENCE); n++) {
      progress.report("Trying a state-space model of order " + n, 0);
      best = better(best, ofOrder(n));
    }
    progress.report("Refining the state-space model", 0);
    return refine(best, records, THOROUGH, !Stability.grows(best.a()));
  }

  private StatePredictor ofOrder(int n) {
    StatePredictor free =
        better(
            refine(fromLevels(onLevels.model(n)), sample, BRIEF, false),
            refine(fromChanges(onChanges.model(n)), sample, BRIEF, false));
    double radius = Stability.dominant(free.a()).radius();
    if (radius < 1 - LEAST_DECAY / 2) {
      return free;
    }
    StatePredictor shrunk =
        new StatePredictor(
            free.a().times(0.99 / radius),
            free.b(),
            free.c(),
            free.k(),
            free.g(),
            free.l(),
            free.m(),
            free.starts());
    return better(free, refine(shrunk, sample, BRIEF, true));
  }

  private StatePredictor fromLevels(Subspace.Innovation model) {
    return start(model, model.k(), Mat.identity(integrating.length).times(0.005));
  }

  /** Summing a model of the changes gives its noise a pole at 1, which becomes the level. */
  private StatePredictor fromChanges(Subspace.Innovation model) {
    Mat settled = model.a().times(-1).plusIdentity(1).solve(model.k());
    return start(
        model, model.a().times(settled).times(-1), model.c().times(settled).plusIdentity(1));
  }

  /** Each stretch starts at the state that fits its first rows, which is linear least squares. */
  private StatePredictor start(Subspace.Innovation model, Mat k, Mat l) {
    int outputs = integrating.length;
    StatePredictor rough =
        new StatePredictor(
            model.a(),
            model.b(),
            model.c(),
            k,
            rates,
            l,
            Mat.zeros(outputs, 1),
            Mat.zeros(records.stretches().size(), model.a().rows() + 2 * outputs));
    double[] free = rough.free(integrating);
    Arrays.fill(free, 0, free.length - rough.starts().rows() * rough.starts().cols(), 0);
    return rough.withParameters(
        problem(rough, sample, free, false).minimise(rough.parameters(), 2));
  }

  private StatePredictor refine(StatePredictor model, Records on, int iterations, boolean stable) {
    return model.withParameters(
        problem(model, on, model.free(integrating), stable)
            .minimise(model.parameters(), iterations));
  }

  private LeastSquares problem(StatePredictor model, Records on, double[] free, boolean stable) {
    double[] at = model.parameters();
    return new LeastSquares(
        parameters -> {
          StatePredictor trial = model.withParameters(parameters);
          double[] errors = trial.errors(on, weights);
          double growth =
              Math.max(0, trial.errorGrowth(integrating))
                  + (stable ? Math.max(0, StatePredictor.growth(trial.a()) + LEAST_DECAY) : 0);
          // An unstable predictor fits by its start alone, so growth costs as a residual does.
          double[] all = Arrays.copyOf(errors, errors.length + 1);
          all[errors.length] = growth * Math.pow(on.rows(), 1.5);
          return all;
        },
        Vec.of(at.length, i -> free[i] > 0 ? Double.NEGATIVE_INFINITY : at[i]),
        Vec.of(at.length, i -> free[i] > 0 ? Double.POSITIVE_INFINITY : at[i]));
  }

  private StatePredictor better(StatePredictor first, StatePredictor second) {
    return score(second, sample) < score(first, sample) ? second : first;
  }

  double score(StatePredictor model, Records on) {
    double[] errors = errors(model, on);
    double size = size(model);
    double handicap = Vec.isFinite(errors) && Stability.grows(model.a()) ? 1 + DEMANDED : 1;
    return IntStream.range(0, errors.length)
        .mapToDouble(i -> Estimate.score(handicap * errors[i], on.readings(i), size))
        .sum();
  }

  /** Counts the parameters for each output, less those that only change the states' basis. */
  double size(StatePredictor model) {
    return (Arrays.stream(model.free(integrating)).sum() - Math.pow(model.a().rows(), 2))
        / weights.length;
  }

  /** Returns each output's one-step error. */
  double[] errors(StatePredictor model, Records on) {
    double[] all = model.errors(on, Vec.filled(weights.length, 1));
    return Vec.of(
        weights.length,
        i ->
            Vec.norm(Vec.of(on.rows(), k -> all[k * weights.length + i]))
                / Math.sqrt(on.readings(i)));
  }

  /** Returns models near a fitted one, as {@link LeastSquares#scatter} does. */
  List<StatePredictor> scatter(StatePredictor model) {
    return problem(model, records, model.free(integrating), false)
        .scatter(model.parameters(), Estimate.DRAWS, Estimate.SHARE)
        .stream()
        .map(model::withParameters)
        .toList();
  }
}
