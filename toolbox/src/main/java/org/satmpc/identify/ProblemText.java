package org.satmpc.identify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.Tap;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.text.Text;

/** Writes an identified problem as a commented file. */
final class ProblemText {
  /** A step test never shows a plant better than this, however long it is. */
  private static final double LEAST_GAIN_ERROR = 0.05;

  /** Smaller errors of the lags, and of the dead time in steps, are not worth twice the models. */
  private static final double NEGLIGIBLE_LAG = 0.03;

  private static final double NEGLIGIBLE_DELAY = 0.25;

  private final Task task;
  private final Records records;
  private final Estimate estimate;
  private final double dt;
  private final int steps;

  /**
   * What a problem says beside its model.
   *
   * @param point the operating inputs, and then the outputs
   * @param variances of the noise at each input, of each sensor and of each load's drift
   * @param reach how many times as wide as the log's range the output limits are
   */
  record Draft(
      double[] point,
      Loads loads,
      double[] variances,
      boolean gaussian,
      Weights weights,
      Optional<Uncertainty> set,
      double reach) {
    Draft with(double[] otherVariances, Weights otherWeights, Optional<Uncertainty> otherSet) {
      return new Draft(point, loads, otherVariances, gaussian, otherWeights, otherSet, reach);
    }

    Draft withReach(double other) {
      return new Draft(point, loads, variances, gaussian, weights, set, other);
    }
  }

  /** Prepares to write a model whose step is dt, and which settles in some steps. */
  ProblemText(Task task, Records records, Estimate estimate, double dt, int steps) {
    this.task = task;
    this.records = records;
    this.estimate = estimate;
    this.dt = dt;
    this.steps = steps;
  }

  ProblemSpec parse(Draft draft) {
    return ProblemFile.parse(of(draft), Path.of("identified.yaml"));
  }

  String of(Draft draft) {
    int m = task.inputs().size();
    int p = task.outputs().size();
    double[] output = Arrays.copyOfRange(draft.point, m, m + p);
    List<String> lines =
        new ArrayList<>(
            List.of(
                "name: " + quoted(task.name()),
                "plant:",
                "  dt: " + Text.number(dt, 9),
                "  inputs: " + Json.of(task.inputs()),
                "  outputs: " + Json.of(task.outputs())));
    lines.addAll(
        estimate instanceof ProcessModel process ? transfer(process) : matrices(estimate.plant()));
    lines.add(
        "  operatingPoint: {input: "
            + list(Arrays.copyOf(draft.point, m), 6)
            + ", output: "
            + list(output, 6)
            + (task.disturbances().isEmpty()
                ? ""
                : ", disturbance: "
                    + list(
                        Vec.of(
                            task.disturbances().size(), j -> records.signals().get(m + j).mean()),
                        6))
            + "}");
    draft.set.ifPresent(
        set -> lines.add("  uncertainty: {" + box(set) + "}    # what the log leaves open"));
    lines.add("# The variances are the upper ends of their 95% intervals, or more.");
    lines.add(
        "noise: {at: inputs, covariance: " + list(Arrays.copyOf(draft.variances, m), 3) + "}");
    lines.add(
        "sensors: {covariance: " + list(Arrays.copyOfRange(draft.variances, m, m + p), 3) + "}");
    lines.add("disturbances:");
    if (!task.disturbances().isEmpty()) {
      lines.add("  measured:");
      lines.add("    names: " + Json.of(task.disturbances()));
      if (estimate instanceof StateSpaceModel) {
        lines.add(
            "    B: "
                + matrix(
                    Mat.of(
                            estimate.plant().taps().stream()
                                .filter(tap -> tap.signal() >= m)
                                .map(Tap::state)
                                .toArray(double[][]::new))
                        .t()));
      }
    }
    lines.add("  unmeasured:    # loads that drift; they also remove any offset");
    draft.loads.keys().forEach(key -> lines.add("    " + key));
    lines.add("    drift: " + list(Arrays.copyOfRange(draft.variances, m + p, m + 2 * p), 3));
    lines.add("limits:");
    lines.add(
        "  input: "
            + range(records.signals().subList(0, m), 1)
            + "    # EDIT: hard limits; these are the log's range");
    lines.add(
        "  output: "
            + range(records.outputs(), draft.reach)
            + "    # EDIT: limits that may be broken rarely; null for none");
    lines.add("  violation: 0.05    # EDIT: how rarely");
    lines.add(
        "tube: {method: "
            + (draft.gaussian ? "gaussian" : "markov")
            + ", adapt: true}    # the margins grow if the plant proves noisier");
    lines.add("controller:");
    lines.add("  horizon: " + draft.weights.horizon());
    lines.add("  Q: " + list(draft.weights.q(), 2) + "    # more is faster, and less robust");
    lines.add("  R: " + list(draft.weights.r(), 2));
    lines.add("  move: " + list(draft.weights.move(), 2));
    lines.add("  setpoint: " + list(output, 6));
    lines.add("simulation:");
    lines.add("  steps: " + Math.max(100, steps));
    lines.add("  runs: 200");
    lines.add(
        "  setpoints: [{step: 10, setpoint: "
            + list(stepped(output), 4)
            + "}]    # EDIT: replaces controller.setpoint in run");
    return String.join("\n", lines) + "\n";
  }

