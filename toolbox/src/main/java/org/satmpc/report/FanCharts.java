package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.Boxes;
import org.satmpc.plant.InputRange;
import org.satmpc.plant.InputUnits;
import org.satmpc.plant.Names;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Schedules;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.tube.Tube;

/** The closed loop's signals over time, as percentiles of the first runs. */
final class FanCharts {
  static final List<String> COLOURS = List.of("blue", "violet", "green", "grey");

  private static final int BASELINE_RUNS = 100;

  /** A close-up shows this many margins inside its limit, and up to as many beyond it. */
  private static final double CLOSE = 3;

  private final ProblemSpec problem;
  private final Plant plant;
  private final Tube tube;
  private final Trace trace;
  private final boolean promises;
  private final List<Approach> approaches;
  private final Map<String, Trace> baselines = new LinkedHashMap<>();
  private final double[] steps;
  private final int shownStates;

  FanCharts(Study study, Trace trace) {
    problem = study.problem();
    plant = problem.plant();
    tube = study.tube();
    this.trace = trace;
    promises = study.usesTube() && tube.proven() && !tube.faces().isEmpty();
    approaches = Approach.all(study, trace);
    study
        .baselines()
        .forEach(
            (name, source) ->
                baselines.put(name, Trace.of(study, source, BASELINE_RUNS, trace.steps().length)));
    shownStates = problem.internalStates() ? 0 : trace.runs().get(0).get(0).state().length;
    steps = Arrays.stream(trace.steps()).asDoubleStream().toArray();
  }

  private Chart fan(String name, ToDoubleFunction<Trace.Sample> quantity) {
    return fan(name, (runs, percent) -> runs.percentile(quantity, percent));
  }

  private Chart fan(String name, BiFunction<Trace, Integer, double[]> percentile) {
    Chart chart =
        Chart.overSteps(name, problem.dt(), "")
            .shade("no guarantee in some runs", "amber faint", unguaranteed(0, 0.5))
            .shade("no guarantee in most runs", "amber", unguaranteed(0.5, 1))
            .band(
                "1% to 99% of runs",
                "blue", steps, percentile.apply(trace, 1), percentile.apply(trace, 99))
            .band(
                "25% to 75%",
                "blue strong", steps, percentile.apply(trace, 25), percentile.apply(trace, 75));
    return addBaselines(chart, ", median", "", runs -> percentile.apply(runs, 50))
        .line(problem.controller() + ", median", "blue", steps, percentile.apply(trace, 50));
  }

  private Chart addBaselines(
      Chart chart, String label, String style, Function<Trace, double[]> values) {
    int colour = 1;
    for (Map.Entry<String, Trace> baseline : baselines.entrySet()) {
      chart.line(
          baseline.getKey() + label,
          COLOURS.get(colour++) + " thin" + style,
          steps,
          values.apply(baseline.getValue()));
    }
    return chart;
  }

  /**
   * Returns the edges of the stretches in which a share of the runs, within a range, has no
   * guarantee.
   */
  private double[] unguaranteed(double above, double upTo) {
    DoubleStream.Builder edges = DoubleStream.builder();
    boolean open = false;
    for (int k = 0; k < steps.length && promises; k++) {
      int step = k;
      double share =
          trace.runs().stream()
              .mapToDouble(run -> run.get(step).guaranteed() ? 0 : 1)
              .average()
              .orElseThrow();
      if (open != (share > above && share <= upTo && k < steps.length - 1)) {
        edges.add(steps[k]);
        open = !open;
      }
    }
    return edges.build().toArray();
  }

  /** Returns a close-up of each limit that is approached. One that moves is drawn as 0. */
  List<Chart> closeUps() {
    return approaches.stream().filter(Approach::isNear).map(this::closeUp).toList();
  }

