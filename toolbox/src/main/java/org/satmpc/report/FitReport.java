package org.satmpc.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.satmpc.fit.Coverage;
import org.satmpc.fit.Diagnosis;
import org.satmpc.fit.NoiseFit;
import org.satmpc.fit.Unknowns;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.text.Text;

/** A fit as sections for a problem file, with all else in comments; or as JSON. */
public final class FitReport {
  private FitReport() {}

  public static String text(ProblemSpec problem, NoiseFit fit) {
    StringBuilder text =
        new StringBuilder(
            "# Fitted to the first "
                + fit.fittedSteps()
                + " steps. Paste these: they are the upper ends of the 95% intervals,\n"
                + "# since the promise needs variances that are not too small. The other keys of"
                + " these sections stay.\n");
    for (Unknowns.Block block : fit.unknowns().blocks()) {
      text.append(
              switch (block.part()) {
                case NOISE ->
                    "noise:\n"
                        + (problem.inputNoise().isPresent() ? "  at: inputs\n" : "")
                        + "  covariance: ";
                case SENSORS -> "sensors:\n  covariance: ";
                case DRIFT -> "disturbances:\n  unmeasured:\n    drift: ";
              })
          .append(matrix(block.at(fit.careful())))
          .append('\n');
      for (int i = 0; i < block.places().length; i++) {
        int at = block.first() + i;
        text.append(
            comment(
                "  "
                    + block.names().get(block.places()[i])
                    + ": "
                    + Text.number(fit.variances()[at], 3)
                    + ", from "
                    + Text.number(fit.lower()[at], 3)
                    + " to "
                    + Text.number(fit.upper()[at], 3)));
      }
    }
    text.append("\n")
        .append(
            comment(
                "Innovations of the last "
                    + fit.checkedSteps()
                    + " steps. A p-value near 0 speaks against the property."));
    for (Diagnosis sensor : fit.diagnoses()) {
      text.append(
          comment(
              "  "
                  + sensor.sensor()
                  + ": "
                  + Text.count(sensor.samples(), "reading")
                  + (sensor.samples() < Diagnosis.FEWEST
                      ? ", too few to test"
                      : ", "
                          + Text.number(sensor.ratio(), 3)
                          + " times the fitted variance; white "
                          + Text.number(sensor.white(), 2)
                          + ", unrelated to the inputs "
                          + Text.number(sensor.inputFree(), 2)
                          + ", Gaussian "
                          + Text.number(sensor.gaussian(), 2))));
      if (sensor.samples() >= Diagnosis.FEWEST) {
        text.append(
            comment(
                "    "
                    + fit.horizon()
                    + " steps ahead, "
                    + percent(sensor.careful())
                    + " of its readings lie outside the 95% band; with the likeliest variances, "
                    + percent(sensor.estimated())
                    + "."));
      }
    }
    verdict(fit).forEach(sentence -> text.append(comment(sentence)));
    return text.toString();
  }

  private static String percent(Coverage coverage) {
    return Math.round(100 * coverage.outside()) + "%";
  }

  private static String comment(String line) {
    return "# " + line.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ") + "\n";
  }

  private static String matrix(Mat covariance) {
    double[] diagonal = covariance.diagonalEntries();
    // A rounded matrix that is singular would not stay semidefinite.
    return covariance.minus(Mat.diagonal(diagonal)).maxAbs() == 0
        ? Arrays.stream(diagonal)
            .mapToObj(x -> Text.number(x, 3))
            .collect(Collectors.joining(", ", "[", "]"))
        : Arrays.deepToString(covariance.toArray());
  }

