package org.satmpc.design;

import java.util.List;
import org.satmpc.bound.SamplePlan;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Design;
import org.satmpc.proof.Given;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.Prover;
import org.satmpc.proof.TubeProblem;

/** Makes a tube: chooses what the user left out, and then proves the margins. */
final class TubeSolver {
  private TubeSolver() {}

  /**
   * Computes a tube, whether it fits or not. A headroom that is NaN is chosen for the set-points.
   */
  static ProvenTube solve(
      TubeProblem given,
      ClosedLoop loop,
      Given source,
      double[] givenHeadroom,
      Feedback feedback,
      List<double[]> setpoints,
      Progress progress) {

    if (given.method() == Method.SAMPLED && !given.sides().isEmpty()) {
      // A sample that is out of reach is refused before the design.
      SamplePlan.of(
          loop.sampledSystem(loop.noGain(), given.room()),
          given.promise(loop.model()),
          given.confidence());
    }
    TubeProblem problem = given;
    Candidate chosen;
    // Headroom serves the state limits alone. Without any, what was left out stays 0.
    if (Vec.isFinite(givenHeadroom) || given.sides().isEmpty()) {
      chosen = FeedbackChoice.of(given, loop, feedback, progress).chosen();
    } else {
      HeadroomChoice.Result result =
          new HeadroomChoice(given, givenHeadroom, loop, feedback, setpoints, progress).choose();
      problem = given.withHeadroom(result.headroom());
      chosen = result.chosen();
    }
    Design design = feedback.overriding(loop.extended(chosen.design), loop.model());
    progress.report("Proving the margins", 0);
    return new ProvenTube(
        problem,
        source,
        loop,
        design,
        new Prover(problem, loop, design, new double[0]).prove(chosen.guess, progress));
  }
}