  private double[] stepped(double[] output) {
    return Vec.of(
        output.length, i -> output[i] + (i == 0 ? records.outputs().get(i).deviation() / 2 : 0));
  }

  private List<String> transfer(ProcessModel model) {
    List<String> lines = new ArrayList<>(List.of("  transfer:    # times are in the unit of dt"));
    for (int i = 0; i < task.outputs().size(); i++) {
      for (int j = 0; j < task.signals().size(); j++) {
        lines.add(
            (j == 0 ? "  - - " : "    - ")
                + path(model.path(i, j))
                + "    # "
                + plain(task.signals().get(j) + " to " + task.outputs().get(i)));
      }
    }
    return lines;
  }

  private String path(ProcessPath path) {
    if (path.shape() == ProcessPath.Shape.NONE) {
      return "0";
    }
    return "{"
        + path.lags(dt)
            .map(lags -> "gain: " + Text.number(path.gain()) + ", tau: " + list(lags, 4))
            .orElseGet(
                () ->
                    "num: "
                        + list(path.numerator(dt), 4)
                        + ", den: "
                        + list(path.denominator(dt), 4))
        + ", delay: "
        + Text.number(Math.rint(100 * path.delay()) / 100 * dt, 9)
        + "}";
  }

  private List<String> matrices(Plant plant) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "  time: discrete    # gains, lags and dead times would not do; the states have no"
                    + " meaning"));
    Map.of("A", plant.a(), "B", plant.b(), "C", plant.c()).entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            part -> {
              lines.add("  " + part.getKey() + ":");
              Arrays.stream(part.getValue()).forEach(row -> lines.add("  - " + list(row, 10)));
            });
    lines.add(
        "  delay: "
            + list(Arrays.copyOf(estimate.delays()[0], plant.inputs()), 4)
            + "    # in steps");
    return lines;
  }

  /** The corners double with each input and each key, so many inputs keep their gains alone. */
  private String box(Uncertainty set) {
    List<String> keys =
        new ArrayList<>(
            List.of("gain: " + percent(Math.max(LEAST_GAIN_ERROR, Vec.maxAbs(set.gains())))));
    if (set.timeConstant() > NEGLIGIBLE_LAG && task.inputs().size() <= 4) {
      keys.add("timeConstant: " + percent(Math.min(Doubt.VAGUE, set.timeConstant())));
    }
    if (set.delay() > NEGLIGIBLE_DELAY && task.inputs().size() <= 4) {
      keys.add(
          "delay: " + Text.number(set.delay() * (estimate instanceof ProcessModel ? dt : 1), 2));
    }
    return String.join(", ", keys);
  }

  private static String percent(double share) {
    return (int) Math.ceil(100 * share - 1e-9) + "%";
  }

  private static String range(List<Records.Scale> scales, double reach) {
    double[] extra =
        Vec.of(scales.size(), i -> (reach - 1) / 2 * (scales.get(i).max() - scales.get(i).min()));
    return "{min: "
        + list(Vec.of(extra.length, i -> scales.get(i).min() - extra[i]), 6)
        + ", max: "
        + list(Vec.of(extra.length, i -> scales.get(i).max() + extra[i]), 6)
        + "}";
  }

  /** Keeps text from ending its comment. */
  static String plain(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
  }

  private static String quoted(String text) {
    return Json.of(List.of(text)).get(0).toString();
  }

  private static String list(double[] values, int digits) {
    return Arrays.stream(values)
        .mapToObj(value -> Text.number(value, digits))
        .collect(Collectors.joining(", ", "[", "]"));
  }

  static String matrix(Mat matrix) {
    return Arrays.stream(matrix.toArray())
        .map(row -> list(row, 10))
        .collect(Collectors.joining(", ", "[", "]"));
  }
}
