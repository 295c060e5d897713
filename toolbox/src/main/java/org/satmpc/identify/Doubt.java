package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.fit.Diagnosis;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * Why logs give no model to trust.
 *
 * @param finding a word for programs
 * @param advice the cause, and the test that would mend it
 */
public record Doubt(String finding, String advice) {
  /** Beyond this share, a gain is too uncertain to control by. */
  static final double VAGUE = 0.5;

  /** Signals move together if the others leave less than this share of one's variance. */
  private static final double APART = 0.02;

  private static final int CONTROLLER_LAGS = 4;

  private static final String STEP_TEST =
      " Step it up and down at least three times, far enough to move an output by five times its"
          + " noise, and hold each step until that has nearly settled.";

  /** Looks at the records alone. */
  static Optional<Doubt> before(Task task, Records records) {
    for (int i = 0; i < task.outputs().size(); i++) {
      Checks.require(
          records.readings(i) >= Diagnosis.FEWEST && records.outputs().get(i).moves(),
          "The output "
              + task.outputs().get(i)
              + " has too few readings, or never changes, in the part to train on.");
    }
    List<String> inputs = task.inputs();
    for (int j = 0; j < inputs.size(); j++) {
      if (!records.signals().get(j).moves()) {
        return little(
            inputs.get(j)
                + " never moves in the first "
                + Text.number(100 * task.train())
                + "% of the log, which the model may see. If it moves later, raise --train."
                + STEP_TEST);
      }
    }
    double[][] signals =
        IntStream.range(0, records.signals().size())
            .mapToObj(j -> records.joined(stretch -> stretch.signals()[j]))
            .toArray(double[][]::new);
    List<String> together =
        IntStream.range(0, signals.length)
            .filter(j -> records.signals().get(j).moves())
            .filter(
                j ->
                    left(
                            signals[j],
                            IntStream.range(0, signals.length)
                                .filter(other -> other != j)
                                .mapToObj(other -> signals[other])
                                .toList())
                        < APART * signals[j].length)
            .mapToObj(task.signals()::get)
            .toList();
    if (together.stream().anyMatch(inputs::contains)) {
      return Optional.of(
          new Doubt(
              "moved-together",
              String.join(" and ", together)
                  + " moved together, so the log cannot tell their effects apart. Step each input"
                  + " by itself, while the others stay."));
    }
    return IntStream.range(0, inputs.size())
        .filter(j -> onlyFollows(records, j))
        .mapToObj(inputs::get)
        .findFirst()
        .flatMap(
            name ->
                little(
                    name
                        + " only follows the outputs, as under a controller with a fixed set-point."
                        + " Step the set-point up and down at least three times, or step the input"
                        + " in manual."));
  }

  /** Tells whether the outputs explain next to all of an input that its own past does not. */
  private static boolean onlyFollows(Records records, int input) {
    Records.Stretch stretch = records.stretches().get(0);
    int[] rows =
        IntStream.range(CONTROLLER_LAGS, stretch.length())
            .filter(
                k ->
                    Arrays.stream(stretch.outputs())
                        .allMatch(
                            output ->
                                Vec.isFinite(
                                    Arrays.copyOfRange(output, k - CONTROLLER_LAGS, k + 1))))
            .toArray();
    BiFunction<double[], Integer, double[]> past =
        (signal, lag) -> Vec.of(rows.length, i -> signal[rows[i] - lag]);
    double[] own = stretch.signals()[input];
    List<double[]> columns = new ArrayList<>(List.of(Vec.filled(rows.length, 1)));
    IntStream.rangeClosed(1, CONTROLLER_LAGS).forEach(lag -> columns.add(past.apply(own, lag)));
    double alone = left(past.apply(own, 0), columns);
    for (double[] output : stretch.outputs()) {
      IntStream.rangeClosed(0, CONTROLLER_LAGS)
          .forEach(lag -> columns.add(past.apply(output, lag)));
    }
    // A smooth input is nearly its own past, and any quiet output then explains the rest.
    return rows.length > 5 * columns.size()
        && alone > 1e-4 * rows.length
        && left(past.apply(own, 0), columns) < 1e-4 * alone;
  }

  /** Returns the sum of squares that a regression leaves. */
  private static double left(double[] target, List<double[]> columns) {
    double[] rest = target.clone();
    if (!columns.isEmpty()) {
      double[][] on = columns.toArray(double[][]::new);
      double[] products = new double[on.length];
      Vec.multiply(on, target, products);
      Vec.addCombination(
          LeastSquares.damped(LeastSquares.gram(on), 1e-12)
              .solve(Mat.column(products))
              .times(-1)
              .t()
              .row(0),
          on,
          on.length,
          rest);
    }
    return Vec.dot(rest, rest);
  }

  /** Looks at the step responses that were found, and at how sure they are. */
  static Optional<Doubt> after(Task task, double[][][] responses, Uncertainty uncertainty) {
    for (int j = 0; j < task.inputs().size(); j++) {
      int input = j;
      if (Arrays.stream(responses).allMatch(output -> Vec.maxAbs(output[input]) == 0)) {
        return little(
            "No output shows an answer to "
                + task.inputs().get(j)
                + ". Leave it out if it has none."
                + STEP_TEST);
      }
      if (!(uncertainty.gains()[j] < VAGUE)) {
        return little(
            "The gain of "
                + task.inputs().get(j)
                + " is known only to ±"
                + Text.number(100 * uncertainty.gains()[j], 2)
                + "%."
                + STEP_TEST);
      }
    }
    return IntStream.range(0, responses.length)
        .filter(
            i ->
                IntStream.range(0, task.inputs().size())
                    .noneMatch(
                        j ->
                            Vec.norm(Arrays.copyOf(uncertainty.bands()[i][j], uncertainty.steps()))
                                < VAGUE
                                    * Vec.norm(
                                        Arrays.copyOf(responses[i][j], uncertainty.steps()))))
        .mapToObj(task.outputs()::get)
        .findFirst()
        .flatMap(
            name ->
                little(
                    name
                        + " shows no clear answer to any input. Leave it out, or step the inputs"
                        + " further and hold them longer."));
  }

  private static Optional<Doubt> little(String advice) {
    return Optional.of(new Doubt("too-little-movement", advice));
  }
}
