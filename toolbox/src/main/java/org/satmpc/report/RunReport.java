package org.satmpc.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Names;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/** The page for a closed-loop study. */
public final class RunReport {
  private static final int FAN_RUNS = 500;
  private static final int FAN_STEPS = 400;

  private final Study study;
  private final ProblemSpec problem;
  private final Tube tube;
  private final Trace trace;

  private RunReport(Study study) {
    this.study = study;
    problem = study.problem();
    tube = study.tube();
    trace = Trace.of(study, FAN_RUNS, FAN_STEPS);
  }

  public static String of(Study study) {
    return new RunReport(study).html();
  }

  private String html() {
    Summary summary = study.summary();
    String sampleTime =
        problem.dt().isPresent() ? " · sample time " + Text.number(problem.dt().getAsDouble()) : "";
    Page page =
        new Page(
            problem.name(),
            problem.controller()
                + " · "
                + Text.word(tube.method())
                + " tube · "
                + Wording.size(study)
                + " · seed "
                + problem.simulation().seed()
                + sampleTime);
    List<Map.Entry<String, String>> lines =
        Answers.of(study, Optional.of(trace)).entrySet().stream()
            .map(
                answer ->
                    Map.entry(
                        answer.getKey(),
                        answer.getValue().stream()
                            .filter(sentence -> !sentence.startsWith("Verdict"))
                            .collect(Collectors.joining(" "))))
            .toList();
    Verdict verdict = Verdict.of(summary);
    page.verdict(
        verdict == Verdict.BROKEN || Verdict.ofPromise(summary) == Verdict.BROKEN
            ? "red"
            : verdict == Verdict.KEPT && summary.stepsWithoutGuarantee() == 0 ? "green" : "amber",
        Wording.verdict(study),
        lines);
    addSignals(page);
    page.section(
        "Violations",
        "The share of all runs beyond a state limit after each step. The confidence bound holds for"
            + " all steps together.");
    page.charts(
        study.summaries().entrySet().stream()
            .flatMap(entry -> violationsByLimit(entry.getKey(), entry.getValue()))
            .toList());
    ModelsReport.note(study)
        .ifPresent(
            note -> {
              page.section("The models", note);
              page.table(ModelsReport.table(study));
            });
    if (study.usesTube()) {
      page.section(
          "The tube",
          "How far the plant was from its noise-free plan, at all steps. "
              + TubeCharts.errorsNote(tube));
      page.charts(TubeCharts.errors(tube, errors(), levels()));
    }
    TubeCharts.addMargins(page, tube, problem.dt());
    page.section(
        "Robustness",
        "How far all inputs of the plant may differ from the model's before a loop is unstable."
            + " The promise needs the model itself.");
    page.table(RobustnessReport.table(study));
    page.section(
        study.summaries().size() > 1 ? "Step times and baselines" : "Step times",
        "Times are of the controller's whole step on this machine, with the JIT compiler's warm-up."
            + (study.summaries().size() > 1 ? " All controllers met the same noise." : ""));
    page.charts(List.of(times()));
    page.table(Tabulation.results(study));
    page.section("The fine print", "");
    List<Map.Entry<String, String>> print = TubeCharts.promiseLines(tube);
    Cautions.of(study).forEach(caution -> print.add(Map.entry("Note", caution)));
    page.lines(print);
    return page.html();
  }

  private void addSignals(Page page) {
    FanCharts fans = new FanCharts(study, trace);
    addPanels(
        page,
        "At the limits",
        "A close-up of each limit that the runs approach. The controller plans up to the dashed"
            + " line, and the margin between that and the limit takes up the noise.",
        fans.closeUps());
    addPanels(
        page,
        Names.hasOwnOutputs(problem.plant()) ? "Outputs and states" : "States",
        "Percentiles over the first " + Text.count(trace.runs().size(), "run") + ".",
        fans.outputs());
    addPanels(
        page,
        "Inputs",
        "While a limit is at stake, the planner counts only on the range inside the headroom lines"
            + " for its later moves. The next input may use all of it.",
        fans.inputs());
    addPanels(page, "Prices", "The cost of one unit for one step.", fans.prices());
    addPanels(
        page,
        "Estimates",
        "What the Kalman filter makes of the sensors, less the true state.",
        fans.estimates());
    addPanels(
        page,
        "Disturbances",
        "The first run. The target follows the estimates.",
        fans.disturbances());
  }

