package org.satmpc.files;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds how a table of numbers is delimited, and reads it. */
public final class Tables {
  private static final Logger LOG = LoggerFactory.getLogger(Tables.class);

  private static final int MAX_LINE = 100_000;
  private static final Pattern BLANKS = Pattern.compile("\\h+");

  private Tables() {}

  /**
   * Reads the text of a file. The expected shape decides what a comma means where nothing else
   * does.
   */
  static double[][] read(String text, Path path, Shape shape) {
    try {
      return parse(text, shape);
    } catch (InvalidProblemException wrong) {
      throw new InvalidProblemException("in " + FileNames.show(path) + ", " + wrong.getMessage());
    }
  }

  static double[][] parse(String printed, Shape shape) {
    Checks.require(
        printed.lines().allMatch(line -> line.length() <= MAX_LINE),
        "a line is longer than the limit of " + MAX_LINE + " characters.");
    String text = Printouts.plain(printed);
    // Titles and headers come first and may hold any punctuation, so the last row shows the
    // dialect.
    String last =
        text.lines()
            .filter(
                line -> !TableBuilder.isComment(line) && line.chars().anyMatch(Character::isDigit))
            .reduce("", (earlier, later) -> later)
            .strip();
    if (last.contains(";")) {
      return delimited(text, ';', shape);
    }
    if (last.contains("|")) {
      return delimited(text, '|', shape);
    }
    if (last.contains("\"") && !last.contains("\t") && !last.contains(",")) {
      return spaced(text.replace("\"", ""), shape, text.stripLeading().startsWith("\""));
    }
    if (last.contains("\"")) {
      return delimited(text, last.contains("\t") ? '\t' : ',', shape);
    }
    if (last.contains("\t") && !last.contains(" ") && !last.contains(",\t")) {
      return delimited(text, '\t', shape);
    }
    return text.lines().anyMatch(line -> line.contains(",") && TableBuilder.startsWithNumber(line))
            || last.contains(",")
        ? withCommas(text, shape)
        : spaced(text, shape, false);
  }

  /** A line such as 1,5 is two numbers or one. */
  private static double[][] withCommas(String text, Shape shape) {
    double[][] separated = null;
    InvalidProblemException failure = null;
    try {
      separated = delimited(text, ',', shape);
    } catch (InvalidProblemException wrong) {
      failure = wrong;
    }
    boolean settled = separated != null && shape.fits(separated);
    if (separated != null && settled && (shape.cols() > 0 || shape.square())) {
      return separated;
    }
    double[][] decimal = decimalReading(text, shape).orElse(null);
    if (decimal != null) {
      Checks.require(
          !settled,
          "a comma could separate columns or mark decimals. Write decimal points, or give"
              + " limits.input.min as a list with one entry for each input.");
      if (separated != null) {
        LOG.warn(
            "A table has the expected size only if its commas mark decimals, and was read that"
                + " way.");
      }
      return decimal;
    }
    if (separated == null) {
      throw Objects.requireNonNull(failure);
    }
    return separated;
  }

  private static Optional<double[][]> decimalReading(String text, Shape shape) {
    try {
      return Optional.of(spaced(text, shape, false)).filter(shape::fits);
    } catch (InvalidProblemException notThatWay) {
      return Optional.empty();
    }
  }

  /**
   * A printed header stands clear of the row numbers below it, unless it is in quotes. It then gets
   * the empty cell that CSV would have.
   */
  private static double[][] spaced(String text, Shape shape, boolean quoted) {
    TableBuilder table = new TableBuilder(' ');
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      List<String> cells = cells(lines.get(i));
      boolean aboveAnIndex =
          table.isEmpty()
              && (quoted || lines.get(i).startsWith(" "))
              && i + 1 < lines.size()
              && cells(lines.get(i + 1)).size() == cells.size() + 1;
      table.add(
          i + 1,
          aboveAnIndex && TableBuilder.couldBeNames(cells)
              ? Stream.concat(Stream.of(""), cells.stream()).toList()
              : cells);
    }
    return table.finish(shape);
  }

  private static List<String> cells(String line) {
    return Arrays.asList(BLANKS.split(Numbers.strip(line), -1));
  }

  private static double[][] delimited(String text, char separator, Shape shape) {
    TableBuilder table = new TableBuilder(separator);
    try (CsvReader<CsvRecord> reader =
        CsvReader.builder()
            .fieldSeparator(separator)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .trimWhitespacesAroundQuotes(true)
            .ofCsvRecord(text)) {
      for (CsvRecord row : reader) {
        table.add(row.getStartingLineNumber(), row.getFields());
      }
    } catch (CsvParseException | IOException broken) {
      throw new InvalidProblemException(
          "the quotes or separators are malformed: " + broken.getMessage());
    }
    return table.finish(shape);
  }
}
