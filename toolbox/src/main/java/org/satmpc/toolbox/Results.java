package org.satmpc.toolbox;

import java.util.Collections;
import java.util.Map;
import org.satmpc.report.RunReport;
import org.satmpc.report.SummaryJson;
import org.satmpc.report.Terminal;
import org.satmpc.report.TrajectoriesCsv;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;

/** A simulated closed loop. Close it to unload any unit that stood in for the plant. */
public final class Results implements AutoCloseable {
  private final Study study;

  Results(Study study) {
    this.study = study;
  }

  /** Returns the results of the problem's own controller. */
  public Summary summary() {
    return study.summary();
  }

  /** Returns those of every controller that ran, by its name, with the problem's own first. */
  public Map<String, Summary> summaries() {
    return Collections.unmodifiableMap(study.summaries());
  }

  /** Returns what {@code satmpc run} prints. */
  public String text() {
    return Terminal.study(study);
  }

  /** Returns what it prints with {@code --json}. */
  public String json() {
    return SummaryJson.of(study);
  }

  /** Returns a page of HTML with plots. It replays the first runs, so call it before closing. */
  public String report() {
    return RunReport.of(study);
  }

  /** Returns the first runs as CSV, likewise. */
  public String trajectories() {
    return TrajectoriesCsv.of(study);
  }

  @Override
  public void close() {
    study.close();
  }
}
