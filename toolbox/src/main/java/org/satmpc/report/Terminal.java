package org.satmpc.report;

import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.study.Study;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/** Short results for a person at a terminal. */
public final class Terminal {
  private Terminal() {}

  public static String tube(String name, Tube tube) {
    return heading(name, tube) + "\n" + table(Tabulation.certificate(tube));
  }

  public static String study(Study study) {
    StringBuilder text = new StringBuilder(heading(study.problem().name(), study.tube()));
    text.append('\n').append(table(Tabulation.results(study))).append('\n');
    text.append(table(RobustnessReport.table(study))).append('\n');
    RobustnessReport.warning(study)
        .ifPresent(warning -> text.append("Warning: ").append(warning).append('\n'));
    Wording.cautions(study)
        .forEach(caution -> text.append("Note:    ").append(printable(caution)).append('\n'));
    return text + "Verdict: " + printable(Wording.verdict(study)) + "\n";
  }

  private static String heading(String name, Tube tube) {
    return printable(name)
        + ": "
        + Text.word(tube.method())
        + " tube, "
        + (tube.proven() ? "proven" : "UNPROVEN")
        + "\n"
        + (tube.proven() ? "Promise: " : "Claim:   ")
        + Wording.promise(tube)
        + "\nAssumes: "
        + Wording.assumption(tube)
        + "\n"
        + (tube.faces().isEmpty() ? "" : "\n" + table(Tabulation.margins(tube)))
        + "\n"
        + table(Tabulation.headroom(tube));
  }

  static String table(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(c -> rows.stream().mapToInt(row -> row.get(c).length()).max().orElse(0))
            .toArray();
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int c = 0; c < widths.length; c++) {
        String cell = printable(row.get(c));
        String padding = " ".repeat(widths[c] - cell.length());
        text.append("  ").append(c == 0 ? cell + padding : padding + cell);
      }
      text.append('\n');
    }
    return text.toString();
  }

  /** Keeps a user's text from steering the terminal. */
  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
