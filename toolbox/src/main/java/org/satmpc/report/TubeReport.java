package org.satmpc.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Simulation;
import org.satmpc.study.ErrorSamples;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** The page for a tube by itself. For a Markov tube it has the three plots of the paper. */
public final class TubeReport {
  private static final int MAX_RUNS = 5000;
  private static final int MAX_STEPS = 500;
  private static final double MAX_WORK = 2e9;

  private TubeReport() {}

  public static String of(ProblemSpec problem, Tube tube) {
    Page page =
        new Page(
            problem.name(),
            Text.word(tube.method())
                + " tube · "
                + Text.count(tube.plant().states(), "state")
                + " · "
                + Text.count(tube.plant().inputs(), "input"));
    List<Map.Entry<String, String>> lines = TubeCharts.promiseLines(tube);
    Optional<ErrorSamples> sampled =
        TubeCharts.isPlain(tube)
            ? Optional.of(sample(tube, problem.simulation()))
            : Optional.empty();
    sampled.ifPresent(samples -> lines.add(Map.entry("Observed", observation(tube, samples))));
    page.verdict(
        tube.proven() ? "green" : "amber",
        tube.proven()
            ? "The tube fits, and its promise is proven."
            : "The tube fits, but its promise is unproven.",
        lines);
    sampled.ifPresent(samples -> addSamples(page, tube, samples));
    TubeCharts.addMargins(page, tube, problem.dt());
    page.section(
        "Certificate", "Computed from the final gain K and shape P, which are in tube.json.");
    page.table(Tabulation.certificate(tube));
    return page.html();
  }

  private static ErrorSamples sample(Tube tube, Simulation simulation) {
    int steps = Math.min(Math.min(simulation.steps(), MAX_STEPS), tube.steps().orElse(MAX_STEPS));
    int runs =
        (int)
            Vec.clamp(
                MAX_WORK / (2.0 * steps * Math.pow(tube.plant().states(), 2)),
                1,
                Math.min(simulation.runs(), MAX_RUNS));
    return ErrorSamples.of(tube, runs, steps, simulation.seed());
  }

  private static String observation(Tube tube, ErrorSamples samples) {
    long outside =
        samples.last().stream().filter(error -> !tube.contains(samples.steps(), error)).count();
    return "With the feedback saturated at its headroom, "
        + outside
        + " of "
        + Text.count(samples.last().size(), "sampled error")
        + " lay outside the tube at step "
        + samples.steps()
        + ".";
  }

  private static void addSamples(Page page, Tube tube, ErrorSamples samples) {
    Rates rates =
        new Rates(tube.lambda(), tube.lambdaLinear(), tube.linearRadius(), tube.noiseTrace());
    page.section(
        "Ultimate bounds",
        "Errors sampled at step " + samples.steps() + ". " + TubeCharts.errorsNote(tube));
    page.charts(TubeCharts.errors(tube, samples.last(), levels(tube, rates)));
    if (tube.isEllipsoidal()) {
      page.section(
          "Mean level of the error",
          "Bounds on E[eᵀPe] from the three contraction rates, against the mean of "
              + Text.count(samples.last().size(), "run")
              + ". Only the bound from λ is proven under saturation.");
      page.charts(meanLevels(rates, samples.meanLevel()));
    }
    if (tube.isEllipsoidal() && rates.lambda() < 1 && rates.noiseTrace() > 0) {
      page.section(
          "Effective rate",
          "The paper's rate falls towards λ_L as the region without saturation grows. Left of the"
              + " curve it is λ = "
              + Text.number(rates.lambda())
              + ".");
      page.charts(List.of(effectiveRate(rates)));
    }
  }

  private static List<TubeCharts.Level> levels(Tube tube, Rates rates) {
    if (!tube.isEllipsoidal()) {
      return List.of();
    }
    int steps = tube.steps().orElse(Promise.FOR_EVER);
    double violation = tube.limits().violation();
    return Stream.of(
            new TubeCharts.Level(
                "markov-open-loop, from λ",
                "grey",
                MarkovBound.OPEN_LOOP.radius(rates, violation, steps)),
            new TubeCharts.Level(
                "markov",
                "amber",
                tube.method() == TubeMethod.MARKOV
                    ? tube.ultimateEllipsoid().radius()
                    : chainRadius(tube)),
            new TubeCharts.Level(
                "markov-effective (unproven)",
                "violet dashed",
                MarkovBound.EFFECTIVE.radius(rates, violation, steps)))
        // A set ten times as wide as this tube's would shrink all else to a dot.
        .filter(level -> level.radius() <= 100 * tube.ultimateEllipsoid().radius())
        .toList();
  }

  /** Returns the default method's radius for another method's K and P. */
  private static double chainRadius(Tube tube) {
    TubeDesign design =
        TubeDesign.of(
                tube.plant(),
                tube.noise(),
                Limits.of(
                    tube.limits().inputMin(), tube.limits().inputMax(), tube.limits().violation()))
            .gain(tube.gain())
            .shape(tube.shape())
            .headroom(tube.headroom());
    return (tube.steps().isPresent() ? design.steps(tube.steps().getAsInt()) : design)
        .compute()
        .ultimateEllipsoid()
        .radius();
  }

  private static List<Chart> meanLevels(Rates rates, double[] sampled) {
    int from = sampled.length * 15 / 100;
    Chart all = meanLevel("All three bounds", rates, sampled, 0);
    all.line(
        "bound from λ",
        "grey",
        Vec.of(sampled.length, k -> k),
        Vec.of(sampled.length, k -> rates.meanLevel(rates.lambda(), k)));
    return List.of(all, meanLevel("The two lower bounds, enlarged", rates, sampled, from));
  }

  private static Chart meanLevel(String title, Rates rates, double[] sampled, int from) {
    int count = sampled.length - from;
    double[] steps = Vec.of(count, k -> from + k);
    return new Chart(title, "step", "E[eᵀPe]")
        .line("sampled mean", "blue", steps, Arrays.copyOfRange(sampled, from, sampled.length))
        .line(
            "bound from λ_L",
            "green",
            steps,
            Vec.of(count, k -> rates.meanLevel(rates.linear(), from + k)))
        .line(
            "bound from the effective rate",
            "violet dashed",
            steps,
            Vec.of(count, k -> rates.meanLevel(rates.effective(), from + k)));
  }

  private static Chart effectiveRate(Rates rates) {
    double critical = rates.meanLevel(rates.lambda(), Promise.FOR_EVER);
    double own = rates.linearRadius();
    double end = Math.max(10 * critical, Double.isFinite(own) ? 1.2 * own : 0);
    double[] radii = Vec.of(120, i -> critical * Math.pow(end / critical, (i + 0.01) / 119));
    Chart chart =
        new Chart("Effective rate against r_L", "r_L", "rate")
            .line(
                "effective rate",
                "violet",
                radii,
                Arrays.stream(radii)
                    .map(
                        radius ->
                            new Rates(rates.lambda(), rates.linear(), radius, rates.noiseTrace())
                                .effective())
                    .toArray())
            .level("λ_L", "green dashed", rates.linear());
    return chart.upright("r_L of this tube", "grey dotted", own);
  }
}
