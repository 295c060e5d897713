package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** A chart as inline SVG. Styles are classes of the page's style sheet; no font is measured. */
final class Chart {
  private enum Kind {
    LINE,
    BAND,
    DOTS,
    LEVEL,
    UPRIGHT,
    SHADE
  }

  private record Mark(Kind kind, String label, String style, double[] x, double[] y) {}

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private double xUnit = 1;

  /** The range of y that is shown; empty for all of it. */
  private double[] window = {};

  private double firstX = Double.NEGATIVE_INFINITY;

  private final List<Mark> marks = new ArrayList<>();

  Chart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Returns a chart over steps, which shows them as time if a step has one. */
  static Chart overSteps(String title, OptionalDouble dt, String yLabel) {
    Chart chart = new Chart(title, dt.isPresent() ? "time" : "step", yLabel);
    chart.xUnit = dt.orElse(1);
    return chart;
  }

  String title() {
    return title;
  }

  Chart line(String label, String style, double[] x, double[] y) {
    return add(new Mark(Kind.LINE, label, style, x, y));
  }

  Chart band(String label, String style, double[] x, double[] low, double[] high) {
    int n = x.length;
    return add(
        new Mark(
            Kind.BAND,
            label,
            style,
            Vec.of(2 * n, i -> x[i < n ? i : 2 * n - 1 - i]),
            Vec.of(2 * n, i -> i < n ? low[i] : high[2 * n - 1 - i])));
  }

  Chart dots(String label, String style, double[] x, double[] y) {
    return add(new Mark(Kind.DOTS, label, style, x, y));
  }

  /** Adds a horizontal line, unless it is infinite. */
  Chart level(String label, String style, double y) {
    return Double.isFinite(y)
        ? add(new Mark(Kind.LEVEL, label, style, new double[0], new double[] {y}))
        : this;
  }

  /** Adds a vertical line, unless it is infinite. */
  Chart upright(String label, String style, double x) {
    return Double.isFinite(x)
        ? add(new Mark(Kind.UPRIGHT, label, style, new double[] {x}, new double[0]))
        : this;
  }

  /** Shades the whole height between pairs of x, if there are any. */
  Chart shade(String label, String style, double[] edges) {
    return edges.length > 0 ? add(new Mark(Kind.SHADE, label, style, edges, new double[0])) : this;
  }

  /** Shows only what lies from some x on, and between two values of y. */
  Chart within(double from, double one, double other) {
    firstX = from * xUnit;
    window = new double[] {one, other};
    return this;
  }

  private Chart add(Mark mark) {
    marks.add(
        new Mark(
            mark.kind(),
            mark.label(),
            mark.style(),
            Arrays.stream(mark.x()).map(x -> x * xUnit).toArray(),
            mark.y()));
    return this;
  }

  /** Returns a small picture for each label. */
  Map<String, String> legend() {
    Map<String, String> legend = new LinkedHashMap<>();
    for (Mark mark : marks) {
      String path =
          isArea(mark)
              ? "M0 0H24V12H0Z"
              : mark.kind() == Kind.DOTS ? "M5 7h0M12 4h0M19 8h0" : "M0 6H24";
      legend.put(mark.label(), path(mark, path));
    }
    return legend;
  }

