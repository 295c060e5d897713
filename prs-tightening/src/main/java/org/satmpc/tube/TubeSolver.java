package org.satmpc.tube;

import java.util.List;
import org.satmpc.bound.SamplePlan;
import org.satmpc.design.Design;
import org.satmpc.error.NoSolutionException;
import org.satmpc.model.Progress;
import org.satmpc.text.Text;

/** Makes a tube: chooses what the user left out, and then proves the margins. */
final class TubeSolver {
  private TubeSolver() {}

  /**
   * Computes a tube, whether it fits or not. A headroom that is not given is chosen for the
   * set-points.
   */
  static Tube solve(
      TubeProblem given,
      boolean headroomGiven,
      Feedback feedback,
      List<double[]> setpoints,
      Progress progress) {
    MovingPart part = new MovingPart(given);
    if (given.method() == TubeMethod.SAMPLED) {
      // A sample that is out of reach is refused before the design.
      SamplePlan.of(part.open(), given.promise(part.whole()), given.confidence());
    }
    TubeProblem problem = given;
    Candidate chosen;
    if (headroomGiven) {
      chosen = FeedbackChoice.of(given, part, feedback, progress).chosen();
    } else {
      HeadroomChoice.Result result =
          new HeadroomChoice(given, part, feedback, setpoints, progress).choose();
      problem = given.withHeadroom(result.headroom());
      chosen = result.chosen();
    }
    Design design = feedback.overriding(part.extended(chosen.design), part.whole());
    progress.report("Proving the margins", 0);
    Tube tube =
        new Tube(
            problem,
            design,
            new Prover(problem, part, design, new double[0]).prove(chosen.guess, progress));
    boolean bounded =
        tube.isEllipsoidal()
            ? Double.isFinite(tube.radii().ultimate())
            : tube.faces().stream().allMatch(face -> Double.isFinite(face.ultimateMargin()));
    if (tube.steps().isEmpty() && !bounded && !(tube.lambda() < 1)) {
      throw new NoSolutionException(
          "No promise can last for ever with this gain and shape: saturated steps may go on growing"
              + " the error (λ is "
              + Text.number(tube.lambda())
              + ").\n"
              + feedback.hint(part.whole())
              + "Set tube.steps"
              + (feedback.isFree()
                  ? "."
                  : ", or leave out tube.gain and tube.shape to have them designed."));
    }
    return tube;
  }
}
