package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.satmpc.error.NoSolutionException;
import org.satmpc.fit.NoiseFit;
import org.satmpc.fit.Predictor;
import org.satmpc.identify.ProblemText.Draft;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.text.Text;

/** Takes logs to a problem: the model, its uncertainty, its noise, and weights. */
public final class Identifier {
  /** The steps of the responses that results show at least. */
  public static final int RESPONSE_STEPS = 200;

  /** The steps in which a response is looked at to see it settle. */
  private static final int LONGEST = 3000;

  /** Loads are at the inputs, unless another place has this much more log-likelihood. */
  private static final double CLEARLY = 10;

  /** A plant that takes more steps than this to get half way is sampled needlessly often. */
  private static final int OVERSAMPLED = 100;

  private final Task task;
  private final List<Log> logs;
  private final Records records;
  private final Progress progress;

  private Identifier(Task task, List<Log> logs, Progress progress) {
    this.task = task;
    this.logs = logs;
    this.progress = progress;
    records = Records.of(logs, task);
  }

  /** Identifies a plant from logs of one period. */
  public static Identified identify(Task task, List<Log> logs, Progress progress) {
    return new Identifier(task, logs.stream().map(log -> Cleaning.of(log, task)).toList(), progress)
        .identify();
  }

  private Identified identify() {
    Optional<Doubt> doubt = Doubt.before(task, records);
    Optional<Identified.Found> found = Optional.empty();
    if (doubt.isEmpty()) {
      Estimate estimate = ModelChoice.of(task, records, progress);
      int settling = settling(estimate.plant());
      double[][][] responses = StepResponses.of(estimate.plant(), 2 * settling);
      Uncertainty uncertainty = Uncertainty.of(estimate, records, 2 * settling);
      doubt = Doubt.after(task, responses, uncertainty);
      found =
          doubt.isEmpty()
              ? Optional.of(complete(estimate, uncertainty, responses, settling))
              : found;
    }
    return new Identified(
        task,
        logs.get(0).period(),
        logs.stream().flatMap(log -> log.account().stream()).toList(),
        found,
        doubt);
  }

  /**
   * Returns the steps until each input's strongest response has come within 5% of its end. One that
   * has no end counts until it has moved by its output's range.
   */
  private int settling(Plant plant) {
    double[][][] responses = StepResponses.of(plant, LONGEST);
    boolean settles = Stability.isStable(Mat.of(plant.a()));
    int steps = 20;
    for (int j = 0; j < plant.inputs(); j++) {
      int input = j;
      double[][] scaled =
          IntStream.range(0, responses.length)
              .mapToObj(i -> Vec.of(LONGEST, k -> responses[i][input][k] / records.unit(i, input)))
              .toArray(double[][]::new);
      double peak = Mat.of(scaled).maxAbs();
      IntPredicate moving =
          k ->
              Arrays.stream(scaled)
                  .anyMatch(row -> Math.abs(row[k] - row[LONGEST - 1]) > 0.05 * peak);
      steps =
          Math.max(
              steps,
              settles
                  ? IntStream.range(0, LONGEST).filter(moving).max().orElse(0)
                  : (int)
                      IntStream.range(0, RESPONSE_STEPS)
                          .takeWhile(
                              k -> Arrays.stream(scaled).allMatch(row -> Math.abs(row[k]) < 2))
                          .count());
    }
    return steps;
  }

  private Identified.Found complete(
      Estimate estimate, Uncertainty uncertainty, double[][][] responses, int settling) {
    ProblemText text = new ProblemText(task, records, estimate, logs.get(0).period(), 2 * settling);
    Log joined = joined();
    int trained = logs.stream().mapToInt(log -> task.trained(log) + 1).sum() - 1;
    progress.report("Placing the loads", 0);
    Draft guess = likeliest(guesses(estimate, responses, settling), text, joined, trained);
    ProblemSpec rough = text.parse(guess);
    NoiseFit noise = NoiseFit.of(rough, joined, trained, progress);
    Predictor predictor = noise.unknowns().predictor(noise.careful());

    int m = task.inputs().size();
    double[] point =
        Loads.shift(
            rough.plant(),
            predictor.meanLoads(joined, trained),
            Vec.of(m, j -> records.signals().get(j).deviation()));
    Vec.addScaled(1, guess.point(), point);
    progress.report("Choosing the weights", 0);
    Tuner.Tuned tuned =
        new Tuner(text)
            .tune(
                new Draft(
                    point,
                    guess.loads(),
                    noise.careful(),
                    noise.finding() == NoiseFit.Finding.GAUSSIAN,
                    guess.weights(),
                    Optional.of(uncertainty),
                    1));

    int shown = Math.max(RESPONSE_STEPS, 2 * settling);
    List<String> warnings = new ArrayList<>(tuned.warnings());
    Validation scores = Validation.of(predictor, logs, task);
    warnings.addAll(remarks(estimate, responses, scores));
    return new Identified.Found(
        text.of(tuned.draft()),
        rough.plant().states(),
        estimate instanceof ProcessModel,
        estimate.delays(),
        StepResponses.of(rough.plant(), shown),
        settling,
        uncertainty,
        noise,
        scores,
        warnings);
  }

