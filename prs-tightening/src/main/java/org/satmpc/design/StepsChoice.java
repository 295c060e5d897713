package org.satmpc.design;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Promise;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Stability;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.proof.FaceMargins;
import org.satmpc.proof.Fit;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.StepsReason;
import org.satmpc.proof.TubeProblem;

/**
 * Chooses how long a promise lasts, where the user left that out: for ever, unless that cannot be
 * proven or takes several times the margin, and then for a round number of steps.
 */
final class StepsChoice {
  private static final int[] ROUND = {10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000};
  private static final int USUAL = 1000;

  /** The work of sampling grows with the steps. */
  private static final int MOST_SAMPLED = 200;

  /** Where margins grow only slowly, a shorter promise would hide that they do not fit. */
  private static final int LEAST_USUAL = 100;

  /** A promise for ever may take this many times the margin of the usual steps. */
  private static final double SEVERAL = 3;

  /** A longer promise may take this many times the margin, and this share of a limit's width. */
  private static final double SMALL_GROWTH = 2;

  private static final double SMALL_SHARE = 0.5;

  private final TubeRequest design;
  private final TubeProblem problem;
  private final AugmentedModel model;

  private StepsChoice(TubeRequest design) {
    this.design = design;
    problem = design.problem();
    model = problem.model();
  }

  /** Computes the tube of a design that has no steps, whether it fits or not. */
  static ProvenTube tube(TubeRequest design) {
    return new StepsChoice(design).choose();
  }

  private ProvenTube choose() {
    if (problem.method() == Method.SAMPLED) {
      return limited(StepsReason.SAMPLED);
    }
    if (model.rated().length > 0) {
      return limited(StepsReason.RATE_LIMIT);
    }
    if (!model.plant().isStabilisedBy(unlimitedInputs())) {
      return limited(StepsReason.NOT_STABLE);
    }
    ProvenTube endless = attempt(design);
    if (endless == null || !isBounded(endless)) {
      return limited(StepsReason.NO_BOUND);
    }
    if (!Fit.leavesARest(endless) && !endless.faces().isEmpty()) {
      ProvenTube limited = limited(StepsReason.NO_FIT);
      return Fit.leavesARest(limited) ? limited : endless;
    }
    // No feedback and no number of steps gets below the margin of the first step.
    if (size(endless) <= SEVERAL * size(endless, face -> face.margin(1))) {
      return endless;
    }
    ProvenTube usual = attempt(design.steps(USUAL));
    return usual != null && size(endless) > SEVERAL * size(usual) && Fit.leavesARest(usual)
        ? usual.because(StepsReason.MARGIN)
        : endless;
  }

  /**
   * Starts from the usual steps, and takes fewer if those give no controller. An unstable plant's
   * margins, or those of a given feedback, are small up to some step and enormous beyond it. They
   * start from the plant's time constant, and get the most steps whose margins are still small.
   */
  private ProvenTube limited(StepsReason reason) {
    int most = problem.method() == Method.SAMPLED ? MOST_SAMPLED : ROUND[ROUND.length - 1];
    if (problem.sides().isEmpty()) {
      return design.steps(Math.min(most, USUAL)).solve().because(reason);
    }
    double rate = Math.log(Stability.dominant(model.plant().a()).radius());
    boolean mayExplode = rate * USUAL > 1 || !design.feedback().isFree();
    double start = mayExplode ? Math.max(1 / Math.abs(rate), 2 * model.states()) : USUAL;
    int first = rung(Math.min(start, Math.min(most, USUAL)));
    int least = mayExplode || problem.method() == Method.SAMPLED ? 0 : rung(LEAST_USUAL);

    int low = first;
    int high = mayExplode ? rung(most) + 1 : first + 1;
    ProvenTube usual = attempt(design.steps(ROUND[first]));
    ProvenTube tube = usual;
    while (tube == null || !Fit.leavesARest(tube)) {
      if (low == least) {
        // With no tube at all, solving again throws the cause.
        return (usual != null ? usual : design.steps(ROUND[first]).solve()).because(reason);
      }
      high = low;
      low = Math.max(least, rung(ROUND[low] / 10.0));
      tube = attempt(design.steps(ROUND[low]));
    }
    return lengthened(tube, low, high).because(reason);
  }

  /** Bisects between the rung of a tube and one that is too high. */
  private ProvenTube lengthened(ProvenTube shortest, int rung, int tooHigh) {
    double share = Math.max(SMALL_SHARE, Fit.worst(shortest).share());
    ProvenTube longest = shortest;
    for (int low = rung, high = tooHigh; high - low > 1; ) {
      int middle = (low + high) / 2;
      ProvenTube tube = attempt(design.steps(ROUND[middle]));
      if (tube != null
          && size(tube) <= SMALL_GROWTH * size(shortest)
          && Fit.worst(tube).share() <= share
          && Fit.leavesARest(tube)) {
        longest = tube;
        low = middle;
      } else {
        high = middle;
      }
    }
    return longest;
  }

  /** Returns the place of the first round number that is at least some steps. */
  private static int rung(double steps) {
    return (int) Arrays.stream(ROUND).filter(round -> round < steps).count();
  }

  private static @Nullable ProvenTube attempt(TubeRequest design) {
    try {
      return design.solve();
    } catch (NoSolutionException none) {
      return null;
    }
  }

  private static boolean isBounded(ProvenTube tube) {
    return Double.isFinite(size(tube))
        && (!tube.isEllipsoidal() || Double.isFinite(tube.radii().ultimate()));
  }

  private static double size(ProvenTube tube) {
    return size(tube, FaceMargins::ultimateMargin);
  }

  /** Returns the worst ratio of margin to width, as a design counts it. */
  private static double size(ProvenTube tube, ToDoubleFunction<FaceMargins> margin) {
    Promise promise =
        Widths.discounted(tube.problem().promise(tube.loop().model()), tube.method(), tube.loop());
    return promise.worst(tube.faces().stream().mapToDouble(margin).toArray());
  }

  /** Marks with 1 the inputs that never saturate. */
  private double[] unlimitedInputs() {
    return Arrays.stream(problem.room()).map(room -> Double.isInfinite(room) ? 1 : 0).toArray();
  }
}