  private Chart closeUp(Approach approach) {
    UnaryOperator<double[]> shown =
        values ->
            Vec.of(steps.length, k -> values[k] - (approach.moves() ? approach.bound()[k] : 0));
    BiFunction<Trace, Integer, double[]> percentile =
        (runs, percent) ->
            shown.apply(runs.percentile(Approach.quantity(approach.face()), percent));
    double limit = approach.moves() ? 0 : approach.bound()[0];
    double beyond =
        Stream.concat(Stream.of(trace), baselines.values().stream())
            .mapToDouble(runs -> -Approach.of(problem, approach.face(), runs).nearest())
            .max()
            .orElseThrow();
    double margin = approach.margin() > 0 ? approach.margin() : Math.abs(beyond);
    double[] outermost = percentile.apply(trace, approach.face().isUpper() ? 100 : 0);
    int arrival =
        IntStream.range(0, steps.length)
            .filter(k -> approach.sign() * (limit - outermost[k]) <= CLOSE * margin)
            .findFirst()
            .orElse(0);
    double start = steps[Math.max(0, arrival - steps.length / 20 - 1)];
    Chart chart =
        fan(approach.face().name() + (approach.moves() ? ", less its limit" : ""), percentile);
    return addBaselines(
            chart,
            ", outermost 1%",
            " dotted",
            runs -> percentile.apply(runs, approach.face().isUpper() ? 99 : 1))
        .line("limit", "red", steps, shown.apply(approach.bound()))
        .line(
            "limit less its margin",
            "amber dashed",
            steps,
            shown.apply(approach.tightened(tube, trace.steps())))
        .within(
            start,
            limit - approach.sign() * CLOSE * margin,
            limit + approach.sign() * Vec.clamp(beyond, margin / 3, CLOSE * margin));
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
              ? chart.line("set-point", "grey dashed", steps, setpoint)
              : chart);
      chart
          .level("zone", "grey dotted", problem.settings().zoneMin()[i])
          .level("zone", "grey dotted", problem.settings().zoneMax()[i]);
    }
    String stateKey = Names.hasOwnOutputs(plant) ? "state " : "output ";
    for (int i = 0; i < shownStates; i++) {
      int state = i;
      charts.computeIfAbsent(
          stateKey + i, key -> fan(plant.stateNames().get(state), sample -> sample.state()[state]));
    }
    for (Approach approach : approaches) {
      StateLimit limit = approach.face().limit();
      OptionalInt entry = Boxes.entry(plant, limit);
      String key =
          entry.isEmpty()
              ? "limit " + limit.name()
              : (limit.output().isPresent() ? "output " : stateKey) + entry.getAsInt();
      charts
          .computeIfAbsent(key, unused -> fan(limit.name(), Approach.quantity(approach.face())))
          .line("limit", "red", steps, approach.bound())
          .line(
              "limit less its margin",
              "amber dashed",
              steps,
              approach.tightened(tube, trace.steps()));
    }
    return List.copyOf(charts.values());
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
    Chart chart = fan(plant.inputNames().get(i), sample -> sample.input()[i]);
    Schedules.Range declared =
        new Schedules.Range(problem.limits().inputMin(), problem.limits().inputMax());
    for (int side : new int[] {-1, 1}) {
      double[] limit =
          scheduled(
              problem.simulation().schedules().inputLimits(),
              declared,
              range -> (side > 0 ? range.max() : range.min())[i]);
      // A stand-in for no limit would flatten the chart.
      if (Vec.maxAbs(limit)
          < InputUnits.STAND_IN
              * (1 + Vec.maxAbs(trace.percentile(sample -> sample.input()[i], 50)))) {
        chart
            .line("limit", "red", steps, limit)
            .line(
                "headroom",
                "amber dashed",
                steps,
                Vec.of(steps.length, k -> limit[k] - side * tube.headroom()[i]));
      }
    }
    return chart;
  }

  private <T> double[] scheduled(
      NavigableMap<Integer, T> schedule, T first, ToDoubleFunction<T> value) {
    return Vec.of(
        steps.length,
        k ->
            value.applyAsDouble(
                Optional.ofNullable(schedule.floorEntry(trace.steps()[k]))
                    .map(Map.Entry::getValue)
                    .orElse(first)));
  }

  /** Returns each input's price, if any changes. */
  List<Chart> prices() {
    NavigableMap<Integer, double[]> prices = problem.simulation().schedules().prices();
    return IntStream.range(0, prices.isEmpty() ? 0 : plant.inputs())
        .mapToObj(
            i ->
                Chart.overSteps("Price of " + plant.inputNames().get(i), problem.dt(), "")
                    .line(
                        "price",
                        "grey",
                        steps,
                        scheduled(prices, problem.settings().price(), price -> price[i])))
        .toList();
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
