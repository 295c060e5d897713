package org.satmpc.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;

/**
 * Turns a sheet of an .xlsx file into a table of text, with semicolons. A formula counts as its
 * stored result.
 */
final class Workbooks {
  private static final int MAX_UNPACKED_MEGABYTES = 256;
  private static final int MAX_CHARACTERS = 32 << 20;
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");
  private static final Pattern DATE = Pattern.compile("(?i)yy|h.*:m|d.m|m.d");

  private Workbooks() {}

  /**
   * Reads a sheet or, if the name is empty, the only one.
   *
   * @param shown whether 45% is to stay so, and not to become 0.45; and likewise a time of day
   */
  static String text(Path path, String name, boolean shown) {
    String file = FileNames.show(path);
    ReadingOptions options = new ReadingOptions(true, true);
    try {
      requireSmall(path, file);
      boolean strict = StrictWorkbooks.isNeeded(path);
      try (ReadableWorkbook book =
          strict
              ? new ReadableWorkbook(StrictWorkbooks.transitional(path), options)
              : new ReadableWorkbook(path.toFile(), options)) {
        return text(
            sheet(book, name, file),
            file,
            cell -> shown ? shown(cell, book.isDate1904()) : cell(cell));
      }
    } catch (InvalidProblemException wrong) {
      throw wrong;
    } catch (IOException | RuntimeException unreadable) {
      throw new InvalidProblemException(
          file
              + " cannot be read as an .xlsx workbook. Save it again as one with no password, or as"
              + " CSV.");
    }
  }

  private static Sheet sheet(ReadableWorkbook book, String name, String file) {
    List<Sheet> sheets = book.getSheets().toList();
    return sheets.stream()
        .filter(one -> name.isEmpty() ? sheets.size() == 1 : one.getName().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    (name.isEmpty()
                            ? "name a sheet, as in " + file + "#Sheet1."
                            : file + " has no sheet " + Numbers.quote(name) + ".")
                        + " It holds: "
                        + sheets.stream().map(Sheet::getName).collect(Collectors.joining(", "))
                        + "."));
  }

  /** An archive's own word on its sizes is not taken. */
  private static void requireSmall(Path path, String file) throws IOException {
    long left = (long) MAX_UNPACKED_MEGABYTES << 20;
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        try (InputStream in = zip.getInputStream(entry)) {
          left -= in.skip(left + 1);
        }
        Checks.require(
            left >= 0,
            file + " unpacks to more than the limit of " + MAX_UNPACKED_MEGABYTES + " MB.");
      }
    }
  }

  private static String text(Sheet sheet, String file, Function<Cell, String> writer)
      throws IOException {
    StringBuilder text = new StringBuilder();
    int line = 1;
    try (Stream<Row> rows = sheet.openStream()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        // Empty lines keep a message's line the sheet's row.
        for (; line < Math.min(row.getRowNum(), MAX_CHARACTERS); line++) {
          text.append('\n');
        }
        row.stream()
            .forEach(cell -> text.append(cell == null ? "" : writer.apply(cell)).append(';'));
        Checks.require(
            text.length() <= MAX_CHARACTERS,
            "the sheet in "
                + file
                + " is larger than the limit of "
                + (MAX_CHARACTERS >> 20)
                + " MB of text.");
      }
    }
    return text.toString();
  }

  private static String shown(Cell cell, boolean from1904) {
    String raw = Objects.requireNonNullElse(cell.getRawValue(), "");
    return switch (cell.getType()) {
      case NUMBER, FORMULA ->
          raw.isEmpty()
              ? cell(cell)
              : ShownCells.of(
                  raw.replaceAll("[;\"\\r\\n]", " "),
                  Objects.requireNonNullElse(cell.getDataFormatString(), ""),
                  from1904);
      case ERROR -> raw.isEmpty() ? "#N/A" : cell(cell);
      default -> cell(cell);
    };
  }

  private static String cell(Cell cell) {
    String raw = Objects.requireNonNullElse(cell.getRawValue(), "");
    if (cell.getType() == CellType.FORMULA && raw.isEmpty()) {
      return "a formula with no stored result";
    }
    if (cell.getType() == CellType.NUMBER
        && DATE.matcher(
                LITERAL
                    .matcher(Objects.requireNonNullElse(cell.getDataFormatString(), ""))
                    .replaceAll(""))
            .find()) {
      return cell.asDate().toString();
    }
    return (cell.getType() == CellType.STRING ? cell.asString() : raw)
        .replaceAll("[;\"\\r\\n]", " ");
  }
}
