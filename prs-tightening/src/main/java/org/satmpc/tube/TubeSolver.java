package org.satmpc.tube;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.SamplePlan;
import org.satmpc.bound.SampledBound;
import org.satmpc.bound.Schedule;
import org.satmpc.design.Design;
import org.satmpc.design.Search;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.text.Text;

/** Chooses K and P for a problem, certifies them and computes the margins. */
final class TubeSolver {
  /** The margins use paths that played no part in choosing K and P. */
  private static final long PILOT_SEED = -2;

  private static final long MARGIN_SEED = -3;

  /**
   * While margins are small, room beyond about this many noise deviations counts for little. Else
   * the margins of wide limits would double to save a little on a narrower one that has room to
   * spare.
   */
  private static final double AMPLE_ROOM = 10;

  /** Once a margin takes this share of its room, faces are compared by their room alone. */
  private static final double CROWDED = 0.4;

  private final TubeProblem problem;
  private final ScaledPlant scaled;
  private final Promise promise;
  private final Progress progress;

  TubeSolver(TubeProblem problem, Progress progress) {
    this.problem = problem;
    this.progress = progress;
    scaled = problem.scaled();
    promise = problem.promise(scaled);
  }

  Tube solve(Feedback feedback) {
    ErrorSystem open = problem.errorSystem(Mat.zeros(scaled.inputs(), scaled.states()));
    SamplePlan plan =
        problem.method() == TubeMethod.SAMPLED
            ? SamplePlan.of(open, promise, problem.confidence())
            : null;
    Design design = choose(feedback, open);
    Certificate certificate = certify(design, new double[0]);
    if (promise.forEver() && !(certificate.rates().lambda() < 1)) {
      throw new NoSolutionException(
          "No promise can last for ever with this gain and shape: λ is "
              + Text.number(certificate.rates().lambda())
              + ", so a saturated step may grow the error, and it must be below 1.\n"
              + feedback.hint(scaled)
              + "Set tube.steps"
              + (feedback.isFree()
                  ? "."
                  : ", or leave out tube.gain and tube.shape to have them designed."));
    }
    return plan == null
        ? analytic(design, certificate)
        : new Tube(
            problem,
            design,
            certificate,
            sample(design, certificate, plan, MARGIN_SEED, progress),
            null);
  }

  Certificate certify(Design design, double[] multiplier) {
    return Certificate.of(problem.errorSystem(design.gain()), design.shape(), multiplier);
  }

  /** Computes a Markov or Gaussian tube. */
  Tube analytic(Design design, Certificate certificate) {
    return analytic(design, certificate, GaussianBound.TIGHTER);
  }

  /** Does the same with another choice between the Gaussian bounds. */
  Tube analytic(Design design, Certificate certificate, GaussianBound.Choice choice) {
    Schedule radii =
        problem
            .method()
            .markovBound()
            .map(bound -> bound.radii(certificate.rates(), promise))
            .orElse(null);
    return new Tube(
        problem,
        design,
        certificate,
        radii == null
            ? GaussianBound.margins(certificate, promise, choice)
            : MarkovBound.margins(certificate, radii),
        radii);
  }

  private List<Schedule> sample(
      Design design, Certificate certificate, SamplePlan plan, long seed, Progress listener) {
    return new SampledBound(problem.errorSystem(design.gain()), certificate, promise)
        .margins(problem.noise().source(), plan, seed, listener);
  }

  private Design choose(Feedback feedback, ErrorSystem open) {
    boolean noFaces = open.faces().rows() == 0;
    Mat given = feedback.gain();
    Mat gain = given == null && (feedback.lqr() || noFaces) ? feedback.lqrGain(scaled) : given;
    Mat shape = feedback.shape();
    if (gain != null && shape != null) {
      return new Design(gain, shape);
    }
    Promise balanced = balanced(open);
    Choice best = search(feedback, open, gain, balanced);
    if (isCrowded(best.margins())) {
      Choice byRoom = search(feedback, open, gain, promise);
      best = promise.worst(byRoom.margins()) < promise.worst(best.margins()) ? byRoom : best;
    }
    // With nothing at stake, the LQR gain is only a preference.
    if (noFaces
        && given == null
        && !feedback.lqr()
        && promise.forEver()
        && !(certify(best.design(), new double[0]).rates().lambda() < 1)) {
      best = search(feedback, open, null, balanced);
    }
    return best.design();
  }

  private record Choice(Design design, double[] margins) {}

  private Choice search(Feedback feedback, ErrorSystem open, @Nullable Mat gain, Promise goal) {
    Search search = new Search(scaled, open, goal, gain, feedback.shape(), progress);
    return (feedback.minLambda() ? search.forLambda() : propose(search, open.faces().rows() == 0))
        .stream()
            .map(design -> new Choice(design, ultimateMargins(design, open)))
            .min(Comparator.comparingDouble(choice -> goal.worst(choice.margins())))
            .orElseThrow(
                () ->
                    new NoSolutionException(
                        "No gain and shape were found: the plant is barely stabilisable. Check"
                            + " plant.B, or give tube.gain and tube.shape."));
  }

  private Promise balanced(ErrorSystem open) {
    double[] deviation = scaled.noiseAlong(open.faces(), open.noise());
    double[] room = promise.widths();
    return promise.withWidths(
        Vec.of(
            room.length,
            j -> deviation[j] > 0 ? 1 / (1 / room[j] + 1 / (AMPLE_ROOM * deviation[j])) : room[j]));
  }

  private boolean isCrowded(double[] margins) {
    List<TubeProblem.Side> sides = problem.sides();
    return IntStream.range(0, margins.length)
        .anyMatch(
            j ->
                margins[j]
                    > CROWDED * (sides.get(j).limit().max() - sides.get(j).limit().min()) / 2);
  }

  private List<Design> propose(Search search, boolean noFaces) {
    if (noFaces || problem.method().markovBound().isPresent()) {
      return search.forMarkov(problem.method().markovBound().orElse(MarkovBound.CHORD));
    }
    return problem.method() == TubeMethod.SAMPLED ? search.forSampled() : search.forGaussian();
  }

  private double[] ultimateMargins(Design design, ErrorSystem open) {
    Certificate certificate = certify(design, new double[0]);
    List<Schedule> margins =
        problem.method() == TubeMethod.SAMPLED
            ? sample(
                design, certificate, SamplePlan.pilot(open, promise), PILOT_SEED, Progress.NONE)
            : analytic(design, certificate).faces().stream().map(Face::schedule).toList();
    return Schedule.ultimates(margins);
  }
}