  private List<String> remarks(Estimate estimate, double[][][] responses, Validation scores) {
    List<String> remarks = new ArrayList<>();
    double[] fits = scores.fit(scores.tenSteps());
    double[] held = scores.fit(scores.tenthLast());
    IntStream.range(0, fits.length)
        .filter(i -> fits[i] < held[i])
        .forEach(
            i ->
                remarks.add(
                    "Do not trust it for "
                        + task.outputs().get(i)
                        + ", which it predicts worse than no model does. Log a longer test, with"
                        + " steps held until the outputs settle."));
    if (Stability.grows(Mat.of(estimate.plant().a()))) {
      remarks.add("The model is unstable. No stable one predicts the log nearly as well.");
    }
    long rise =
        Arrays.stream(responses)
            .flatMap(Arrays::stream)
            .filter(response -> Vec.maxAbs(response) > 0)
            .mapToLong(
                response -> {
                  double half = Vec.maxAbs(response) / 2;
                  return Arrays.stream(response).takeWhile(value -> Math.abs(value) < half).count();
                })
            .min()
            .orElse(0);
    if (rise > OVERSAMPLED) {
      remarks.add(
          "The quickest response takes "
              + rise
              + " steps to get half way. A controller would do as well with --dt "
              + Text.number(logs.get(0).period() * Math.floor(rise / 15.0))
              + ".");
    }
    IntStream.range(task.inputs().size(), task.signals().size())
        .filter(
            j ->
                !records.signals().get(j).moves()
                    || Arrays.stream(estimate.delays()).allMatch(row -> Double.isNaN(row[j])))
        .forEach(
            j ->
                remarks.add(
                    "No output shows an answer to "
                        + task.signals().get(j)
                        + ", so the controller will not heed it."));
    return remarks;
  }

  /**
   * Joins the parts to train on, and then the others. An unknown input between them restarts a
   * filter.
   */
  private Log joined() {
    Function<Function<Log, double[][]>, double[][]> join =
        part -> {
          List<double[]> rows = new ArrayList<>();
          double[] gap = Vec.filled(part.apply(logs.get(0))[0].length, Double.NaN);
          for (int i = 0; i < 2 * logs.size() - 1; i++) {
            Log log = logs.get(i % logs.size());
            rows.addAll(
                Arrays.asList(part.apply(log))
                    .subList(
                        i < logs.size() ? 0 : task.trained(log),
                        i < logs.size() - 1 ? task.trained(log) : log.steps()));
            rows.add(gap);
          }
          return rows.subList(0, rows.size() - 1).toArray(double[][]::new);
        };
    return new Log(
        join.apply(Log::readings), join.apply(Log::drives), logs.get(0).period(), List.of());
  }

  /** Returns a problem for each place of the loads, with rough variances to start from. */
  private List<Draft> guesses(Estimate estimate, double[][][] responses, int settling) {
    int m = task.inputs().size();
    int p = task.outputs().size();
    double[] errors = estimate.errors();
    double error = Vec.maxAbs(errors) + Estimate.EXACT;
    double[] effect =
        Vec.of(
            m,
            j ->
                Vec.norm(
                    Vec.of(
                        p,
                        i -> Vec.maxAbs(responses[i][j]) / records.outputs().get(i).deviation())));
    double[] point =
        Vec.join(
            Vec.of(m, j -> records.signals().get(j).mean()),
            Vec.of(p, i -> records.outputs().get(i).mean()));
    double[] known =
        Vec.join(
            Vec.of(m, j -> error / effect[j]),
            Vec.of(p, i -> (errors[i] + Estimate.EXACT) * records.outputs().get(i).deviation()));
    return Loads.places(estimate.plant(), records, effect).stream()
        .map(
            loads ->
                new Draft(
                    point,
                    loads,
                    Arrays.stream(Vec.join(known, Vec.of(p, i -> 0.2 * error / loads.effect()[i])))
                        .map(deviation -> deviation * deviation)
                        .toArray(),
                    true,
                    Weights.of(responses, records, m, settling),
                    Optional.empty(),
                    1))
        .toList();
  }

  private static Draft likeliest(List<Draft> guesses, ProblemText text, Log log, int trained) {
    if (guesses.isEmpty()) {
      throw new NoSolutionException("The model has more integrators than outputs. Try --order.");
    }
    double[] misfits =
        Vec.of(
            guesses.size(),
            i -> {
              try {
                return guesses.size() == 1
                    ? 0
                    : NoiseFit.misfit(text.parse(guesses.get(i)), log, Math.min(trained, LONGEST));
              } catch (NoSolutionException undetectable) {
                return Double.POSITIVE_INFINITY;
              }
            });
    return guesses.get(
        misfits[0] <= misfits[misfits.length - 1] + CLEARLY ? 0 : misfits.length - 1);
  }
}
