package org.satmpc.report;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.Problem;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/** The page for a closed-loop study. */
public final class RunReport {
  private static final int FAN_RUNS = 500;
  private static final int FAN_STEPS = 400;
  private static final List<String> COLOURS = List.of("blue", "violet", "green", "grey");

  private final Study study;
  private final Problem problem;
  private final Tube tube;
  private final Trace trace;
  private final double[] steps;

  private RunReport(Study study) {
    this.study = study;
    problem = study.problem();
    tube = study.tube();
    trace = Trace.of(study, FAN_RUNS, FAN_STEPS);
    steps = Arrays.stream(trace.steps()).asDoubleStream().toArray();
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
                + Text.count(summary.runs(), "run")
                + " of "
                + Text.count(summary.steps(), "step")
                + " · seed "
                + problem.simulation().seed()
                + sampleTime);
    List<Map.Entry<String, String>> lines = TubeCharts.promiseLines(tube);
    lines.add(
        Map.entry(
            "Observed",
            Wording.observation(summary)
                + " "
                + (summary.inputViolations() == 0
                    ? "No input left its limits."
                    : "Inputs were beyond their limits at "
                        + Text.count(summary.inputViolations(), "step")
                        + ".")));
    Wording.cautions(study).forEach(caution -> lines.add(Map.entry("Note", caution)));
    Verdict verdict = Verdict.of(summary, problem.limits().violation());
    page.verdict(
        verdict == Verdict.BROKEN
                || Verdict.ofPromise(summary, problem.limits().violation()) == Verdict.BROKEN
            ? "red"
            : verdict == Verdict.KEPT && summary.stepsWithoutGuarantee() == 0 ? "green" : "amber",
        Wording.verdict(summary, problem.limits().violation()),
        lines);
    List<Chart> states = states();
    page.section(
        "States",
        "Percentiles over the first "
            + Text.count(trace.runs().size(), "run")
            + ". The nominal state keeps within the tightened limits; the true one may cross them."
            + (states.size() > TubeCharts.MAX_PANELS
                ? " The first " + TubeCharts.MAX_PANELS + " panels are shown."
                : ""));
    page.charts(states.stream().limit(TubeCharts.MAX_PANELS).toList());
    page.section(
        "Inputs",
        "The planner stays inside the headroom lines, and leaves the rest of the range to the"
            + " feedback.");
    page.charts(IntStream.range(0, problem.plant().inputs()).mapToObj(this::input).toList());
    page.section(
        "Violations",
        "The share of all runs beyond a state limit after each step. The confidence bound holds for"
            + " all steps together.");
    page.charts(
        study.summaries().entrySet().stream()
            .map(entry -> violations(entry.getKey(), entry.getValue()))
            .toList());
    if (study.usesTube()) {
      page.section(
          "The tube",
          "Errors x − z from the closed loop, at all steps. " + TubeCharts.errorsNote(tube));
      page.charts(TubeCharts.errors(tube, errors(), levels()));
    }
    TubeCharts.addMargins(page, tube);
    page.section(
        study.summaries().size() > 1 ? "Step times and baselines" : "Step times",
        "Times are of the controller's whole step on this machine, with the JIT compiler's warm-up."
            + (study.summaries().size() > 1 ? " All controllers met the same noise." : ""));
    page.charts(List.of(times()));
    page.table(Tabulation.results(study));
    return page.html();
  }

  private Chart fan(String name, ToDoubleFunction<Trace.Sample> quantity) {
    return new Chart(name, "step", "")
        .band(
            "1% to 99%",
            "blue", steps, trace.percentile(quantity, 1), trace.percentile(quantity, 99))
        .band(
            "25% to 75%",
            "blue strong", steps, trace.percentile(quantity, 25), trace.percentile(quantity, 75))
        .line("median", "blue", steps, trace.percentile(quantity, 50));
  }

  /** Returns a fan for each state, and then for each linear limit. */
  private List<Chart> states() {
    Map<String, Chart> charts = new LinkedHashMap<>();
    List<String> names = problem.plant().stateNames();
    for (int i = 0; i < names.size(); i++) {
      int state = i;
      Chart chart = fan(names.get(i), sample -> sample.state()[state]);
      double[] setpoint = Vec.of(steps.length, k -> setpointAt(trace.steps()[k])[state]);
      charts.put(
          "state " + i,
          Arrays.stream(setpoint).anyMatch(Double::isFinite)
              ? chart.line("set-point", "green dashed", steps, setpoint)
              : chart);
    }
    for (Face face : tube.faces()) {
      double[] row = face.limit().row();
      int state = names.indexOf(face.limit().name());
      boolean isState = state >= 0 && row[state] == 1 && Vec.norm(row) == 1;
      Chart chart =
          charts.computeIfAbsent(
              isState ? "state " + state : "limit " + face.limit().name(),
              key -> fan(face.limit().name(), sample -> Vec.dot(row, sample.state())));
      double sign = face.isUpper() ? 1 : -1;
      chart.level("limit", "red", sign * face.bound());
      chart.line(
          "tightened limit",
          "amber dashed",
          steps,
          Vec.of(
              steps.length,
              k -> sign * (face.bound() - face.margin(withinPromise(trace.steps()[k])))));
    }
    return List.copyOf(charts.values());
  }

  /** Past its steps the tube is renewed, and the plan keeps at most the last margin. */
  private int withinPromise(int step) {
    return Math.min(step, tube.steps().orElse(step));
  }

  private double[] setpointAt(int step) {
    return problem.simulation().setpoints().entrySet().stream()
        .filter(change -> change.getKey() <= step)
        .map(Map.Entry::getValue)
        .reduce(problem.settings().setpoint(), (earlier, later) -> later);
  }

  private Chart input(int i) {
    double min = problem.limits().inputMin()[i];
    double max = problem.limits().inputMax()[i];
    double headroom = tube.headroom()[i];
    return fan(problem.plant().inputNames().get(i), sample -> sample.input()[i])
        .level("limit", "red", min)
        .level("limit", "red", max)
        .level("headroom", "amber dashed", min + headroom)
        .level("headroom", "amber dashed", max - headroom);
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
    return new Chart(name, "step", "% of runs")
        .band(
            "95% confidence bound",
            "blue",
            at,
            new double[at.length],
            Vec.of(at.length, i -> 100 * summary.violationUpperBound(worst[i])))
        .line("observed", "blue", at, Vec.of(at.length, i -> 100 * summary.violationRate(worst[i])))
        .level("allowed, ε", "red", 100 * problem.limits().violation());
  }

  private List<double[]> errors() {
    return trace.runs().stream()
        .flatMap(List::stream)
        .map(
            sample ->
                Vec.of(sample.state().length, i -> sample.state()[i] - sample.nominalState()[i]))
        .toList();
  }

  private List<TubeCharts.Level> levels() {
    return tube.isEllipsoidal()
        ? List.of(
            new TubeCharts.Level("set at step 1", "green dotted", tube.ellipsoid(1).radius()),
            new TubeCharts.Level(
                "set at step 3", "violet dashed", tube.ellipsoid(withinPromise(3)).radius()),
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
          COLOURS.get(colour++),
          percentiles,
          Arrays.stream(percentiles).map(entry.getValue()::stepMicros).toArray());
    }
    return chart;
  }
}
