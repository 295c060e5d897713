package org.satmpc.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A self-contained HTML page. All text that goes in is escaped. */
final class Page {
  /** A wide chart is drawn again at this width, so that its labels stay legible on a phone. */
  private static final int NARROW = 343;

  private final StringBuilder body = new StringBuilder();
  private final String title;

  Page(String title, String subtitle) {
    this.title = title;
    body.append("<header>")
        .append(element("h1", "", title))
        .append(element("p", "quiet", subtitle))
        .append("</header>\n");
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;")
        .replaceAll("\\p{Cc}", " ");
  }

  static String element(String tag, String style, String text) {
    return "<"
        + tag
        + (style.isEmpty() ? "" : " class=\"" + style + "\"")
        + ">"
        + escape(text)
        + "</"
        + tag
        + ">";
  }

  /** Adds the opening box: a headline in the colour of a style, and labelled sentences. */
  void verdict(String style, String headline, List<Map.Entry<String, String>> lines) {
    body.append("<section class=\"verdict ")
        .append(style)
        .append("\">")
        .append(element("h2", "", headline));
    lines(lines);
    body.append("</section>\n");
  }

  void section(String heading, String explanation) {
    body.append(element("h2", "", heading)).append(element("p", "quiet", explanation)).append('\n');
  }

  /** Adds labelled sentences. */
  void lines(List<Map.Entry<String, String>> lines) {
    body.append("<dl>");
    lines.forEach(
        line ->
            body.append(element("dt", "", line.getKey()))
                .append(element("dd", "", line.getValue())));
    body.append("</dl>");
  }

  /** Adds a table whose first row is its header. */
  void table(List<List<String>> rows) {
    body.append("<div class=\"table\"><table>");
    for (int r = 0; r < rows.size(); r++) {
      String tag = r == 0 ? "th" : "td";
      body.append(
          rows.get(r).stream()
              .map(cell -> element(tag, "", cell))
              .collect(Collectors.joining("", "<tr>", "</tr>\n")));
    }
    body.append("</table></div>\n");
  }

  /** Adds charts in a grid, under one legend. */
  void charts(List<Chart> charts) {
    Map<String, String> legend = new LinkedHashMap<>();
    charts.forEach(chart -> legend.putAll(chart.legend()));
    body.append("<p class=\"legend\">");
    legend.forEach(
        (label, swatch) ->
            body.append("<span><svg viewBox=\"0 0 24 12\" aria-hidden=\"true\">")
                .append(swatch)
                .append("</svg>")
                .append(escape(label))
                .append("</span>"));
    int columns = charts.size() == 1 ? 1 : charts.size() == 3 || charts.size() > 4 ? 3 : 2;
    body.append("</p><div class=\"charts").append(" columns").append(columns).append("\">\n");
    charts.forEach(
        chart ->
            body.append("<figure>")
                .append(element("figcaption", "", chart.title()))
                .append(columns == 3 ? "<div>" : "<div class=\"wide\">")
                .append(chart.svg(1060 / columns - 10, 380 - 55 * columns))
                .append("</div>")
                .append(
                    columns == 3
                        ? ""
                        : "<div class=\"narrow\">" + chart.svg(NARROW, 230) + "</div>")
                .append("</figure>\n"));
    body.append("</div>\n");
  }

  String html() {
    return "<!DOCTYPE html>\n"
        + "<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\""
        + " content=\"width=device-width, initial-scale=1\">"
        + element("title", "", title)
        + "<style>\n"
        + Resources.text("report.css")
        + "</style></head>\n<body>\n"
        + body
        + "</body></html>\n";
  }
}
