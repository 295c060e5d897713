package org.satmpc.files;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * Collects the numbers of a table, passing over titles, headers, labels, comments and empty rows.
 */
final class TableBuilder {
  private static final Pattern LEADING_NUMBER = Pattern.compile("\\h*+\"?[-+\u2212]?[.,]?\\d");
  private static final Pattern WORD = Pattern.compile("\\p{L}{2}");

  /** What spreadsheets and loggers write for a value that they lack. It is no comment or title. */
  private static final Pattern MISSING =
      Pattern.compile("(?i:n/?a|null|none)|#(N/A|NV|[A-Z]{3,}(/0)?[!?])");

  private static final Pattern REAL = Pattern.compile("[.,eE]");
  private static final int MAX_HEADINGS = 20;

  private final char separator;
  private final List<double[]> rows = new ArrayList<>();
  private final List<List<String>> headings = new ArrayList<>();
  private final List<String> labels = new ArrayList<>();
  private int values;
  private int firstFilled = -1;
  private boolean labelled;
  private long firstLine;
  private String firstCell = "";

  /**
   * Whether a header row began with an empty cell, as above the index column that pandas writes.
   */
  private boolean indexed;

  /** Whether the rows so far could as well be titles that end in a number, as "Run 12" is. */
  private boolean tentative;

  /** Whether every row after the first has a decimal mark or an exponent. */
  private boolean laterRowsAreReal = true;

  private boolean firstRowCountsColumns;
  private boolean sawPoint;
  private boolean sawClearComma;
  private String comma = "";

  TableBuilder(char separator) {
    this.separator = separator;
  }

  static boolean isComment(String line) {
    String text = line.stripLeading();
    return text.startsWith("#") || text.startsWith("%") || text.startsWith("//");
  }

  static boolean startsWithNumber(String line) {
    return LEADING_NUMBER.matcher(line).lookingAt();
  }

  void add(long line, List<String> raw) {
    List<String> cells = raw.stream().map(Numbers::strip).toList();
    int start = 0;
    int end = cells.size();
    while (end > 0 && cells.get(end - 1).isEmpty()) {
      end--;
    }
    while (start < end && cells.get(start).isEmpty()) {
      start++;
    }
    if (start < end && MISSING.matcher(cells.get(start)).matches()) {
      throw notANumber(line, cells.get(start));
    }
    if (start == end || isComment(cells.get(start))) {
      return;
    }
    List<String> filled = cells.subList(start, end);
    if (separator == ' ') {
      filled = withOneLabel(filled);
    }
    if (tentative
        && (isNumber(filled.get(0))
            || filled.size() != rows.get(0).length + 1
            || filled.stream().skip(1).noneMatch(TableBuilder::isNumber))) {
      rows.clear();
      labels.clear();
      tentative = false;
    }
    if (rows.isEmpty()) {
      if (isHeading(filled, start)) {
        indexed = start == 1;
        if (headings.size() == MAX_HEADINGS) {
          headings.remove(0);
        }
        headings.add(filled);
        return;
      }
      tentative =
          separator == ' ' && WORD.matcher(filled.get(0)).find() && !isNumber(filled.get(0));
      firstFilled = start;
      firstLine = line;
      firstCell = filled.get(0);
      labelled = !isNumber(filled.get(0)) && Character.isLetter(filled.get(0).charAt(0));
      firstRowCountsColumns = countsColumns(filled, 0) || countsColumns(filled, 1);
    }
    if (start != firstFilled) {
      throw new InvalidProblemException(
          "line " + line + " has an empty cell where other rows have a number.");
    }
    if (labelled && isNumber(filled.get(0))) {
      throw notANumber(firstLine, firstCell);
    }
    if (labelled && labels.size() <= Sizes.STATES) {
      labels.add(filled.get(0));
    }
    addNumbers(line, filled.subList(labelled ? 1 : 0, filled.size()));
  }

  private boolean isHeading(List<String> cells, int start) {
    if (cells.stream().noneMatch(TableBuilder::isNumber)) {
      // A lone mistyped number, such as 0.5x, is an error and no title.
      return !startsWithNumber(cells.get(0)) || WORD.matcher(String.join(" ", cells)).find();
    }
    if (start == 1 && countsColumns(cells, 0)) {
      return true;
    }
    // A title may mention a number, as in "Test 12 of March".
    boolean words = cells.stream().skip(1).anyMatch(cell -> !isNumber(cell));
    return !isNumber(cells.get(0)) && WORD.matcher(cells.get(0)).find() && words;
  }

  /** Joins the words before the first number. */
  private static List<String> withOneLabel(List<String> cells) {
    int words =
        (int)
            cells.stream()
                .takeWhile(
                    cell ->
                        !isNumber(cell)
                            && !startsWithNumber(cell)
                            && !MISSING.matcher(cell).matches())
                .count();
    return words < 2 || words == cells.size()
        ? cells
        : Stream.concat(
                Stream.of(String.join(" ", cells.subList(0, words))), cells.stream().skip(words))
            .toList();
  }

