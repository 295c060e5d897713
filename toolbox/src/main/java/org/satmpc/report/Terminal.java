package org.satmpc.report;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/** Short results for a person at a terminal. */
public final class Terminal {
  private static final int REPLAYED_RUNS = 20;
  private static final int REPLAYED_STEPS = 1000;

  private Terminal() {}

  public static String tube(String name, Tube tube) {
    return heading(name, tube) + "\n" + table(Tabulation.certificate(tube));
  }

  /** Answers a user's questions, and then gives the figures and the fine print. */
  public static String study(Study study, boolean canReplay) {

    StringBuilder text =
        new StringBuilder(printable(study.problem().name()) + ": " + Wording.size(study) + "\n\n");
    Answers.of(
            study,
            canReplay && Trace.isCheap(study)
                ? Optional.of(Trace.of(study, REPLAYED_RUNS, REPLAYED_STEPS))
                : Optional.empty())
        .forEach(
            (question, sentences) -> {
              text.append(question).append('\n');
              sentences.forEach(
                  sentence -> text.append("  ").append(printable(sentence)).append('\n'));
            });
    text.append('\n').append(table(Tabulation.results(study))).append('\n');
    text.append(table(RobustnessReport.table(study))).append('\n');
    text.append(heading("The fine print", study.tube()));
    List<String> cautions = Cautions.of(study);
    text.append(cautions.isEmpty() ? "" : "\n");
    cautions.forEach(caution -> text.append("Note:    ").append(printable(caution)).append('\n'));
    return text.toString();
  }

  private static String heading(String name, Tube tube) {
    return printable(name)
        + ": "
        + Text.word(tube.method())
        + " tube, "
        + (tube.proven() ? "proven" : "UNPROVEN")
        + "\n"
        + (tube.proven() ? "Promise: " : "Claim:   ")
        + printable(Wording.promise(tube))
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
