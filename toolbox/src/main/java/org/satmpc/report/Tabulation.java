package org.satmpc.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Risk;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/** The tables that the terminal and the reports share. The first row of each is its header. */
final class Tabulation {
  private Tabulation() {}

  static List<List<String>> margins(Tube tube) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "limit",
                    "at",
                    "margin at step 1",
                    "ultimate margin",
                    "tightened limit",
                    "cushion",
                    "ε")));
    for (Face face : tube.faces()) {
      double sign = face.isUpper() ? 1 : -1;
      rows.add(
          List.of(
              face.name(),
              Text.number(sign * face.bound(), 6),
              Text.number(face.margin(1)),
              Text.number(face.ultimateMargin()),
              Text.number(sign * (face.bound() - face.ultimateMargin()), 5),
              Text.number(face.cushion()),
              violation(tube, face)));
    }
    boolean cushioned = tube.plant().unmeasured().isPresent();
    boolean mixed = tube.faces().stream().anyMatch(face -> face.limit().violation().isPresent());
    return rows.stream()
        .map(
            row ->
                Stream.concat(
                        row.stream().limit(cushioned ? 6 : 5), row.stream().skip(mixed ? 6 : 7))
                    .toList())
        .toList();
  }

  private static String violation(Tube tube, Face face) {
    OptionalDouble own = face.limit().violation();
    return Wording.percent(own.orElse(tube.limits().violation()))
        + (own.isEmpty() && tube.limits().risk() == Risk.JOINT ? " jointly" : "");
  }

  static List<List<String>> headroom(Tube tube) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "input",
                    "headroom",
                    "near a limit, planned from",
                    "to",
                    "rate headroom",
                    "planned rate")));
    for (int i = 0; i < tube.headroom().length; i++) {
      double headroom = tube.headroom()[i];
      rows.add(
          List.of(
              tube.plant().inputNames().get(i),
              Text.number(headroom),
              Text.number(tube.limits().inputMin()[i] + headroom, 5),
              Text.number(tube.limits().inputMax()[i] - headroom, 5),
              Text.number(tube.rateHeadroom()[i]),
              Text.number(tube.limits().inputRate()[i] - tube.rateHeadroom()[i], 5)));
    }
    return Vec.anyFinite(tube.limits().inputRate())
        ? rows
        : rows.stream().map(row -> row.subList(0, 4)).toList();
  }

  static List<List<String>> certificate(Tube tube) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("certificate", "value")));
    rows.add(List.of("λ, contraction at any saturation", Text.number(tube.lambda(), 6)));
    rows.add(List.of("λ_L, contraction without it", Text.number(tube.lambdaLinear(), 6)));
    rows.add(List.of("r_L, level of first saturation", Text.number(tube.linearRadius(), 6)));
    rows.add(List.of("τ = tr(PW)", Text.number(tube.noiseTrace(), 6)));
    if (tube.isEllipsoidal()) {
      rows.add(List.of("effective rate (unproven)", Text.number(tube.lambdaEffective(), 6)));
      rows.add(List.of("ultimate radius", Text.number(tube.ultimateEllipsoid().radius(), 6)));
    }
    return rows;
  }

  /** Has one column for each controller. */
  static List<List<String>> results(Study study) {
    Map<String, Function<Summary, String>> lines = new LinkedHashMap<>();
    List<String> names = study.limitNames();
    if (names.isEmpty() && !study.tube().faces().isEmpty()) {
      addViolations(lines, "", study.summary().violation(), summary -> summary);
    }
    for (int i = 0; i < names.size(); i++) {
      int place = i;
      addViolations(
          lines,
          names.get(i) + ": ",
          study.summary().byLimit().get(i).violation(),
          summary -> summary.byLimit().get(place));
    }
    lines.put("diverged runs", summary -> Integer.toString(summary.divergedRuns()));
    lines.put("inputs beyond their limits", summary -> Long.toString(summary.inputViolations()));
    lines.put("saturated steps", summary -> Wording.percent(summary.saturationRate()));
    lines.put("fallback steps", summary -> Long.toString(summary.fallbackSteps()));
    lines.put(
        "steps without the guarantee", summary -> Long.toString(summary.stepsWithoutGuarantee()));
    lines.put("mean cost of a step", summary -> Text.number(summary.meanCost()));
    if (study.summary().bill().isPresent()) {
      lines.put("mean bill of a run", summary -> Text.number(summary.bill().orElseThrow(), 6));
    }
    lines.put(
        "step time in µs: median, 99%",
        summary ->
            Text.number(summary.stepMicros(50), 2) + ", " + Text.number(summary.stepMicros(99), 2));
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        Stream.concat(
                Stream.of(
                    Text.count(study.summary().runs(), "run")
                        + " of "
                        + Text.count(study.summary().steps(), "step")),
                study.summaries().keySet().stream())
            .toList());
    lines.forEach(
        (label, cell) ->
            rows.add(
                Stream.concat(Stream.of(label), study.summaries().values().stream().map(cell))
                    .toList()));
    return rows;
  }

  /** Adds the lines on one part of each summary. */
  private static void addViolations(
      Map<String, Function<Summary, String>> lines,
      String prefix,
      double violation,
      UnaryOperator<Summary> part) {
    BiConsumer<String, Function<Summary, String>> add =
        (label, cell) -> lines.put(prefix + label, cell.compose(part));
    add.accept("violations at the worst step", summary -> Wording.percent(summary.violationRate()));
    add.accept("95% upper bound", summary -> Wording.percent(summary.violationUpperBound()));
    add.accept("ε = " + Wording.percent(violation), summary -> Text.word(Verdict.of(summary)));
    add.accept(
        "violations while guaranteed",
        summary ->
            Wording.everGuaranteed(summary)
                ? Wording.percent(summary.guaranteedViolationRate())
                : "-");
    add.accept(
        "the promise",
        summary ->
            Wording.everGuaranteed(summary) ? Text.word(Verdict.ofPromise(summary)) : "none");
  }

  /** Lists how well the settled filter knows each state and disturbance. */
  static List<List<String>> filter(Tube tube) {
    List<String> names =
        Stream.concat(
                tube.plant().stateNames().stream(),
                tube.plant().unmeasured().stream().flatMap(loads -> loads.names().stream()))
            .toList();
    double[][] covariance = tube.filterCovariance();
    return Stream.concat(
            Stream.of(List.of("estimate", "deviation of its error")),
            IntStream.range(0, covariance.length)
                .mapToObj(
                    i ->
                        List.of(
                            names.get(i), Text.number(Math.sqrt(Math.max(0, covariance[i][i]))))))
        .toList();
  }
}
