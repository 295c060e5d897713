package org.satmpc.files;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * A table whose columns are taken by name, such as a log. It may have gaps, and spare columns of
 * any text.
 */
public final class NamedTable {
  public static final int MAX_ROWS = 200_000;

  private static final Pattern GAP = Pattern.compile("(?i)|-|nan|n/?a|null|none|#N/A|#NV");
  private static final Pattern DAY_FIRST = Pattern.compile("^(\\d\\d)\\.(\\d\\d)\\.(\\d{4})");
  private static final Pattern YEAR_FIRST = Pattern.compile("^(\\d{4})/(\\d\\d)/(\\d\\d)");
  private static final List<String> CLOCKS =
      List.of("time", "timestamp", "datetime", "seconds", "t", "step");

  private final String file;
  private final char separator;
  private final List<String> header;
  private final List<Row> rows;

  private NamedTable(String file, String text) {
    this.file = file;
    String last =
        text.lines()
            .filter(line -> !line.isBlank() && !TableBuilder.isComment(line))
            .reduce("", (earlier, later) -> later)
            .replaceAll("\"[^\"]*\"", "");
    separator =
        last.contains(";")
            ? ';'
            : last.contains("|")
                ? '|'
                : last.strip().contains("\t") ? '\t' : last.contains(",") ? ',' : ' ';
    List<Row> all = new ArrayList<>();
    Row.split(file, text, separator, MAX_ROWS, all::add);
    // The header is the last row of words before the numbers.
    int first =
        IntStream.range(0, all.size())
            .filter(i -> isData(all.get(i)))
            .findFirst()
            .orElseThrow(() -> wrong("there are no rows of numbers."));
    int head =
        IntStream.range(0, first)
            .filter(i -> !isUnits(all.get(i)))
            .max()
            .orElseThrow(() -> wrong("the columns have no names. Put a row of names above them."));
    List<String> names = new ArrayList<>(all.get(head).cells());
    names.set(0, names.get(0).replaceFirst("^(#|%|//)\\h*", ""));
    header = separator == ' ' && names.get(0).isEmpty() ? names.subList(1, names.size()) : names;
    rows =
        all.subList(first, all.size()).stream()
            .filter(row -> !TableBuilder.isComment(row.cells().get(0)))
            .toList();
    for (Row row : rows) {
      int size = row.cells().size();
      if (separator == ' '
          ? size != header.size()
          : row.cells().stream().skip(header.size()).anyMatch(cell -> !cell.isEmpty())) {
        throw wrong(
            "line "
                + row.line()
                + " has "
                + Text.count(size, "cell")
                + ", but the header has "
                + header.size()
                + ".");
      }
    }
  }

  public static NamedTable read(DataFile file) {
    return new NamedTable(FileNames.show(file.path()), file.text());
  }

  /** Reads a file if it is a table with a row of names. */
  public static Optional<NamedTable> ifNamed(DataFile file) {
    String text = file.isTable() ? file.text() : "";
    if (text.lines()
        .takeWhile(line -> !TableBuilder.startsWithNumber(line))
        .noneMatch(line -> line.chars().anyMatch(Character::isLetter))) {
      return Optional.empty();
    }
    try {
      return Optional.of(new NamedTable(FileNames.show(file.path()), text));
    } catch (InvalidProblemException notThatWay) {
      return Optional.empty();
    }
  }

  /**
   * Returns the columns of some signals: by name if all are there, and else by position if there is
   * a clock to leave out. Empty if neither is so.
   */
  public Optional<double[][]> signals(List<String> names) {
    List<Integer> named = names.stream().flatMap(name -> find(name).stream().boxed()).toList();
    clock(named).ifPresent(this::requireNoTotals);
    // A column named t may be a temperature.
    OptionalInt clock =
        named.size() == names.size()
            ? OptionalInt.empty()
            : clock(named).stream().filter(this::rises).findFirst();
    if (named.size() < names.size() && clock.isEmpty()) {
      return Optional.empty();
    }
    List<Integer> columns =
        named.size() == names.size()
            ? named
            : IntStream.range(0, header.size())
                .filter(i -> i != clock.getAsInt() && !header.get(i).isEmpty())
                .boxed()
                .toList();
    if (columns.size() != names.size()
        || IntStream.range(0, names.size())
            .anyMatch(i -> find(names.get(i)).orElse(columns.get(i)) != columns.get(i))) {
      throw missing(
          names.stream().filter(name -> find(name).isEmpty()).findFirst().orElseThrow(),
          "Give a column to each of " + String.join(", ", names) + "; the time is none of them.");
    }
    if (rows.stream()
        .anyMatch(
            row ->
                columns.stream()
                    .anyMatch(
                        column ->
                            column < row.cells().size()
                                && row.cells().get(column).endsWith("%")))) {
      return Optional.empty();
    }
    double[][] table =
        Mat.of(columns.stream().map(this::column).toArray(double[][]::new)).t().toArray();
    IntStream.range(0, table.length)
        .filter(row -> !Vec.isFinite(table[row]))
        .findFirst()
        .ifPresent(
            row -> {
              throw wrong("line " + line(row) + " has a gap where a number should be.");
            });
    return Optional.of(table);
  }

