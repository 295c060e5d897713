package org.satmpc.toolbox;

import org.satmpc.fit.NoiseFit;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.FitReport;
import org.satmpc.text.Text;

/** The variances that a log gives for a problem, and what its last part says of them. */
public final class FittedNoise {
  private final ProblemSpec spec;
  private final NoiseFit fit;

  FittedNoise(ProblemSpec spec, NoiseFit fit) {
    this.spec = spec;
    this.fit = fit;
  }

  /** Returns the verdict: model-off, too-short, noise-grew, markov or gaussian. */
  public String finding() {
    return Text.word(fit.finding());
  }

  /** Returns what {@code satmpc fit} prints, with the sections to paste into the problem. */
  public String text() {
    return FitReport.text(spec, fit);
  }

  /** Returns what it prints with {@code --json}. */
  public String json() {
    return FitReport.json(fit);
  }
}
