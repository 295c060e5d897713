package org.satmpc.identify;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.satmpc.fit.Predictor;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;

/**
 * A model's predictions of the rows that it has not seen, with the logs one after another. If it
 * has seen all, they are of those.
 *
 * @param readings by output and then by row, like the others; NaN where there is none
 */
public record Validation(
    double[][] readings,
    double[][] simulated,
    double[][] oneStep,
    double[][] tenSteps,
    double[][] last,
    double[][] tenthLast) {

  static Validation of(Predictor predictor, List<Log> logs, Task task) {
    ToIntFunction<Log> from = log -> task.train() < 1 ? task.trained(log) : 0;
    Function<Function<Log, double[][]>, double[][]> scored =
        rows ->
            Mat.ofRows(
                    logs.stream()
                        .flatMap(
                            log ->
                                Arrays.stream(rows.apply(log), from.applyAsInt(log), log.steps()))
                        .toList(),
                    task.outputs().size())
                .t()
                .toArray();
    return new Validation(
        scored.apply(Log::readings),
        scored.apply(log -> predictor.simulate(log, from.applyAsInt(log))),
        scored.apply(log -> predictor.ahead(log, 1)),
        scored.apply(log -> predictor.ahead(log, 10)),
        scored.apply(log -> held(log, 1)),
        scored.apply(log -> held(log, 10)));
  }

  private static double[][] held(Log log, int steps) {
    return IntStream.range(0, log.steps())
        .mapToObj(
            k ->
                k < steps
                    ? Vec.filled(log.readings()[k].length, Double.NaN)
                    : log.readings()[k - steps])
        .toArray(double[][]::new);
  }

  /** Returns 100·(1 − ‖y − ŷ‖/‖y − mean y‖) for each output. */
  public double[] fit(double[][] predicted) {
    return Vec.of(
        readings.length,
        i -> {
          int[] rows =
              IntStream.range(0, readings[i].length)
                  .filter(k -> !Double.isNaN(readings[i][k] + predicted[i][k]))
                  .toArray();
          double mean = Arrays.stream(rows).mapToDouble(k -> readings[i][k]).average().orElse(0);
          return 100
              * (1
                  - Vec.norm(Vec.of(rows.length, k -> readings[i][rows[k]] - predicted[i][rows[k]]))
                      / Vec.norm(Vec.of(rows.length, k -> readings[i][rows[k]] - mean)));
        });
  }
}
