package org.satmpc.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.satmpc.error.NoSolutionException;
import org.satmpc.files.FileNames;
import org.satmpc.fmi.Linearisation;
import org.satmpc.fmi.Variable;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.text.Text;

/**
 * A problem file for a linearised unit, with guesses marked for the user to edit. Each guess is
 * tried before it is written, so that the file runs.
 */
public final class LinearisedProblem {
  private static final int DIGITS = 8;
  private static final int TRIAL_RUNS = 2;

  /** The deviations of the noise to try, as shares of the inputs' ranges. */
  private static final double[] NOISE_LEVELS = {2e-3, 2e-5, 2e-7};

  /** How far to guess an input's limits from its start, as multiples of its scale. */
  private static final double[] REACHES = {1, 30, 1e3, 1e6};

  private final Linearisation model;
  private final int n;
  private final int m;
  private final int p;
  private final double[] state;
  private final double[] input;
  private final double[] outputs;
  private final double[] min;
  private final double[] max;

  private LinearisedProblem(Linearisation model, double reach) {
    this.model = model;
    n = model.states().size();
    m = model.inputs().size();
    p = model.outputs().size();
    state = Arrays.copyOf(model.point(), n);
    input = Arrays.copyOfRange(model.point(), n, n + m);
    outputs = Arrays.copyOfRange(model.values(), n, n + p);
    min = new double[m];
    max = new double[m];
    for (int i = 0; i < m; i++) {
      Variable variable = model.inputs().get(i);
      double scale = reach * variable.scale(input[i]);
      min[i] = finiteOr(variable.min(), Math.min(input[i], variable.max()) - scale);
      max[i] = finiteOr(variable.max(), Math.max(input[i], min[i]) + scale);
    }
  }

  /**
   * Writes the problem, which finds the unit under a path relative to itself.
   *
   * @throws NoSolutionException if no guess gives a problem that runs
   */
  public static String of(Linearisation model, String unit) {
    String problem = firstThatRuns(model) + "simulation:\n  runs: 300\n";
    if (!model.cosimulates()) {
      return problem + "  # fmu: {file: ..}    # EDIT: a co-simulation unit of the same model\n";
    }
    return problem
        + refusal(problem + "  " + binding(model.file().toAbsolutePath().toString()) + "\n")
            .map(why -> "  # " + binding(unit) + "    # EDIT: it failed with " + quoted(why))
            .orElse("  " + binding(unit))
        + "\n";
  }

  private static String binding(String file) {
    return "fmu: {file: " + quoted(file) + "}";
  }

  /** Prefers the outputs as sensors to a measured state, and either with no offsets. */
  private List<String> candidates(double level) {
    List<String> texts = new ArrayList<>();
    String plant = plant();
    for (boolean sensors : p == 0 ? List.of(false) : List.of(true, false)) {
      if ((sensors ? p : n) >= m) {
        texts.add(plant + guesses(level, sensors, true));
      }
      texts.add(plant + guesses(level, sensors, false));
    }
    return texts;
  }

  private static String firstThatRuns(Linearisation model) {
    Set<String> texts = new LinkedHashSet<>();
    for (double level : NOISE_LEVELS) {
      for (double reach : REACHES) {
        texts.addAll(new LinearisedProblem(model, reach).candidates(level));
      }
    }
    String cause = "";
    for (String text : texts) {
      Optional<String> refusal = refusal(text);
      if (refusal.isEmpty()) {
        return text;
      }
      cause = refusal.get();
    }
    throw new NoSolutionException(
        "The unit "
            + FileNames.show(model.file())
            + ", linearised at its start values, gives no problem that runs. Export it with start"
            + " values at which the inputs act on it. The cause:\n"
            + cause);
  }

  private static Optional<String> refusal(String text) {
    return Study.refusal(
        () -> {
          ProblemSpec whole = ProblemFile.parse(text, Path.of("problem.yaml"));
          return whole.withSimulation(
              TRIAL_RUNS, whole.simulation().steps(), whole.simulation().seed());
        });
  }