  private static void addPanels(Page page, String title, String note, List<Chart> charts) {
    if (!charts.isEmpty()) {
      page.section(
          title,
          note
              + (charts.size() > TubeCharts.MAX_PANELS
                  ? " The first " + TubeCharts.MAX_PANELS + " panels are shown."
                  : ""));
      page.charts(charts.stream().limit(TubeCharts.MAX_PANELS).toList());
    }
  }

  private Stream<Chart> violationsByLimit(String controller, Summary summary) {
    List<String> names = study.limitNames();
    return names.isEmpty()
        ? Stream.of(violations(controller, summary))
        : IntStream.range(0, Math.min(names.size(), TubeCharts.MAX_PANELS))
            .mapToObj(i -> violations(controller + ": " + names.get(i), summary.byLimit().get(i)));
  }

  /** Long runs are drawn by the worst step of each stretch. */
  private Chart violations(String name, Summary summary) {
    int stride = (summary.steps() + FAN_STEPS - 1) / FAN_STEPS;
    int[] worst =
        IntStream.iterate(1, first -> first <= summary.steps(), first -> first + stride)
            .map(
                first ->
                    IntStream.range(first, Math.min(first + stride, summary.steps() + 1))
                        .reduce(
                            first,
                            (a, b) -> summary.violationRate(b) > summary.violationRate(a) ? b : a))
            .toArray();
    double[] at = Vec.of(worst.length, i -> worst[i]);
    return Chart.overSteps(name, problem.dt(), "% of runs")
        .band(
            "95% confidence bound",
            "blue",
            at,
            new double[at.length],
            Vec.of(at.length, i -> 100 * summary.violationUpperBound(worst[i])))
        .line("observed", "blue", at, Vec.of(at.length, i -> 100 * summary.violationRate(worst[i])))
        .level("allowed, ε", "red", 100 * summary.violation());
  }

  private List<double[]> errors() {
    return trace.runs().stream()
        .flatMap(List::stream)
        .map(
            sample ->
                Vec.join(
                    Vec.of(
                        sample.nominalState().length,
                        i ->
                            i < sample.state().length
                                ? sample.state()[i] - sample.nominalState()[i]
                                : 0),
                    Vec.of(
                        sample.output().length,
                        i -> sample.output()[i] - sample.nominalOutput()[i])))
        .toList();
  }

  private List<TubeCharts.Level> levels() {
    return TubeCharts.hasEllipses(tube)
        ? List.of(
            new TubeCharts.Level("set at step 1", "green dotted", tube.ellipsoid(1).radius()),
            new TubeCharts.Level(
                "set at step 3",
                "violet dashed",
                tube.ellipsoid(Math.min(3, tube.steps().orElse(3))).radius()),
            new TubeCharts.Level("ultimate set", "amber", tube.ultimateEllipsoid().radius()))
        : List.of();
  }

  private Chart times() {
    Chart chart = new Chart("Time of a step", "percentile", "µs");
    double[] percentiles = Vec.of(100, i -> i);
    int colour = 0;
    for (Map.Entry<String, Summary> entry : study.summaries().entrySet()) {
      chart.line(
          entry.getKey(),
          FanCharts.COLOURS.get(colour++),
          percentiles,
          Arrays.stream(percentiles).map(entry.getValue()::stepMicros).toArray());
    }
    return chart;
  }
}
