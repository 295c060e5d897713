package org.satmpc.study;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.robust.Margins;
import org.satmpc.tube.Tube;

/** A problem's gain and delay margins, computed when they are first asked for. */
public final class Robustness {
  private final ProblemSpec problem;
  private final Tube tube;
  private boolean analysed;
  private @Nullable Loops loops;
  private @Nullable Retuning remedy;
  private @Nullable String failure;

  Robustness(ProblemSpec problem, Tube tube) {
    this.problem = problem;
    this.tube = tube;
  }

  /** Returns the margins; empty after a {@link #failure}. */
  public synchronized Optional<Loops> loops() {
    analyse();
    return Optional.ofNullable(loops);
  }

  /** Returns a setting that widens them, if they are thin and one was found. */
  public synchronized Optional<Retuning> remedy() {
    analyse();
    return Optional.ofNullable(remedy);
  }

  /** Says why the analysis stopped, if it did. */
  public synchronized Optional<String> failure() {
    analyse();
    return Optional.ofNullable(failure);
  }

  /** Returns a delay margin in the unit of {@code plant.delay}. */
  public double deadTime(Margins margins) {
    return margins.delay() * (problem.continuous() ? problem.dt().orElse(1) : 1);
  }

  private void analyse() {
    if (analysed) {
      return;
    }
    analysed = true;
    try {
      Tunings tunings = new Tunings(problem, tube);
      loops = tunings.own();
      remedy = loops.worse().isThin() ? tunings.wider().orElse(null) : null;
    } catch (RuntimeException error) {
      // The simulation's results stand without the margins. A plugin's weights may have no LQR.
      failure = String.valueOf(error.getMessage());
    }
  }
}