  private double sampleTime(Mat a) {
    double fastest = Stability.dominant(a).radius();
    double dt =
        Double.parseDouble(Text.number(fastest > 1e-9 * a.maxAbs() ? 0.2 / fastest : 0.1, 1));
    double internal = model.internalStep();
    return internal > 0 ? internal * Math.max(1, Math.rint(dt / internal)) : dt;
  }

  private String plant() {
    Mat a = model.jacobian().block(0, 0, n, n);
    return "# Linearised at the unit's start values. Lines marked EDIT are guesses.\n"
        + ("name: " + quoted(model.name()) + "\nplant:\n  time: continuous\n")
        + ("  dt: " + Text.number(sampleTime(a), 14) + "    # EDIT\n")
        + matrix("A", a)
        + matrix("B", model.jacobian().block(0, n, n, m))
        + (p == 0
            ? ""
            : matrix("C", model.jacobian().block(n, 0, p, n))
                + matrix("D", model.jacobian().block(n, n, p, m))
                + names("outputs", model.outputs()))
        + names("states", model.states())
        + names("inputs", model.inputs())
        + ("  offset: " + list(Arrays.copyOf(model.values(), n)))
        + "    # the derivatives there; 0 at a steady state\n"
        + ("  operatingPoint:\n    state: " + list(state) + "\n    input: " + list(input) + "\n")
        + (p == 0 ? "" : "    output: " + list(outputs) + "\n");
  }

  private String guesses(double level, boolean sensors, boolean loads) {
    double[] noise = Vec.of(m, i -> Math.pow(level * (max[i] - min[i]), 2));
    double[] errors =
        Vec.of(p, i -> Math.pow(level / 2 * model.outputs().get(i).scale(outputs[i]), 2));
    String sensorLine = "sensors: {covariance: " + list(errors) + "}    # EDIT";
    String loadLine =
        "disturbances: {unmeasured: {at: inputs, drift: "
            + list(Vec.of(m, i -> 0.01 * noise[i]))
            + "}}    # EDIT; removes offsets";
    return ("noise: {at: inputs, covariance: " + list(noise) + "}    # EDIT, or use satmpc fit\n")
        + (p == 0
            ? ""
            : sensors
                ? sensorLine + "; leave it out if the state is measured\n"
                : "# " + sensorLine + ": the outputs do not suffice, so the state is measured\n")
        + (loads ? loadLine + "\n" : "# " + loadLine + ", if the measurements can tell each\n")
        + ("limits:\n  input: {min: " + list(min) + ", max: " + list(max) + "}    # EDIT\n")
        + "  # output: {min: .., max: ..}    # EDIT: what the promise is about\n"
        + "  violation: 0.05\n"
        + ("controller:\n  Q: 1\n  R: " + list(Vec.of(m, i -> Math.pow(max[i] - min[i], -2))))
        + ("\n  setpoint: " + list(p == 0 ? state : outputs) + "    # EDIT\n");
  }

  private static double finiteOr(double value, double otherwise) {
    return Math.abs(value) < 1e30 ? value : otherwise;
  }

  private static String quoted(String text) {
    return Json.of(List.of(text)).get(0).toString();
  }

  private static String list(double[] values) {
    return Arrays.stream(values)
        .mapToObj(x -> Text.number(x, DIGITS))
        .collect(Collectors.joining(", ", "[", "]"));
  }

  private static String names(String key, List<Variable> variables) {
    return "  " + key + ": " + Json.of(variables.stream().map(Variable::name).toList()) + "\n";
  }

  private static String matrix(String key, Mat matrix) {
    return Arrays.stream(matrix.toArray())
        .map(row -> "  - " + list(row) + "\n")
        .collect(Collectors.joining("", "  " + key + ":\n", ""));
  }
}