  String svg(int width, int height) {
    boolean steps = xLabel.equals("step");
    Axis y =
        Axis.covering(
            window.length > 0
                ? Arrays.stream(window)
                : marks.stream().flatMapToDouble(mark -> Arrays.stream(mark.y())),
            0.06,
            height - 38,
            8);
    double[] yTicks = y.ticks(34, false);
    int left =
        16
            + (yLabel.isEmpty() ? 0 : 16)
            + 7 * Arrays.stream(yTicks).mapToInt(tick -> label(tick).length()).reduce(3, Math::max);
    Axis x =
        Axis.covering(
            marks.stream()
                .flatMapToDouble(mark -> Arrays.stream(mark.x()))
                .filter(value -> value >= firstX),
            steps || xLabel.equals("time") ? 0 : 0.04,
            left,
            width - 14);
    StringBuilder svg =
        new StringBuilder(
            "<svg viewBox=\"0 0 "
                + width
                + " "
                + height
                + "\" role=\"img\" aria-label=\""
                + Page.escape(title)
                + "\">");
    for (double tick : yTicks) {
      svg.append("<path class=\"grid\" d=\"M")
          .append(left)
          .append(' ')
          .append(px(y.pixel(tick)))
          .append('H')
          .append(px(x.to()))
          .append("\"/>")
          .append(text(left - 6, y.pixel(tick) + 4, "end", label(tick)));
    }
    for (double tick : x.ticks(58, steps)) {
      svg.append("<path class=\"grid\" d=\"M")
          .append(px(x.pixel(tick)))
          .append(" 8V")
          .append(px(y.from()))
          .append("\"/>")
          .append(text(x.pixel(tick), y.from() + 15, "middle", label(tick)));
    }
    svg.append(text((x.from() + x.to()) / 2, height - 5, "middle", xLabel));
    svg.append("<g transform=\"rotate(-90)\">")
        .append(text(-(y.from() + y.to()) / 2, 12, "middle", yLabel))
        .append("</g>");
    // An inner picture with the same coordinates cuts off what lies outside the axes.
    svg.append(
        "<svg x=\"%1$s\" y=\"8\" width=\"%2$s\" height=\"%3$s\" viewBox=\"%1$s 8 %2$s %3$s\">"
            .formatted(left - 2, width - left, px(y.from() - 6)));
    marks.forEach(mark -> svg.append(path(mark, outline(mark, x, y))));
    return svg + "</svg></svg>";
  }

  private static boolean isArea(Mark mark) {
    return mark.kind() == Kind.BAND || mark.kind() == Kind.SHADE;
  }

  private static String label(double tick) {
    return Text.number(tick, 10);
  }

  private static String outline(Mark mark, Axis x, Axis y) {
    if (mark.kind() == Kind.LEVEL) {
      return "M" + px(x.from()) + " " + px(y.pixel(mark.y()[0])) + "H" + px(x.to());
    }
    if (mark.kind() == Kind.UPRIGHT) {
      return "M" + px(x.pixel(mark.x()[0])) + " " + px(y.from()) + "V" + px(y.to());
    }
    if (mark.kind() == Kind.SHADE) {
      return IntStream.range(0, mark.x().length / 2)
          .mapToObj(
              i ->
                  "M"
                      + px(x.pixel(mark.x()[2 * i]))
                      + " "
                      + px(y.from())
                      + "V"
                      + px(y.to())
                      + "H"
                      + px(x.pixel(mark.x()[2 * i + 1]))
                      + "V"
                      + px(y.from())
                      + "Z")
          .collect(Collectors.joining());
    }
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < mark.x().length; i++) {
      if (Double.isFinite(mark.x()[i]) && Double.isFinite(mark.y()[i])) {
        boolean dot = mark.kind() == Kind.DOTS || mark.x().length == 1;
        path.append(dot || path.isEmpty() ? 'M' : 'L')
            .append(px(x.pixel(mark.x()[i])))
            .append(' ')
            .append(px(y.pixel(mark.y()[i])))
            .append(dot ? "h0" : "");
      }
    }
    return path.toString();
  }

  private static String path(Mark mark, String outline) {
    String kind = isArea(mark) ? "band" : mark.kind() == Kind.DOTS ? "dots" : "line";
    return "<path class=\"" + kind + " " + mark.style() + "\" d=\"" + outline + "\"/>";
  }

  private static String text(double x, double y, String anchor, String text) {
    return "<text x=\""
        + px(x)
        + "\" y=\""
        + px(y)
        + "\" text-anchor=\""
        + anchor
        + "\">"
        + Page.escape(text)
        + "</text>";
  }

  private static String px(double pixel) {
    return Double.toString(Math.round(pixel * 10) / 10.0);
  }
}
