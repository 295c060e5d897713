package org.satmpc.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.satmpc.identify.Identified;
import org.satmpc.identify.Identifier;
import org.satmpc.identify.Validation;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** What {@code identify} found: as text, as JSON, and as the opening comment of its problem. */
public final class IdentificationReport {
  private IdentificationReport() {}

  /** Returns the verdict, and then any warnings. */
  static List<String> verdict(Identified result) {
    return result
        .found()
        .map(
            model ->
                Stream.concat(
                        Stream.of(
                            switch (model.noise().finding()) {
                              case GAUSSIAN ->
                                  "The model predicts the rows that it has not seen, with errors"
                                      + " that are white and Gaussian.";
                              case MARKOV ->
                                  "The model predicts the rows that it has not seen, but its errors"
                                      + " are not Gaussian, or at times too large, so the tube is"
                                      + " of the wider kind, markov.";
                              case NOISE_GREW ->
                                  "The errors are larger on the rows that the model has not seen."
                                      + " The tube's own promise is in doubt, and tube.adapt has to"
                                      + " make up for that.";
                              case MODEL_OFF ->
                                  "The model is only an approximation: its errors have a pattern."
                                      + " The tube's own promise is in doubt, and plant.uncertainty"
                                      + " and tube.adapt have to make up for that.";
                              case TOO_SHORT ->
                                  "Too few rows are left to test the model on. Treat it as"
                                      + " untested.";
                            }),
                        model.warnings().stream())
                    .toList())
        .orElseGet(() -> List.of("No model is written. " + result.doubt().orElseThrow().advice()));
  }

  static String form(Identified.Found model) {
    return (model.readable() ? "gains, lags and dead times" : "state space")
        + ", of order "
        + model.order();
  }

  static List<List<String>> fits(Identified result, Validation scores) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            result.task().train() < 1 ? "fit in %, on unseen rows" : "fit in %, on the rows seen",
            "simulation",
            "10 steps ahead",
            "1 step ahead",
            "no model: 10 steps",
            "1 step"));
    List<double[]> columns =
        Stream.of(
                scores.simulated(),
                scores.tenSteps(),
                scores.oneStep(),
                scores.tenthLast(),
                scores.last())
            .map(scores::fit)
            .toList();
    for (int i = 0; i < result.task().outputs().size(); i++) {
      int output = i;
      rows.add(
          Stream.concat(
                  Stream.of(result.task().outputs().get(i)),
                  columns.stream()
                      .map(
                          fit ->
                              fit[output] > -1000
                                  ? String.format(Locale.ROOT, "%.1f", fit[output])
                                  : "-"))
              .toList());
    }
    return rows;
  }

  static List<List<String>> paths(Identified result, Identified.Found model) {
    List<List<String>> rows = new ArrayList<>();
    int last = 2 * model.settling() - 1;
    rows.add(
        List.of(
            "a unit step",
            "dead time",
            "moves it, after " + Text.number((last + 1) * result.dt()) + ", by",
            "give or take"));
    for (int i = 0; i < model.delays().length; i++) {
      for (int j = 0; j < model.delays()[i].length; j++) {
        String name = result.task().signals().get(j) + " to " + result.task().outputs().get(i);
        rows.add(
            Double.isNaN(model.delays()[i][j])
                ? List.of(name, "-", "0", "-")
                : List.of(
                    name,
                    Text.number(model.delays()[i][j] * result.dt(), 3),
                    Text.number(model.responses()[i][j][last], 3),
                    Text.number(model.uncertainty().bands()[i][j][last], 2)));
      }
    }
    return rows;
  }

  public static String text(Identified result) {
    StringBuilder text = new StringBuilder();
    result.account().forEach(line -> text.append(oneLine(line)));
    result
        .found()
        .ifPresent(
            model ->
                text.append("\nThe model has ")
                    .append(form(model))
                    .append(".\n\n")
                    .append(Terminal.table(paths(result, model)))
                    .append('\n')
                    .append(Terminal.table(fits(result, model.validation()))));
    text.append("\nVerdict: ");
    verdict(result).forEach(line -> text.append(oneLine(line)));
    return text.toString();
  }

  /** Returns the problem file. */
  public static String problem(Identified result, Identified.Found model) {
    return Stream.of(
                List.of(
                    "Written by satmpc identify. Edit the lines marked EDIT; the rest runs as it"
                        + " is."),
                result.account(),
                verdict(result))
            .flatMap(List::stream)
            .map(line -> "# " + oneLine(line))
            .collect(Collectors.joining())
        + model.text();
  }

  private static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ") + "\n";
  }

  public static String json(Identified result) {
    ObjectNode root =
        Json.object()
            .put("finding", result.finding())
            .put("verdict", String.join(" ", verdict(result)))
            .put("dt", result.dt());
    root.set("log", Json.of(result.account()));
    result
        .found()
        .ifPresent(
            model -> {
              int inputs = result.task().inputs().size();
              root.put("form", model.readable() ? "transfer" : "state-space")
                  .put("order", model.order());
              double[][] delays = Mat.of(model.delays()).t().toArray();
              root.set(
                  "delays",
                  Json.of(
                      Vec.of(
                          inputs,
                          j ->
                              result.dt()
                                  * Arrays.stream(delays[j])
                                      .filter(Double::isFinite)
                                      .min()
                                      .orElse(0))));
              root.set("pathDelays", Json.of(Mat.of(model.delays()).times(result.dt()).toArray()));
              addResponses(root.putArray("stepResponse"), model.responses(), 0, inputs);
              addResponses(
                  root.putArray("stepResponseBand"), model.uncertainty().bands(), 0, inputs);
              addResponses(
                  root.putArray("disturbanceResponse"), model.responses(), inputs, delays.length);
              Validation scores = model.validation();
              ObjectNode fit = root.putObject("fit");
              fit.set("simulation", Json.of(scores.fit(scores.simulated())));
              fit.set("oneStep", Json.of(scores.fit(scores.oneStep())));
              fit.set("tenSteps", Json.of(scores.fit(scores.tenSteps())));
              ObjectNode baseline = root.putObject("baseline");
              baseline.set("oneStep", Json.of(scores.fit(scores.last())));
              baseline.set("tenSteps", Json.of(scores.fit(scores.tenthLast())));
            });
    return Json.print(root);
  }

  private static void addResponses(ArrayNode list, double[][][] responses, int from, int to) {
    for (double[][] output : responses) {
      list.add(
          Json.of(
              Arrays.stream(output, from, to)
                  .map(response -> Arrays.copyOf(response, Identifier.RESPONSE_STEPS))
                  .toArray(double[][]::new)));
    }
  }
}
