package org.satmpc.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.satmpc.fmi.Linearisation;
import org.satmpc.fmi.Variable;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** A problem file for a linearised unit, with guesses marked for the user to edit. */
public final class LinearisedProblem {
  private static final int DIGITS = 8;

  private LinearisedProblem() {}

  /** Writes the problem, which finds the unit under a path relative to itself. */
  public static String of(Linearisation model, String unit) {
    int n = model.states().size();
    int m = model.inputs().size();
    int p = model.outputs().size();
    Mat a = model.jacobian().block(0, 0, n, n);
    double[] input = Arrays.copyOfRange(model.point(), n, n + m);
    double[] min =
        Vec.of(
            m,
            i ->
                finiteOr(
                    model.inputs().get(i).min(),
                    Math.min(input[i], model.inputs().get(i).max())
                        - Math.max(1, Math.abs(input[i]))));
    double[] max =
        Vec.of(
            m,
            i ->
                finiteOr(
                    model.inputs().get(i).max(),
                    Math.max(input[i], min[i]) + Math.max(1, Math.abs(input[i]))));
    double fastest = Stability.dominant(a).radius();
    double dt =
        Double.parseDouble(Text.number(fastest > 1e-9 * a.maxAbs() ? 0.2 / fastest : 0.1, 1));
    double[] outputs = Arrays.copyOfRange(model.values(), n, n + p);
    double[] noise = Vec.of(m, i -> Math.pow(0.002 * (max[i] - min[i]), 2));
    StringBuilder text =
        new StringBuilder(
            "# Linearised at the unit's start values. Lines marked EDIT are guesses.\n");
    text.append(
        "name: "
            + quoted(model.name())
            + "\nplant:\n  time: continuous\n  dt: "
            + Text.number(dt)
            + "    # EDIT\n");
    text.append(matrix("A", a) + matrix("B", model.jacobian().block(0, n, n, m)));
    text.append(
        p == 0
            ? ""
            : matrix("C", model.jacobian().block(n, 0, p, n))
                + matrix("D", model.jacobian().block(n, n, p, m))
                + names("outputs", model.outputs()));
    text.append(names("states", model.states()) + names("inputs", model.inputs()));
    text.append(
        "  offset: "
            + list(Arrays.copyOf(model.values(), n))
            + "    # the derivatives there; 0 at a steady state\n");
    text.append(
        "  operatingPoint:\n    state: "
            + list(Arrays.copyOf(model.point(), n))
            + "\n    input: "
            + list(input)
            + (p == 0 ? "" : "\n    output: " + list(outputs))
            + "\n");
    text.append(
        "noise: {at: inputs, covariance: " + list(noise) + "}    # EDIT, or use satmpc fit\n");
    text.append(
        p == 0
            ? ""
            : "sensors: {covariance: "
                + list(Vec.of(p, i -> Math.pow(1e-3 * Math.max(1, Math.abs(outputs[i])), 2)))
                + "}    # EDIT; leave it out if the state is measured\n");
    text.append(
        (p < m ? "# " : "")
            + "disturbances: {unmeasured: {at: inputs, drift: "
            + list(Vec.of(m, i -> 0.01 * noise[i]))
            + "}}    # EDIT; removes offsets\n");
    text.append(
        "limits:\n  input: {min: "
            + list(min)
            + ", max: "
            + list(max)
            + "}    # EDIT\n"
            + "  # output: {min: .., max: ..}    # EDIT: what the promise is about\n"
            + "  violation: 0.05\n");
    text.append(
        "controller:\n  Q: 1\n  R: "
            + list(Vec.of(m, i -> Math.pow(max[i] - min[i], -2)))
            + "\n  setpoint: "
            + list(p == 0 ? Arrays.copyOf(model.point(), n) : outputs)
            + "    # EDIT\n");
    return text
        + "simulation:\n  runs: 300\n"
        + (model.cosimulates()
            ? "  fmu: {file: " + quoted(unit) + "}\n"
            : "  # fmu: {file: ..}    # EDIT: a co-simulation unit of the same model\n");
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
