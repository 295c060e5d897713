package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/** Pictures of a tube that both reports use. */
final class TubeCharts {
  static final int MAX_PANELS = 48;
  private static final int MAX_PAIRS = 4;
  private static final int MAX_DOTS = 1000;

  private TubeCharts() {}

  /** A labelled level of eᵀPe. */
  record Level(String label, String style, double radius) {}

  /** A row on the state, and the output that it stands for, if any. */
  private record Direction(String name, double[] row, OptionalInt output) {}

  /**
   * Tells whether the error is that of the plant's own measured state, with no filter or past
   * inputs.
   */
  static boolean isPlain(Tube tube) {
    return tube.filterGain().length == 0 && tube.shape().length == tube.plant().states();
  }

  static boolean hasEllipses(Tube tube) {
    return tube.isEllipsoidal() && isPlain(tube);
  }

  /** Draws each limit's margins, up to the step by which they have nearly settled. */
  static List<Chart> margins(Tube tube, OptionalDouble dt) {
    int last = tube.faces().stream().mapToInt(TubeCharts::settled).max().orElse(1);
    double[] steps =
        Vec.of(Math.min(last, 200) + 1, i -> Math.round((double) i * last / Math.min(last, 200)));
    Map<String, Chart> charts = new LinkedHashMap<>();
    for (Face face : tube.faces()) {
      charts
          .computeIfAbsent(face.limit().name(), name -> Chart.overSteps(name, dt, ""))
          .line(
              face.isUpper() ? "margin from the max" : "margin from the min",
              face.isUpper() ? "blue" : "green dashed",
              steps,
              Vec.of(steps.length, i -> face.margin((int) steps[i])))
          .level("ultimate margin", "amber dotted", face.ultimateMargin());
    }
    return charts.values().stream().limit(MAX_PANELS).toList();
  }

  private static int settled(Face face) {
    double[] margins = face.margins();
    int near =
        (int)
            Arrays.stream(margins)
                .filter(margin -> margin < 0.98 * margins[margins.length - 1])
                .count();
    return Math.min(margins.length - 1, Math.max(10, 2 * near));
  }

  /** Explains {@link #errors}. */
  static String errorsNote(Tube tube) {
    return hasEllipses(tube)
        ? "Each ellipse is the shadow of a set on two directions."
        : "The lines are the ultimate margins, which bound the error along each limit.";
  }

