package org.satmpc.files;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The cells of a table's row, and the line of the file on which it starts. */
public record Row(long line, List<String> cells) {
  private static final int MAX_COLUMNS = 1000;
  private static final Pattern BLANKS = Pattern.compile("\\h+");

  /**
   * Hands on each row of a text that is not empty. A space as the separator stands for any blanks.
   */
  public static void split(
      String file, String text, char separator, int limit, Consumer<Row> each) {
    int count = 0;
    String table =
        separator == ' '
            ? text.lines()
                .map(line -> BLANKS.matcher(Numbers.strip(line)).replaceAll(" "))
                .collect(Collectors.joining("\n"))
            : text;
    try (CsvReader<CsvRecord> reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .trimWhitespacesAroundQuotes(separator != ' ')
            .ofCsvRecord(table)) {
      for (CsvRecord row : reader) {
        if (count > limit || row.getFieldCount() > MAX_COLUMNS) {
          throw FileNames.wrong(
              file, "the limit is " + limit + " rows and " + MAX_COLUMNS + " columns.");
        }
        List<String> cells = row.getFields().stream().map(Numbers::strip).toList();
        if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
          count++;
          each.accept(new Row(row.getStartingLineNumber(), cells));
        }
      }
    } catch (CsvParseException | IOException broken) {
      throw FileNames.wrong(file, "the quotes or separators are malformed: " + broken.getMessage());
    }
  }
}
