package org.satmpc.design;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.chain.ChainBound;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.model.Risk;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Design;
import org.satmpc.proof.Method;
import org.satmpc.proof.TubeProblem;
import org.satmpc.robust.LinearController;
import org.satmpc.robust.TargetAnswer;

/** Chooses whichever of K and P the user left out, for a problem whose headroom is set. */
final class FeedbackChoice {
  /** A mode this slow may outlast a chain. The chord bound then gets a design of its own. */
  private static final double SLOW = 0.999;

  /**
   * BFGS over K and P is not worth its time beyond this many states, where a family of gains will
   * do.
   */
  static final int MOST_SEARCHED_STATES = 40;

  /** The budget for polishing a gain, as {@link ChainBound#work} counts it. */
  private static final double POLISH_WORK = 1.5e8;

  /** A loop with sound gain and delay margins is worth this factor on the best score. */
  private static final double PRICE_OF_SOUNDNESS = 1.03;

  private static final int MOST_ANALYSED = 4;

  private final Candidate.Context context;
  private final TubeProblem problem;
  private final Promise promise;

  /** Stands in for the promise in searches that know one ε only. */
  private final Promise uniform;

  private final Feedback feedback;
  private final ScaledTask task;
  private final @Nullable Mat shape;
  private final Progress progress;
  private final Candidates candidates;

  /**
   * A score below this counts as this. Less would come from a loop that rings where no face sees.
   */
  private double enough;

  /** BFGS knows no rate limits, so with one only LQR gains are tried. */
  private final boolean rated;

  /**
   * A design, with the scores that a cut in its headroom is measured against.
   *
   * @param best the best score of any design
   * @param withoutFeedback the score of K = 0, where that was an option
   */
  record Result(Candidate chosen, Promise promise, double best, double withoutFeedback) {}

  private FeedbackChoice(
      Candidate.Context context, Feedback feedback, boolean freeGain, Progress progress) {
    this.context = context;
    this.feedback = feedback;
    this.progress = progress;
    problem = context.problem();
    promise = context.promise();
    uniform = Widths.uniform(promise, problem.method());
    ClosedLoop loop = context.loop();
    task =
        ScaledTask.of(
            loop.plant(),
            loop.feedback(loop.noGain(), problem.room()),
            loop.model().rated(),
            uniform,
            freeGain);
    rated = loop.model().rated().length > 0;
    Mat given = feedback.shape();
    shape = given == null ? null : loop.shapeOf(given);
    candidates = new Candidates(context, task, shape);
  }

  static Result of(TubeProblem problem, ClosedLoop loop, Feedback feedback, Progress progress) {
    Promise promise = problem.promise(loop.model());
    boolean noFaces = promise.widths().length == 0;
    Mat given = feedback.gain();
    Mat fixed =
        given == null && (feedback.lqr() || noFaces) ? feedback.lqrGain(loop.model()) : given;
    BiFunction<Promise, @Nullable Mat, Result> search =
        (goal, gain) ->
            new FeedbackChoice(
                    new Candidate.Context(problem, loop, goal), feedback, gain == null, progress)
                .run(gain == null ? null : loop.gainOf(gain));
    Result result = search.apply(Widths.discounted(promise, problem.method(), loop), fixed);
    if ((fixed == null || feedback.shape() == null)
        && problem.facesByLimit().size() > 1
        && Widths.areCrowded(problem, result.chosen().margins)) {
      Result byWidth = search.apply(promise, fixed);
      return promise.worst(byWidth.chosen().margins) < promise.worst(result.chosen().margins)
          ? byWidth
          : result;
    }
    // With nothing at stake, the LQR gain is only a preference.
    boolean replaced =
        noFaces
            && given == null
            && !feedback.lqr()
            && promise.forEver()
            && Double.isInfinite(result.best());
    return replaced ? search.apply(promise, null) : result;
  }

  private Result run(@Nullable Mat gain) {
    progress.report("Designing K and P", 0);
    if (gain != null && shape != null) {
      candidates.add(new Design(gain, shape), true);
    } else if (feedback.minLambda()) {
      candidates.addAll(search(gain).forLambda());
    } else if (promise.widths().length == 0
        && (context.loop().isFiltered() || rated)
        && gain != null) {
      candidates.add(gain);
    } else if (promise.widths().length == 0) {
      candidates.addAll(
          search(gain).forMarkov(problem.method().markovBound().orElse(MarkovBound.CHORD)));
    } else {
      propose(gain);
      if (gain == null) {
        return gentlest();
      }
    }
    Candidate best = candidates.best();
    return new Result(best, promise, best.score(), Double.POSITIVE_INFINITY);
  }