  /**
   * Draws errors on pairs of directions, limited ones first, under some levels or the margins. An
   * error is that of the state, and may go on with those of the outputs.
   */
  static List<Chart> errors(Tube tube, List<double[]> all, List<Level> levels) {
    // An even stride could hit the same step of every run, so a long list is shuffled instead.
    List<double[]> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, new Random(1));
    List<double[]> errors = shuffled.subList(0, Math.min(MAX_DOTS, all.size()));
    Map<String, Direction> directions = new LinkedHashMap<>();
    tube.faces()
        .forEach(
            face ->
                directions.putIfAbsent(
                    face.limit().name(),
                    new Direction(face.limit().name(), face.limit().row(), face.limit().output())));
    int pairs = Math.min(MAX_PAIRS, Math.max(1, (directions.size() + 1) / 2));
    List<String> names = tube.plant().stateNames();
    for (int i = 0; i < names.size(); i++) {
      directions.putIfAbsent(
          names.get(i),
          new Direction(names.get(i), Mat.identity(names.size()).row(i), OptionalInt.empty()));
    }
    List<Direction> list = List.copyOf(directions.values());
    if (list.size() == 1) {
      return List.of(alone(tube, list.get(0), errors, levels));
    }
    return IntStream.range(0, pairs)
        .mapToObj(
            p -> pair(tube, list.get(2 * p), list.get((2 * p + 1) % list.size()), errors, levels))
        .toList();
  }

  private static Chart alone(
      Tube tube, Direction direction, List<double[]> errors, List<Level> levels) {
    Chart chart =
        new Chart("Error of " + direction.name(), "sample", "")
            .dots("sampled error", "blue", Vec.of(errors.size(), i -> i), along(direction, errors));
    for (Level level : levels) {
      double reach = Math.sqrt(level.radius() / tube.shape()[0][0]);
      chart.level(level.label(), level.style(), reach).level(level.label(), level.style(), -reach);
    }
    if (levels.isEmpty()) {
      signedMargins(tube, direction)
          .forEach(margin -> chart.level("ultimate margin", "amber", margin));
    }
    return chart;
  }

  private static Chart pair(
      Tube tube, Direction first, Direction second, List<double[]> errors, List<Level> levels) {
    Chart chart =
        new Chart(
                "Error of " + second.name() + " against " + first.name(),
                first.name(),
                second.name())
            .dots("sampled error", "blue", along(first, errors), along(second, errors));
    if (levels.isEmpty()) {
      signedMargins(tube, first)
          .forEach(margin -> chart.upright("ultimate margin", "amber", margin));
      signedMargins(tube, second)
          .forEach(margin -> chart.level("ultimate margin", "amber", margin));
      return chart;
    }
    // The shadow of eᵀPe ≤ r under the rows C is the unit disc mapped by a root of r·CP⁻¹Cᵀ.
    Mat shape = Mat.of(tube.shape());
    double[] inverseUnits = Vec.reciprocal(Spectrum.units(shape));
    Mat rows = Mat.of(new double[][] {first.row(), second.row()}).scaleCols(inverseUnits);
    Mat root =
        Spectrum.root(rows.times(shape.scaleBoth(inverseUnits).solve(rows.t())).symmetrised());
    Mat circle =
        Mat.of(
            new double[][] {
              Vec.of(97, i -> Math.cos(i * Math.PI / 48)),
              Vec.of(97, i -> Math.sin(i * Math.PI / 48))
            });
    for (Level level : levels) {
      Mat outline = root.times(circle).times(Math.sqrt(level.radius()));
      chart.line(level.label(), level.style(), outline.row(0), outline.row(1));
    }
    return chart;
  }

  private static DoubleStream signedMargins(Tube tube, Direction direction) {
    return tube.faces().stream()
        .filter(face -> face.limit().name().equals(direction.name()))
        .mapToDouble(face -> (face.isUpper() ? 1 : -1) * face.ultimateMargin());
  }

  private static double[] along(Direction direction, List<double[]> errors) {
    int states = direction.row().length;
    return errors.stream()
        .mapToDouble(
            error ->
                direction.output().isPresent() && error.length > states
                    ? error[states + direction.output().getAsInt()]
                    : Vec.dot(direction.row(), error, states))
        .toArray();
  }

  /** Opens a verdict with what a tube promises and assumes. */
  static List<Map.Entry<String, String>> promiseLines(Tube tube) {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    lines.add(
        Map.entry(
            tube.proven() ? "Promised" : "Claimed",
            Wording.promise(tube)
                + " This is about each step by itself, not a whole trajectory. Inputs never leave"
                + " their limits."));
    lines.add(Map.entry("Assuming", Wording.assumption(tube)));
    tube.caveat().ifPresent(caveat -> lines.add(Map.entry("Unproven", caveat)));
    return lines;
  }

  static void addMargins(Page page, Tube tube, OptionalDouble dt) {
    if (!tube.faces().isEmpty()) {
      page.section(
          "Margins",
          "How far the plan keeps from each limit, counted from the step at which the promise"
              + " starts. The ultimate margin is the largest."
              + (tube.plant().unmeasured().isPresent()
                  ? " Plans keep the cushion too, so that a revised estimate rarely costs the"
                      + " guarantee."
                  : ""));
      page.charts(margins(tube, dt));
      page.table(Tabulation.margins(tube));
    }
    page.table(Tabulation.headroom(tube));
    if (tube.filterGain().length > 0) {
      page.table(Tabulation.filter(tube));
    }
  }
}
