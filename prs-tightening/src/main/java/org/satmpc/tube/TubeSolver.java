package org.satmpc.tube;

import java.util.List;
import java.util.Map;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.ErrorLoop;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.SamplePlan;
import org.satmpc.bound.SampledBound;
import org.satmpc.bound.Schedule;
import org.satmpc.design.Design;
import org.satmpc.design.Search;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.model.NoSolutionException;
import org.satmpc.model.Progress;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.support.Text;

/** Chooses K and P for a setting, certifies them and computes the margins. */
final class TubeSolver {
  /** The margins use paths that played no part in choosing K and P. */
  private static final long PILOT_SEED = -2;

  private static final long MARGIN_SEED = -3;

  private final Setting setting;
  private final ScaledPlant scaled;
  private final Promise promise;
  private final Progress progress;

  TubeSolver(Setting setting, Progress progress) {
    this.setting = setting;
    this.progress = progress;
    scaled = setting.scaled();
    promise = setting.promise(scaled);
  }

  Tube solve(Feedback feedback) {
    scaled.requireStabilisable(setting.plant().stateNames());
    if (promise.forEver() && !Stability.isStable(scaled.a())) {
      throw new NoSolutionException(
          "No promise can last for ever on this plant: it has a mode of magnitude "
              + Text.number(Stability.dominant(scaled.a()).radius())
              + ", which does not decay by itself, and sooner or later unbounded noise pushes it"
              + " further than a saturated input can answer.\n"
              + "Set tube.steps to how long the promise must last, such as 1000. The controller"
              + " renews it when it runs out.");
    }
    ErrorLoop open = setting.loop(Mat.zeros(scaled.inputs(), scaled.states()));
    SamplePlan plan =
        setting.method() == TubeMethod.SAMPLED
            ? SamplePlan.of(open, promise, setting.confidence())
            : null;
    Design design = choose(feedback, open);
    Certificate certificate = certify(design, new double[0]);
    if (promise.forEver() && !(certificate.rates().lambda() < 1)) {
      throw new NoSolutionException(
          "No promise can last for ever with this gain and shape: λ is "
              + Text.number(certificate.rates().lambda())
              + ", so a saturated step may grow the error, and it must be below 1.\nSet tube.steps"
              + (feedback.isFree()
                  ? "."
                  : ", or leave out tube.gain and tube.shape to have them designed."));
    }
    return plan == null
        ? analytic(design, certificate)
        : new Tube(
            setting,
            design,
            certificate,
            sample(design, certificate, plan, MARGIN_SEED, progress),
            null);
  }

  Certificate certify(Design design, double[] multiplier) {
    return Certificate.of(
        setting.loop(design.gain()), design.shape(), setting.headroom(), multiplier);
  }

  /** Computes a Markov or Gaussian tube. */
  Tube analytic(Design design, Certificate certificate) {
    Schedule radii =
        setting
            .method()
            .markovBound()
            .map(bound -> bound.radii(certificate.rates(), promise))
            .orElse(null);
    return new Tube(
        setting,
        design,
        certificate,
        radii == null
            ? GaussianBound.margins(certificate, promise)
            : MarkovBound.margins(certificate, radii),
        radii);
  }

  private List<Schedule> sample(
      Design design, Certificate certificate, SamplePlan plan, long seed, Progress listener) {
    return new SampledBound(setting.loop(design.gain()), certificate, promise)
        .margins(setting.noise().source(), plan, seed, listener);
  }

  private Design choose(Feedback feedback, ErrorLoop open) {
    boolean noFaces = open.faces().rows() == 0;
    Mat given = feedback.gain();
    Mat gain = given == null && (feedback.lqr() || noFaces) ? feedback.lqrGain(scaled) : given;
    Mat shape = feedback.shape();
    if (gain != null && shape != null) {
      return new Design(gain, shape);
    }
    Search search = new Search(scaled, open, promise, gain, shape, progress);
    List<Design> designs = feedback.minLambda() ? search.forLambda() : propose(search, noFaces);
    if (designs.isEmpty()) {
      throw new NoSolutionException(
          "No gain and shape were found: the plant is barely stabilisable. Check plant.B, or give"
              + " tube.gain and tube.shape.");
    }
    Design best =
        designs.size() == 1
            ? designs.get(0)
            : designs.stream()
                .map(design -> Map.entry(worstMargin(design, open), design))
                .min(Map.Entry.comparingByKey())
                .orElseThrow()
                .getValue();
    // With nothing at stake, the LQR gain is only a preference.
    if (noFaces
        && given == null
        && !feedback.lqr()
        && promise.forEver()
        && !(certify(best, new double[0]).rates().lambda() < 1)) {
      return new Search(scaled, open, promise, null, shape, progress)
          .forMarkov(MarkovBound.CHORD)
          .get(0);
    }
    return best;
  }

  private List<Design> propose(Search search, boolean noFaces) {
    if (noFaces || setting.method().markovBound().isPresent()) {
      return search.forMarkov(setting.method().markovBound().orElse(MarkovBound.CHORD));
    }
    return setting.method() == TubeMethod.SAMPLED ? search.forSampled() : search.forGaussian();
  }

  private double worstMargin(Design design, ErrorLoop open) {
    Certificate certificate = certify(design, new double[0]);
    List<Schedule> margins =
        setting.method() == TubeMethod.SAMPLED
            ? sample(
                design, certificate, SamplePlan.pilot(open, promise), PILOT_SEED, Progress.NONE)
            : analytic(design, certificate).faces().stream().map(Face::schedule).toList();
    return promise.worst(Schedule.ultimates(margins));
  }
}