  private void propose(@Nullable Mat gain) {
    Method method = problem.method();
    boolean small = !rated && task.system().size() <= MOST_SEARCHED_STATES;
    switch (method) {
      case MARKOV -> {
        if (gain == null) {
          proposeForChain();
        } else {
          candidates.add(gain);
        }
        boolean slow =
            promise.steps() > Promise.LISTED_STEPS
                && Stability.dominant(task.system().open()).radius() > SLOW;
        if (!context.loop().isFiltered()
            && !rated
            && (!candidates.hasFinite() || (slow && small))) {
          candidates.addAll(search(gain).forMarkov(MarkovBound.CHORD));
        }
      }
      case GAUSSIAN, SAMPLED -> {
        if (gain != null) {
          candidates.add(gain);
        } else if (method == Method.SAMPLED
            ? !small
            : !promise.forEver() || !Vec.isFinite(problem.room())) {
          proposeRarelySaturated();
        }
        if (small || (!rated && !candidates.hasFinite())) {
          candidates.addAll(
              method == Method.SAMPLED ? search(gain).forSampled() : search(gain).forDrift());
        }
      }
      default -> candidates.addAll(search(gain).forMarkov(method.markovBound().orElseThrow()));
    }
  }

  private void proposeForChain() {
    boolean joint = problem.limits().risk() == Risk.JOINT && !promise.isMixed();
    LqrFamily family =
        LqrFamily.search(
            task,
            new LqrFamily.Goal(
                tried -> candidates.add(tried).rating(),
                0.5 * Math.sqrt(uniform.violation() / task.system().guardCount()),
                joint,
                joint && shape != null ? context.loop().onStates(shape) : null));
    if (GainPolish.suits(task) && candidates.hasFinite()) {
      enough = Math.min(family.leastFloor(), candidates.least());
      double limit = candidates.work() + POLISH_WORK;
      GainPolish.search(
          task,
          candidates::score,
          () -> candidates.work() < limit && candidates.least() > 1.005 * enough,
          candidates.best().design.gain(),
          candidates.least());
    }
  }

  /** Adds the best LQR gain under the Gaussian bound that needs no shape. */
  private void proposeRarelySaturated() {
    Map<Mat, Double> scores = new LinkedHashMap<>();
    Function<Mat, LqrFamily.Score> rough =
        gain -> {
          ErrorSystem system = context.system(gain);
          Mat covariance = system.covariance(promise.steps());
          double value =
              promise.worst(GaussianBound.roughlyUnsaturated(system, covariance, promise));
          scores.put(gain, value);
          return new LqrFamily.Score(
              value,
              promise.worst(
                  GaussianBound.roughlyUnsaturated(system, covariance, promise.withSteps(1))));
        };
    LqrFamily.search(task, new LqrFamily.Goal(rough, 0.25, false, null));
    scores.entrySet().stream()
        .filter(entry -> Double.isFinite(entry.getValue()))
        .min(Map.Entry.comparingByValue())
        .ifPresent(entry -> candidates.add(entry.getKey()));
  }

  /**
   * Adds no feedback and the LQR, which a design may not be worse than, and picks among the best.
   */
  private Result gentlest() {
    double withoutFeedback = addUnlessHopeless(context.loop().noGain());
    double ceiling = withoutFeedback;
    try {
      ceiling =
          Math.min(
              ceiling,
              addUnlessHopeless(context.loop().gainOf(feedback.lqrGain(context.loop().model()))));
    } catch (NoSolutionException noLqr) {
      // The controller reports weights that have no gain. The tube does not need them.
    }
    double best = Math.max(enough, candidates.least());
    // A pilot sample cannot tell gains apart that are so near.
    double allowed =
        Math.min(ceiling, problem.method() == Method.SAMPLED ? best : LqrFamily.NEAR_BEST * best);
    Candidate chosen =
        sound(candidates.gentlestWithin(allowed), Math.min(ceiling, PRICE_OF_SOUNDNESS * best));
    return new Result(chosen, promise, best, withoutFeedback);
  }

  /**
   * Replaces a candidate whose margins are thin by a gentle one, up to a score, with sound ones.
   */
  private Candidate sound(Candidate preferred, double allowed) {
    ClosedLoop loop = context.loop();
    AugmentedModel model = loop.model();
    if (model.states() > MOST_SEARCHED_STATES) {
      return preferred;
    }
    double[] reference = new double[feedback.q().rows() + model.inputs()];
    Mat answer = TargetAnswer.of(model, feedback.q(), feedback.r(), reference);
    Predicate<Candidate> isSound =
        candidate ->
            !LinearController.onLimits(
                    loop.errors(), loop.extended(candidate.design).gain(), answer)
                .margins()
                .isThin();
    return isSound.test(preferred)
        ? preferred
        : candidates.byEffort(allowed).stream()
            .limit(MOST_ANALYSED)
            .filter(isSound)
            .findFirst()
            .orElse(preferred);
  }

  /** Returns a gain's score, or infinity if its Gaussian quantiles alone rule it out. */
  private double addUnlessHopeless(Mat gain) {
    ErrorSystem system = context.system(gain);
    double floor =
        promise.worst(
            GaussianBound.roughlyUnsaturated(
                system, system.covariance(promise.steps()), promise.withSteps(1)));
    boolean hopeless =
        problem.method() != Method.SAMPLED
            && candidates.hasFinite()
            && floor > 1.1 * candidates.least();
    return hopeless ? Double.POSITIVE_INFINITY : candidates.add(gain).score();
  }

  private Search search(@Nullable Mat gain) {
    return new Search(
        task, uniform, gain, shape == null ? null : context.loop().onStates(shape), progress);
  }
}