  /** A title may mention a number, so a row of data has two, or no word. */
  private boolean isData(Row row) {
    long numbers =
        row.cells().stream()
            .filter(
                cell ->
                    Numbers.parse(cell.replace(',', '.')).isPresent() || instant(cell).isPresent())
            .count();
    return !TableBuilder.isComment(row.cells().get(0))
        && numbers > 0
        && (TableBuilder.startsWithNumber(row.cells().get(0))
            || (row.cells().get(0).isEmpty()
                && numbers == row.cells().stream().filter(cell -> !cell.isEmpty()).count())
            || (numbers > 1 && separator != ' '));
  }

  private static boolean isUnits(Row row) {
    return row.cells().stream()
        .allMatch(cell -> Names.UNIT.matcher(cell).matches() || cell.matches("[-=:]*"));
  }

  public int rows() {
    return rows.size();
  }

  /** Returns the line of the file on which a row stands. */
  public long line(int row) {
    return rows.get(row).line();
  }

  /** Finds a column by its name. */
  public OptionalInt find(String name) {
    return new Names(file, header).find(name);
  }

  /** Finds the column of times or steps, among those that are not taken. */
  public OptionalInt clock(Collection<Integer> taken) {
    return CLOCKS.stream()
        .flatMapToInt(name -> find(name).stream())
        .filter(column -> !taken.contains(column))
        .findFirst();
  }

  /** Tells whether a column counts steps. */
  public boolean countsSteps(int column) {
    return Names.bare(header.get(column)).equals("step");
  }

  /** Returns the error for a column that is not there. */
  public InvalidProblemException missing(String name, String advice) {
    return new Names(file, header).missing(name, advice);
  }

  /** Returns a column with NaN in its gaps. An ISO time stamp counts in seconds. */
  public double[] column(int column) {
    List<String> cells =
        rows.stream()
            .map(row -> column < row.cells().size() ? row.cells().get(column) : "")
            .toList();
    List<String> commas = cells.stream().filter(cell -> cell.contains(",")).toList();
    if (!commas.isEmpty()
        && (cells.stream().anyMatch(cell -> cell.contains("."))
            || (separator != ';'
                && commas.stream().allMatch(Numbers.AMBIGUOUS_COMMA.asMatchPredicate())))) {
      throw wrong(
          "the comma of "
              + Numbers.quote(commas.get(0))
              + " could mark decimals or thousands. Use one decimal mark throughout, and no"
              + " thousands separators.");
    }
    return Vec.of(cells.size(), i -> value(cells.get(i), line(i)));
  }

  private double value(String cell, long line) {
    if (GAP.matcher(cell).matches()) {
      return Double.NaN;
    }
    // A percentage in a log is in the signal's own units.
    OptionalDouble number = Numbers.parse(cell.replace(',', '.').replaceFirst("\\h*%$", ""));
    double value =
        number.orElseGet(
            () ->
                instant(cell)
                    .map(time -> time.getEpochSecond() + time.getNano() / 1e9)
                    .orElse(Double.NaN));
    if (!Double.isFinite(value)) {
      throw wrong(
          "line "
              + line
              + " has "
              + Numbers.quote(cell)
              + " where a finite number should be."
              + (cell.contains(":") ? " Write a time stamp as 2026-03-01 10:00:00." : ""));
    }
    return value;
  }

  private static Optional<Instant> instant(String text) {
    String cell =
        DAY_FIRST
            .matcher(YEAR_FIRST.matcher(text).replaceFirst("$1-$2-$3"))
            .replaceFirst("$3-$2-$1");
    if (cell.length() < 16 || cell.charAt(4) != '-') {
      return Optional.empty();
    }
    String iso = cell.replaceFirst(" ", "T");
    try {
      return Optional.of(
          iso.matches(".{16}.*[Z+-].*")
              ? OffsetDateTime.parse(iso).toInstant()
              : LocalDateTime.parse(iso).toInstant(ZoneOffset.UTC));
    } catch (DateTimeParseException notATime) {
      return Optional.empty();
    }
  }

  /** A row of totals has a word in place of its time. */
  private void requireNoTotals(int clock) {
    boolean timed = false;
    for (Row row : rows) {
      String cell = clock < row.cells().size() ? row.cells().get(clock) : "";
      if (timed && !cell.isEmpty() && Character.isLetter(cell.charAt(0))) {
        throw wrong(
            "line " + row.line() + " has " + Numbers.quote(cell) + " where a time should be.");
      }
      timed |= TableBuilder.startsWithNumber(cell);
    }
  }

  private boolean rises(int column) {
    double[] times = column(column);
    return IntStream.range(1, times.length).noneMatch(i -> times[i] < times[i - 1]);
  }

  /** Returns an error in this file. */
  public InvalidProblemException wrong(String complaint) {
    return FileNames.wrong(file, complaint);
  }
}
