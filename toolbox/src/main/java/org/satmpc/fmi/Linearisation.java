package org.satmpc.fmi;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * A model-exchange unit at its start values, by central differences.
 *
 * @param point the state, and then the inputs
 * @param values the derivatives there, and then the outputs
 * @param jacobian [A B; C D]
 */
public record Linearisation(
    String name,
    List<Variable> states,
    List<Variable> inputs,
    List<Variable> outputs,
    double[] point,
    double[] values,
    Mat jacobian,
    boolean cosimulates) {
  private static final double STEP = 1e-6;

  public static Linearisation of(Path file) {
    try (Unit unit = Unit.open(file, Unit.MODEL_EXCHANGE);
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
            return Vec.join(
                model.derivatives(Arrays.copyOf(at, n)),
                outputs.stream().mapToDouble(model::get).toArray());
          };
      double[] values = function.apply(point);
      List<Variable> varied =
          Stream.concat(description.states().stream(), inputs.stream()).toList();
      Mat jacobian =
          Mat.of(
                  IntStream.range(0, point.length)
                      .mapToObj(j -> slope(function, point, j, varied.get(j)))
                      .toArray(double[][]::new))
              .t();
      Checks.require(
          jacobian.isFinite() && Vec.isFinite(values),
          "The unit "
              + unit.file
              + " has derivatives or outputs that are not finite at its start values.");
      return new Linearisation(
          description.modelName,
          description.states(),
          inputs,
          outputs,
          point,
          values,
          jacobian,
          description.is(Unit.CO_SIMULATION));
    }
  }

  /** On a declared limit, the difference is one-sided. */
  private static double[] slope(
      UnaryOperator<double[]> function, double[] point, int place, Variable variable) {
    double step =
        (variable.type().equals("Float32") ? Math.sqrt(STEP) : STEP)
            * (point[place] == 0 ? 1 : Math.abs(point[place]));
    double[] above = point.clone();
    double[] below = point.clone();
    above[place] += point[place] + step <= variable.max() ? step : 0;
    below[place] -= point[place] - step >= variable.min() ? step : 0;
    double[] high = function.apply(above);
    double[] low = function.apply(below);
    return Vec.of(high.length, i -> (high[i] - low[i]) / (above[place] - below[place]));
  }
}
