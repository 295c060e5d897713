package org.satmpc.log;

import java.util.List;
import java.util.regex.Pattern;
import org.satmpc.files.Numbers;
import org.satmpc.files.Row;

/** A row whose cells are packed into one string, so that a million rows fit into memory. */
record Line(long number, String packed) {
  /** No text file holds this character. */
  private static final char BETWEEN = '\0';

  private static final Pattern NUMBER_FIRST = Pattern.compile("[-+\u2212]?[.,]?\\d");
  private static final Pattern COMMENT = Pattern.compile("%|//|#(?![A-Z/0]+[!?]?(\0|$))");

  static Line of(Row row) {
    int end = row.cells().size();
    while (row.cells().get(end - 1).isEmpty()) {
      end--;
    }
    return new Line(row.line(), String.join(String.valueOf(BETWEEN), row.cells().subList(0, end)));
  }

  List<String> cells() {
    return List.of(packed.split(String.valueOf(BETWEEN), -1));
  }

  /** Counts the cells up to the last that is not empty. */
  int width() {
    return 1 + (int) packed.chars().filter(c -> c == BETWEEN).count();
  }

  String cell(int column) {
    int start = 0;
    for (int i = 0; i < column; i++) {
      start = packed.indexOf(BETWEEN, start) + 1;
      if (start == 0) {
        return "";
      }
    }
    int end = packed.indexOf(BETWEEN, start);
    return packed.substring(start, end < 0 ? packed.length() : end);
  }

  /** A spreadsheet's error, such as #N/A, starts no comment. */
  boolean isComment() {
    return COMMENT.matcher(packed).lookingAt();
  }

  /** Counts the cells that hold a number or a time. */
  long figures() {
    return cells().stream().filter(Line::isFigure).count();
  }

  static boolean isFigure(String cell) {
    return Double.isFinite(number(cell)) || Stamp.parse(cell).isPresent();
  }

  /** Returns NaN for a cell that is not a number. */
  static double number(String cell) {
    return Numbers.parse(cell.replace(',', '.')).orElse(Double.NaN);
  }

  static boolean startsWithNumber(String text) {
    return NUMBER_FIRST.matcher(text).lookingAt();
  }
}
