package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.fit.NoiseFit;
import org.satmpc.identify.Identified;
import org.satmpc.identify.Validation;
import org.satmpc.linalg.Vec;

/** What {@code identify} found, as a page with charts. */
public final class IdentificationPage {
  /** A longer series is thinned to about this many points. */
  private static final int POINTS = 1500;

  private static final int LAGS = 30;

  private IdentificationPage() {}

  public static String of(Identified result) {
    Page page = new Page(result.task().name(), String.join(" ", result.account()));
    page.verdict(
        result
            .found()
            .map(
                model ->
                    model.noise().finding().compareTo(NoiseFit.Finding.MARKOV) >= 0
                            && model.warnings().isEmpty()
                        ? "green"
                        : "amber")
            .orElse("red"),
        result
            .found()
            .map(model -> "A model with " + IdentificationReport.form(model))
            .orElse("No model"),
        List.of(Map.entry("Verdict", String.join(" ", IdentificationReport.verdict(result)))));
    result.found().ifPresent(model -> addCharts(page, result, model));
    return page.html();
  }

  private static void addCharts(Page page, Identified result, Identified.Found model) {
    List<String> outputs = result.task().outputs();
    Validation scores = model.validation();
    OptionalDouble dt = OptionalDouble.of(result.dt());
    double[] rows = thinned(Vec.of(scores.readings()[0].length, k -> k));
    page.section(
        "Measured and simulated",
        (result.task().train() < 1
                ? "Rows that the model has not seen."
                : "The model has seen all these rows.")
            + " The simulation knows only the inputs, so a drifting load parts it from the"
            + " readings.");
    page.charts(
        IntStream.range(0, outputs.size())
            .mapToObj(
                i ->
                    Chart.overSteps(outputs.get(i), dt, "")
                        .dots("measured", "grey", rows, thinned(scores.readings()[i]))
                        .line(
                            "predicted 10 steps ahead",
                            "green",
                            rows,
                            thinned(scores.tenSteps()[i]))
                        .line("simulated", "blue", rows, thinned(scores.simulated()[i])))
            .toList());
    page.table(IdentificationReport.fits(result, scores));

    page.section(
        "Step responses",
        "The answer to a step of one unit. The band is what the log leaves open, at about 95%.");
    page.charts(
        IntStream.range(0, outputs.size())
            .boxed()
            .flatMap(
                i ->
                    IntStream.range(0, result.task().signals().size())
                        .mapToObj(
                            j ->
                                response(
                                    Chart.overSteps(
                                        result.task().signals().get(j) + " to " + outputs.get(i),
                                        dt,
                                        ""),
                                    model.responses()[i][j],
                                    model.uncertainty().bands()[i][j],
                                    2 * model.settling())))
            .toList());
    page.table(IdentificationReport.paths(result, model));

    page.section(
        "Residuals",
        "The errors one step ahead. Those of a right model show no pattern, and few of their"
            + " correlations leave the dashed lines.");
    List<Chart> charts = new ArrayList<>();
    for (int i = 0; i < outputs.size(); i++) {
      double[] errors = scores.readings()[i].clone();
      Vec.addScaled(-1, scores.oneStep()[i], errors);
      charts.add(
          Chart.overSteps(outputs.get(i), dt, "").dots("residual", "grey", rows, thinned(errors)));
      charts.add(correlation(outputs.get(i), errors));
    }
    page.charts(charts);
  }

  private static Chart response(Chart chart, double[] response, double[] band, int steps) {
    double[] times = Vec.of(steps + 1, k -> k);
    DoubleFunction<double[]> curve =
        side -> Vec.of(steps + 1, k -> k == 0 ? 0 : response[k - 1] + side * band[k - 1]);
    return chart
        .band("band", "blue strong", times, curve.apply(-1), curve.apply(1))
        .line("model", "blue", times, curve.apply(0));
  }

  private static Chart correlation(String name, double[] errors) {
    double[] known = Arrays.stream(errors).map(error -> Double.isNaN(error) ? 0 : error).toArray();
    double bound = 2 / Math.sqrt((double) Arrays.stream(errors).filter(Double::isFinite).count());
    int lags = Math.min(LAGS, known.length);
    return new Chart(name + ": correlation with earlier residuals", "step", "")
        .level("what chance explains", "red dashed", bound)
        .level("what chance explains", "red dashed", -bound)
        .line(
            "correlation",
            "blue",
            Vec.of(lags, k -> k + 1),
            Vec.of(
                lags,
                k ->
                    Vec.dot(Arrays.copyOfRange(known, k + 1, known.length), known)
                        / Vec.dot(known, known)));
  }

  private static double[] thinned(double[] values) {
    int stride = 1 + values.length / POINTS;
    return Vec.of((values.length + stride - 1) / stride, k -> values[k * stride]);
  }
}
