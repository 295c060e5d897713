package org.satmpc.toolbox;

import java.util.Collections;
import java.util.Map;
import org.satmpc.report.RunReport;
import org.satmpc.report.SummaryJson;
import org.satmpc.report.Terminal;
import org.satmpc.report.TrajectoriesCsv;
import org.satmpc.sim.Summary;
import org.satmpc.study.Robustness;
import org.satmpc.study.Study;

/** A simulated closed loop. Close it to unload any unit that stood in for the plant. */
public final class Results implements AutoCloseable {
  private final Study study;
  private volatile boolean closed;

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

  /**
   * Returns the least and the most by which the gains of all inputs can be multiplied before the
   * loop is unstable, on its limits or away from them. The most may be infinite. Both are NaN if
   * they could not be computed.
   */
  public double[] gainMargin() {
    return study
        .robustness()
        .loops()
        .map(loops -> new double[] {loops.worse().leastGain(), loops.worse().mostGain()})
        .orElseGet(() -> new double[] {Double.NaN, Double.NaN});
  }

  /** Returns the dead time that can be added, in the unit of {@code plant.delay}, likewise. */
  public double delayMargin() {
    Robustness robustness = study.robustness();
    return robustness.loops().map(loops -> robustness.deadTime(loops.worse())).orElse(Double.NaN);
  }

  /** Returns what {@code satmpc run} prints. */
  public String text() {
    return Terminal.study(study, !closed || study.problem().simulation().unit().isEmpty());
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
    closed = true;
    study.close();
  }
}
