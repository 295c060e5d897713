package org.satmpc.toolbox;

import java.util.List;
import org.satmpc.fit.NoiseFit;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.FitReport;
import org.satmpc.report.LogAccount;
import org.satmpc.text.Text;

/** The variances that a log gives for a problem, and what its last part says of them. */
public final class FittedNoise {
  private final ProblemSpec spec;
  private final NoiseFit fit;
  private final List<String> account;

  FittedNoise(ProblemSpec spec, NoiseFit fit, List<String> account) {
    this.account = account;
    this.spec = spec;
    this.fit = fit;
  }

  /** Returns the verdict: model-off, too-short, noise-grew, markov or gaussian. */
  public String finding() {
    return Text.word(fit.finding());
  }

  /** Returns what {@code satmpc fit} prints, with the sections to paste into the problem. */
  public String text() {
    return LogAccount.comments(account) + FitReport.text(spec, fit);
  }

  /** Returns what it prints with {@code --json}. */
  public String json() {
    return LogAccount.addedTo(FitReport.json(fit), account);
  }
}
