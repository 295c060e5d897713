package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.Boxes;
import org.satmpc.plant.InputRange;
import org.satmpc.plant.Names;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/** The closed loop's signals over time, as percentiles of the first runs. */
final class FanCharts {
  private final ProblemSpec problem;
  private final Plant plant;
  private final Tube tube;
  private final Trace trace;
  private final double[] steps;
  private final int shownStates;

  FanCharts(Study study, Trace trace) {
    problem = study.problem();
    plant = problem.plant();
    tube = study.tube();
    this.trace = trace;
    shownStates = problem.internalStates() ? 0 : trace.runs().get(0).get(0).state().length;
    steps = Arrays.stream(trace.steps()).asDoubleStream().toArray();
  }

  private Chart fan(String name, ToDoubleFunction<Trace.Sample> quantity) {
    return Chart.overSteps(name, problem.dt(), "")
        .band(
            "1% to 99%",
            "blue", steps, trace.percentile(quantity, 1), trace.percentile(quantity, 99))
        .band(
            "25% to 75%",
            "blue strong", steps, trace.percentile(quantity, 25), trace.percentile(quantity, 75))
        .line("median", "blue", steps, trace.percentile(quantity, 50));
  }

  /** Returns a fan for each output, then for each other state, and then for each linear limit. */
  List<Chart> outputs() {
    Map<String, Chart> charts = new LinkedHashMap<>();
    for (int i = 0; i < plant.outputs(); i++) {
      int output = i;
      Chart chart = fan(plant.outputNames().get(i), sample -> sample.output()[output]);
      double[] setpoint = Vec.of(steps.length, k -> problem.setpointAt(trace.steps()[k])[output]);
      charts.put(
          "output " + i,
          Arrays.stream(setpoint).anyMatch(Double::isFinite)
              ? chart.line("set-point", "green dashed", steps, setpoint)
              : chart);
    }
    String stateKey = Names.hasOwnOutputs(plant) ? "state " : "output ";
    for (int i = 0; i < shownStates; i++) {
      int state = i;
      charts.computeIfAbsent(
          stateKey + i, key -> fan(plant.stateNames().get(state), sample -> sample.state()[state]));
    }
    for (Face face : tube.faces()) {
      StateLimit limit = face.limit();
      OptionalInt entry = Boxes.entry(plant, limit);
      String key =
          entry.isEmpty()
              ? "limit " + limit.name()
              : (limit.output().isPresent() ? "output " : stateKey) + entry.getAsInt();
      addLimit(
          charts.computeIfAbsent(
              key,
              unused ->
                  fan(
                      limit.name(),
                      sample -> Trace.valueOf(limit, sample.state(), sample.output()))),
          face);
    }
    return List.copyOf(charts.values());
  }

  private void addLimit(Chart chart, Face face) {
    double sign = face.isUpper() ? 1 : -1;
    // Past its steps the tube is renewed, and the plan keeps at most the last margin.
    int last = tube.steps().orElse(Integer.MAX_VALUE);
    // A limit that is set at a step applies to the state after it.
    double[] bound =
        Vec.of(
            steps.length,
            k ->
                Optional.ofNullable(
                        problem.simulation().schedules().limits().floorEntry(trace.steps()[k] - 1))
                    .map(entry -> entry.getValue().bound(plant, face.limit(), face.isUpper()))
                    .orElse(sign * face.bound()));
    chart.line("limit", "red", steps, bound);
    chart.line(
        "tightened limit",
        "amber dashed",
        steps,
        Vec.of(steps.length, k -> bound[k] - sign * face.margin(Math.min(last, trace.steps()[k]))));
  }

  List<Chart> inputs() {
    return Stream.concat(
            IntStream.range(0, plant.inputs()).mapToObj(this::input),
            Arrays.stream(InputRange.rated(problem.limits())).mapToObj(this::change))
        .toList();
  }

  private Chart change(int i) {
    double rate = problem.limits().inputRate()[i];
    double planned = rate - tube.rateHeadroom()[i];
    return fan("Change of " + plant.inputNames().get(i), sample -> sample.change()[i])
        .level("limit", "red", -rate)
        .level("limit", "red", rate)
        .level("headroom", "amber dashed", -planned)
        .level("headroom", "amber dashed", planned);
  }

  private Chart input(int i) {
    double min = problem.limits().inputMin()[i];
    double max = problem.limits().inputMax()[i];
    double headroom = tube.headroom()[i];
    return fan(plant.inputNames().get(i), sample -> sample.input()[i])
        .level("limit", "red", min)
        .level("limit", "red", max)
        .level("headroom", "amber dashed", min + headroom)
        .level("headroom", "amber dashed", max - headroom);
  }

  /** Returns each state's estimate less its true value; none if nothing is estimated. */
  List<Chart> estimates() {
    boolean estimated =
        tube.sensors().isPresent()
            && shownStates > 0
            && trace.runs().get(0).get(0).estimate().length == plant.states();
    return IntStream.range(0, estimated ? plant.states() : 0)
        .mapToObj(
            i ->
                fan(
                    "Error in the estimate of " + plant.stateNames().get(i),
                    sample -> sample.estimate()[i] - sample.state()[i]))
        .toList();
  }

  /** Returns each disturbance in the first run, with its estimate. */
  List<Chart> disturbances() {
    List<String> names = plant.unmeasured().map(Disturbances::names).orElse(List.of());
    List<Trace.Sample> run = trace.runs().get(0);
    List<Chart> charts = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      int load = i;
      Chart chart =
          Chart.overSteps(names.get(i), problem.dt(), "")
              .line(
                  "true", "blue", steps, Vec.of(steps.length, k -> run.get(k).disturbance()[load]));
      charts.add(
          i < run.get(0).disturbanceEstimate().length
              ? chart.line(
                  "estimate",
                  "violet dashed",
                  steps,
                  Vec.of(steps.length, k -> run.get(k).disturbanceEstimate()[load]))
              : chart);
    }
    for (int i = 0; i < plant.measuredNames().size(); i++) {
      int load = i;
      charts.add(
          Chart.overSteps(plant.measuredNames().get(i), problem.dt(), "")
              .line(
                  "measured",
                  "blue",
                  steps,
                  Vec.of(steps.length, k -> run.get(k).measured()[load])));
    }
    return charts;
  }
}
