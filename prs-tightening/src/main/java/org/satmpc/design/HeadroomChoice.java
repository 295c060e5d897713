package org.satmpc.design;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Fit;
import org.satmpc.proof.TubeProblem;

/**
 * Chooses the headroom together with the feedback. It designs for a generous one, gives back all
 * that costs little margin, and designs again for less if it blocks a set-point near a state limit.
 */
final class HeadroomChoice {
  /**
   * The shares of half the range that are designed for. The later ones serve if the tube is tight.
   */
  private static final double[] GENEROUS = {0.3, 0.55, 0.8};

  /**
   * Margins that take more than this share of a limit's width are worth any headroom. It is given
   * back down to this share, so that more noise never makes them narrower.
   */
  private static final double TIGHT = 0.8;

  /** Giving range back may take the margins this far above the best. */
  private static final double LITTLE = 1.03;

  /**
   * The shares of the most that a set-point allows. The first leaves the planner some range beyond
   * it.
   */
  private static final double[] SHORT_OF_BLOCKING = {0.8, 0.995};

  /**
   * A set-point this many margins inside every state limit needs no headroom to stay guaranteed.
   */
  private static final double FAR = 10;

  private static final int MOST_REDESIGNS = 6;

  private final TubeProblem problem;

  /** The entries that the user fixed, and NaN for the others. */
  private final double[] given;

  private final ClosedLoop loop;
  private final Feedback feedback;
  private final Reach reach;
  private final Progress progress;

  /** A headroom, and a design with the margins that it is expected to need there. */
  record Result(double[] headroom, Candidate chosen, double[] margins) {}

  HeadroomChoice(
      TubeProblem problem,
      double[] given,
      ClosedLoop loop,
      Feedback feedback,
      List<double[]> setpoints,
      Progress progress) {
    this.problem = problem;
    this.given = given;
    this.loop = loop;
    this.feedback = feedback;
    this.progress = progress;
    reach = new Reach(problem, loop.cushions(), feedback.q(), setpoints);
  }

  Result choose() {
    Result best = designFor(generous(GENEROUS[0]), 0);
    for (int i = 1;
        i < GENEROUS.length
            && !(share(best.margins()) <= TIGHT)
            && !Arrays.equals(generous(GENEROUS[i]), generous(GENEROUS[i - 1]));
        i++) {
      Result wider = designFor(generous(GENEROUS[i]), TIGHT);
      best = share(wider.margins()) < share(best.margins()) ? wider : best;
    }
    int left = MOST_REDESIGNS;
    for (int wish = 0; wish < reach.wishes() && fits(best.margins()); wish++) {
      // Less headroom never narrows a margin, so a wish that fails under these is out of reach.
      double[] most =
          reach.reaches(wish, best.headroom(), best.margins()) || isFar(wish, best.margins())
              ? null
              : reach.most(wish, best.headroom(), best.margins()).orElse(null);
      for (int i = 0; most != null && i < SHORT_OF_BLOCKING.length && left-- > 0; i++) {
        Result less = designFor(shortOf(most, best.headroom(), SHORT_OF_BLOCKING[i]), 0);
        if (fits(less.margins())
            && reach.count(less.headroom(), less.margins())
                > reach.count(best.headroom(), best.margins())) {
          best = less;
          break;
        }
      }
    }
    return best;
  }

  /** Tells whether a wish is a set-point far from every state limit. There the headroom yields. */
  private boolean isFar(int wish, double[] margins) {
    return wish > 0
        && reach.reaches(
            wish, new double[given.length], Vec.of(margins.length, j -> FAR * margins[j]));
  }

  private static double[] shortOf(double[] most, double[] headroom, double share) {
    return Vec.of(most.length, i -> most[i] < headroom[i] ? share * most[i] : most[i]);
  }

  /** Returns a share of half of each range, or as much of that as leaves a steady state. */
  private double[] generous(double share) {
    double[] half = problem.halfRanges();
    double[] room = problem.withHeadroom(new double[half.length]).room();
    double[] unit =
        TubeProblem.perGuard(problem.limits(), loop.model().inputUnit(), loop.model().inputUnit());
    double[] wanted =
        keepingGiven(
            Vec.of(
                half.length,
                i -> Double.isInfinite(room[i]) ? 0 : share * Math.min(half[i], 100 * unit[i])));
    return reach
        .most(0, wanted, new double[problem.sides().size()])
        .map(most -> shortOf(most, wanted, 0.9))
        .orElse(wanted);
  }

  private double share(double[] margins) {
    return Fit.share(problem, loop.cushions(), margins);
  }

  private boolean fits(double[] margins) {
    return share(margins) < 1;
  }

  private double[] keepingGiven(double[] headroom) {
    return Vec.of(given.length, i -> Double.isNaN(given[i]) ? headroom[i] : given[i]);
  }

  /**
   * Designs, and gives headroom back while that costs little, or the margins stay within a share.
   */
  private Result designFor(double[] wanted, double freeShare) {
    double[] headroom = keepingGiven(wanted);
    FeedbackChoice.Result design =
        FeedbackChoice.of(problem.withHeadroom(headroom), loop, feedback, progress);
    Result best = new Result(headroom, design.chosen(), design.chosen().margins);
    if (!fits(best.margins()) || Double.isInfinite(design.best())) {
      return best;
    }
    double allowed =
        Math.max(
                design.chosen().score(), Math.min(LITTLE * design.best(), design.withoutFeedback()))
            * (1 + 1e-9);
    double[] deviation = design.chosen().feedbackDeviations();
    double mostShare = Math.max(TIGHT, share(best.margins()) * (1 + 1e-9));
    double[] none = new double[headroom.length];
    // The headroom is a multiple of the feedback's deviation, between one that fails and one that
    // works.
    double high =
        IntStream.range(0, headroom.length)
            .filter(i -> deviation[i] > 0)
            .mapToDouble(i -> headroom[i] / deviation[i])
            .max()
            .orElse(0);
    double low = 0;
    boolean large = loop.plant().states() > FeedbackChoice.MOST_SEARCHED_STATES;
    for (int trial = large ? 1 : 0;
        trial < (large ? 4 : 9) && (trial == 0 || low < 0.97 * high);
        trial++) {
      double usual =
          problem.method().markovBound().isPresent()
              ? 3 / Math.sqrt(problem.limits().violation())
              : 4;
      double multiple =
          trial == 0
              ? 0
              : low == 0 ? Math.min(usual, high / 1.5) : Math.min(4 * low, Math.sqrt(low * high));
      double[] less =
          keepingGiven(
              Vec.of(headroom.length, i -> Math.min(headroom[i], multiple * deviation[i])));
      double guess = design.chosen().guess;
      double[] margins = design.chosen().marginsAt(problem.withHeadroom(less).room());
      boolean cheap =
          design.promise().worst(margins) <= allowed
              || (freeShare > 0 && share(margins) <= freeShare);
      if (cheap
          && share(margins) <= mostShare
          && reach.count(none, margins) >= reach.count(none, best.margins())) {
        best = new Result(less, design.chosen(), margins);
        high = multiple;
      } else {
        low = multiple;
        // The proof starts from the last estimate, which must be that of the headroom it gets.
        design.chosen().guess = guess;
      }
    }
    return best;
  }
}