  static List<String> verdict(NoiseFit fit) {
    int samples = fit.diagnoses().stream().mapToInt(Diagnosis::samples).min().orElseThrow();
    List<String> sentences =
        new ArrayList<>(
            switch (fit.finding()) {
              case MODEL_OFF ->
                  List.of(
                      "Verdict: the model is off, so the data supports no tube method.",
                      fault(fit));
              case TOO_SHORT ->
                  List.of(
                      "Verdict: the log is too short to say which tube method it supports. Each"
                          + " sensor needs "
                          + Diagnosis.FEWEST
                          + " readings in its last part.");
              case NOISE_GREW ->
                  List.of(
                      "Verdict: the data supports no tube method with these variances.",
                      "The noise at "
                          + names(fit.failing(Diagnosis::steady))
                          + " is larger in the last part of the log. Fit a log of the worst"
                          + " conditions, and use markov.");
              case MARKOV ->
                  List.of(
                      "Verdict: the data supports markov, but not gaussian.",
                      fit.failing(Diagnosis::gaussian).isEmpty()
                          ? "Over the horizon, the errors of "
                              + names(fit.failing(sensor -> sensor.estimated().chance()))
                              + " are larger than the likeliest variances allow."
                          : "The innovations are white, but those of "
                              + names(fit.failing(Diagnosis::gaussian))
                              + " are not Gaussian.");
              case GAUSSIAN ->
                  List.of(
                      "Verdict: the data supports gaussian, and so markov too.",
                      "The innovations are white and Gaussian. A kick that comes less than once in "
                          + samples / 3
                          + " steps could have been missed.");
            });
    if (Arrays.stream(fit.lower()).anyMatch(end -> end == 0)) {
      sentences.add(
          "An interval from 0 means that the log cannot tell that noise from the others.");
    }
    if (!Vec.isFinite(fit.upper())) {
      sentences.add(
          "An interval to inf means that the log does not show that noise at all. Its value above"
              + " is no more than a guess.");
    }
    return sentences;
  }

  private static String fault(NoiseFit fit) {
    if (!fit.failing(Diagnosis::inputFree).isEmpty()) {
      return "The innovations of "
          + names(fit.failing(Diagnosis::inputFree))
          + " follow the inputs' moves. Check the gains, the lags and the dead times.";
    }
    return fit.failing(Diagnosis::white).isEmpty()
        ? "Over the horizon, the errors of "
            + names(fit.failing(sensor -> sensor.careful().chance()))
            + " are larger than even the upper ends allow. Check the gains and the slow lags, or"
            + " add disturbances.unmeasured."
        : "The innovations of "
            + names(fit.failing(Diagnosis::white))
            + " are not white. Check the lags, the operating point and the disturbances, and"
            + " whether a sensor is filtered.";
  }

  private static String names(List<Diagnosis> sensors) {
    return sensors.stream().map(Diagnosis::sensor).collect(Collectors.joining(" and "));
  }

  public static String json(NoiseFit fit) {
    ObjectNode root =
        Json.object()
            .put("finding", Text.word(fit.finding()))
            .put("verdict", String.join(" ", verdict(fit)))
            .put("fittedSteps", fit.fittedSteps())
            .put("checkedSteps", fit.checkedSteps())
            .put("horizon", fit.horizon());
    for (Unknowns.Block block : fit.unknowns().blocks()) {
      ArrayNode list = root.putArray(Text.word(block.part()));
      for (int i = 0; i < block.places().length; i++) {
        int at = block.first() + i;
        list.addObject()
            .put("name", block.names().get(block.places()[i]))
            .put("variance", fit.variances()[at])
            .put("careful", fit.careful()[at])
            .set("interval", Json.of(new double[] {fit.lower()[at], fit.upper()[at]}));
      }
    }
    ArrayNode checks = root.putArray("checks");
    fit.diagnoses()
        .forEach(
            sensor ->
                checks
                    .addObject()
                    .put("name", sensor.sensor())
                    .put("samples", sensor.samples())
                    .put("varianceRatio", sensor.ratio())
                    .put("white", sensor.white())
                    .put("unrelatedToInputs", sensor.inputFree())
                    .put("gaussian", sensor.gaussian())
                    .put("outsideBand", sensor.estimated().outside())
                    .put("outsideCarefulBand", sensor.careful().outside()));
    return Json.print(root);
  }
}
