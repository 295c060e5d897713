package org.satmpc.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** Finds what parts the cells, from lines all over a text, so that no title or note decides it. */
final class Separator {
  private static final int SAMPLES = 60;
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");

  private Separator() {}

  /** Returns a space for blanks of any kind. */
  static char of(String text) {
    long stride = 1 + text.lines().count() / SAMPLES;
    List<String> sample = new ArrayList<>();
    Iterator<String> lines = text.lines().iterator();
    for (long i = 0; lines.hasNext(); ) {
      String line = lines.next().strip();
      if (line.chars().anyMatch(Character::isDigit)
          && !new Line(0, line).isComment()
          && i++ % stride == 0) {
        sample.add(
            QUOTED
                .matcher(line)
                .replaceAll(quoted -> Line.isFigure(quoted.group().replace("\"", "")) ? "0" : "x"));
      }
    }
    char best = ' ';
    long most = 0;
    for (char mark : new char[] {';', '|', '\t', ','}) {
      long figures = figures(sample, "[" + mark + "]");
      if (figures > most) {
        best = mark;
        most = figures;
      }
    }
    // Blanks also stand inside time stamps, so they need a wide lead.
    return figures(sample, "\\h+") > 2 * most ? ' ' : best;
  }

  private static long figures(List<String> sample, String separator) {
    return sample.stream()
        .map(line -> line.split(separator, -1))
        .filter(cells -> cells.length > 1)
        .flatMap(Arrays::stream)
        .filter(cell -> !cell.endsWith(",") && Line.isFigure(cell.strip()))
        .count();
  }
}