  boolean isEmpty() {
    return rows.isEmpty() || tentative;
  }

  static boolean couldBeNames(List<String> cells) {
    return !cells.get(0).isEmpty()
        && (countsColumns(cells, 0) || cells.stream().noneMatch(TableBuilder::isNumber));
  }

  /**
   * An index counts, or rises in even steps. Under a title that merely starts in the second cell,
   * the numbers do neither.
   */
  private boolean startsWithAnIndex(Shape shape) {
    int width = rows.get(0).length;
    if (!indexed
        || firstFilled != 0
        || labelled
        || width < 2
        || headings.get(headings.size() - 1).size() != width - 1) {
      return false;
    }
    double[] first = rows.stream().mapToDouble(row -> row[0]).toArray();
    boolean counts =
        (first[0] == 0 || first[0] == 1)
            && IntStream.range(0, first.length).allMatch(i -> first[i] == first[0] + i)
            && !firstCell.contains(".");
    boolean whole =
        Arrays.stream(first).allMatch(x -> x == Math.rint(x)) && !firstCell.contains(".");
    boolean wanted = shape.cols() == width - 1 || (shape.square() && rows.size() == width - 1);
    boolean fits = shape.cols() == width || (shape.square() && rows.size() == width);
    return !fits
        && (counts
            || (wanted && (whole || Clocks.risesEvenly(first, 3)))
            || countsColumns(headings.get(headings.size() - 1), 0));
  }

  private static boolean countsColumns(List<String> cells, int first) {
    return IntStream.range(0, cells.size())
        .allMatch(i -> cells.get(i).equals(Integer.toString(first + i)));
  }

  private static boolean isNumber(String cell) {
    return Numbers.parse(cell.replace(',', '.')).isPresent();
  }

  private void addNumbers(long line, List<String> cells) {
    if (!rows.isEmpty() && cells.size() != rows.get(0).length) {
      throw new InvalidProblemException(
          "line "
              + line
              + " has "
              + Text.count(cells.size(), "cell")
              + ", but the rows above have "
              + rows.get(0).length
              + ".");
    }
    laterRowsAreReal &=
        rows.isEmpty() || cells.stream().allMatch(cell -> REAL.matcher(cell).find());
    values += cells.size();
    if (values > Sizes.TABLE_VALUES) {
      throw new InvalidProblemException(
          "there are more than " + Sizes.TABLE_VALUES + " numbers, which is the limit.");
    }
    rows.add(Vec.of(cells.size(), i -> number(line, cells.get(i))));
  }

  private double number(long line, String cell) {
    sawPoint |= cell.contains(".");
    if (cell.contains(",")) {
      sawClearComma |= !Numbers.AMBIGUOUS_COMMA.matcher(cell).matches();
      comma = comma.isEmpty() ? Numbers.quote(cell) + " in line " + line : comma;
    }
    return Numbers.parse(cell.replace(',', '.')).orElseThrow(() -> notANumber(line, cell));
  }

  private static InvalidProblemException notANumber(long line, String cell) {
    return new InvalidProblemException(
        "line "
            + line
            + " has "
            + (cell.isEmpty() ? "an empty cell" : Numbers.quote(cell))
            + " where a number should be.");
  }

  double[][] finish(Shape shape) {
    Checks.require(!rows.isEmpty() && rows.get(0).length > 0, "there are no numbers.");
    Checks.require(
        comma.isEmpty() || (!sawPoint && (sawClearComma || separator == ';')),
        "the comma of "
            + comma
            + " could mark decimals or thousands. Use one decimal mark throughout, and no thousands"
            + " separators.");
    headings.forEach(shape::requireOrder);
    shape.requireOrder(labels);
    if (startsWithAnIndex(shape)) {
      rows.replaceAll(row -> Arrays.copyOfRange(row, 1, row.length));
    }
    double[][] table = rows.toArray(double[][]::new);
    if (firstRowCountsColumns && table.length > 1) {
      // Columns may be headed 0, 1, … or 1, 2, …, but a matrix may well start with that row.
      double[][] below = Arrays.copyOfRange(table, 1, table.length);
      boolean anyHeight = shape.rows() == 0 && !shape.square();
      boolean fractions =
          Arrays.stream(below).allMatch(row -> Arrays.stream(row).anyMatch(x -> x != Math.rint(x)));
      // pandas heads a series with 0, and writes even a whole real with a point.
      boolean series = firstCell.equals("0") && headings.isEmpty() && laterRowsAreReal;
      return shape.fitsAsItLies(below)
              && (anyHeight ? (table[0].length > 1 ? fractions : series) : !shape.fits(table))
          ? below
          : table;
    }
    return table;
  }
}
