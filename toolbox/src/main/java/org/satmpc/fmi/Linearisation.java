package org.satmpc.fmi;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * A model-exchange unit at its start values, by central differences.
 *
 * @param point the state, and then the inputs
 * @param values the derivatives there, and then the outputs
 * @param jacobian [A B; C D]
 * @param internalStep the fixed step of its co-simulation, or 0
 */
public record Linearisation(
    Path file,
    String name,
    List<Variable> states,
    List<Variable> inputs,
    List<Variable> outputs,
    double[] point,
    double[] values,
    Mat jacobian,
    boolean cosimulates,
    double internalStep) {
  private static final double STEP = 1e-6;

  public static Linearisation of(Path file) {
    try (Unit unit = Unit.open(file, Unit.MODEL_EXCHANGE, Map.of());
        Instance model = new Instance(unit)) {
      Description description = unit.description();
      List<Variable> inputs = description.all("input").stream().filter(Variable::isReal).toList();
      List<Variable> outputs = description.all("output").stream().filter(Variable::isReal).toList();
      int n =
          Checks.range(
              "The number of continuous states of " + unit.file,
              description.states().size(),
              1,
              Sizes.STATES);
      Checks.range("The number of real inputs of " + unit.file, inputs.size(), 1, Sizes.INPUTS);
      Checks.range("The number of real outputs of " + unit.file, outputs.size(), 0, Sizes.STATES);
      model.initialise(() -> {});
      model.enterContinuousTime();
      double[] point = Vec.join(model.states(), inputs.stream().mapToDouble(model::get).toArray());
      UnaryOperator<double[]> function =
          at -> {
            IntStream.range(0, inputs.size()).forEach(i -> model.set(inputs.get(i), at[n + i]));
            model.moveTo(Arrays.copyOf(at, n));
            // Outputs first: OpenModelica takes them to be current once the derivatives are.
            double[] seen = outputs.stream().mapToDouble(model::get).toArray();
            return Vec.join(model.derivatives(), seen);
          };
      double[] values = function.apply(point);
      List<Variable> varied =
          Stream.concat(description.states().stream(), inputs.stream()).toList();
      double[] computed = model.nominals();
      double[] scales =
          Vec.of(
              point.length,
              j ->
                  j < n && varied.get(j).nominal() == 1 && computed[j] > 0
                      ? Math.max(Math.abs(point[j]), computed[j])
                      : varied.get(j).scale(point[j]));
      Mat jacobian =
          Mat.of(
                  IntStream.range(0, point.length)
                      .mapToObj(j -> slope(function, point, j, varied.get(j), scales[j]))
                      .toArray(double[][]::new))
              .t();
      Checks.require(
          jacobian.isFinite() && Vec.isFinite(values),
          "The unit "
              + unit.file
              + " has derivatives or outputs that are not finite at its start values.");
      return new Linearisation(
          file,
          description.modelName,
          description.states(),
          inputs,
          outputs,
          point,
          values,
          jacobian,
          description.is(Unit.CO_SIMULATION),
          description.internalStep());
    }
  }

  /** On a declared limit, the difference is one-sided. */
  private static double[] slope(
      UnaryOperator<double[]> function,
      double[] point,
      int place,
      Variable variable,
      double scale) {
    double step =
        (variable.type().equals("Float32") ? Math.sqrt(STEP) : STEP)
            * Math.min(scale, variable.max() - variable.min());
    Checks.require(
        step > 0,
        "The unit's limits leave " + Numbers.quote(variable.name()) + " no room to vary.");
    double[] above = point.clone();
    double[] below = point.clone();
    above[place] += point[place] + step <= variable.max() ? step : 0;
    below[place] -= point[place] - step >= variable.min() ? step : 0;
    double[] high = function.apply(above);
    double[] low = function.apply(below);
    return Vec.of(high.length, i -> (high[i] - low[i]) / (above[place] - below[place]));
  }
}
