package org.satmpc.opcua;

import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.TrajectoriesCsv;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A table for {@code fit}. A row is written a cycle late, when the input that was applied from it
 * on is known.
 */
final class CycleLog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CycleLog.class);

  private final CsvWriter csv;
  private final double dt;
  private final int inputs;
  private List<String> pending = List.of();
  private boolean failed;

  /** Starts a new file, or logs nowhere. */
  CycleLog(Optional<Path> file, ProblemSpec problem) {
    dt = problem.dt().orElse(1);
    inputs = problem.plant().inputs();
    Checks.require(
        file.filter(Files::exists).isEmpty(),
        file.map(FileNames::show).orElse("")
            + " already exists, and was left as it is. Choose another name for the log.");
    try {
      csv =
          CsvWriter.builder()
              .autoFlush(true)
              .build(
                  file.isPresent()
                      ? Files.newBufferedWriter(file.get(), StandardOpenOption.CREATE_NEW)
                      : Writer.nullWriter());
    } catch (IOException error) {
      throw new InvalidProblemException(
          "Cannot write " + FileNames.show(file.orElseThrow()) + ": " + Text.reason(error) + ".");
    }
    write(
        Stream.of(
                List.of("time"),
                problem.readingNames(),
                problem.plant().measuredNames(),
                List.of("status", "guaranteed"),
                problem.plant().inputNames())
            .flatMap(List::stream)
            .map(TrajectoriesCsv::inert));
  }

  void add(long tick, Watchdog.Readings readings, Cycle.Outcome outcome) {
    finish(outcome.before());
    pending =
        Stream.of(
                cells(tick * dt),
                cells(readings.of(OpcUaLink.Role.MEASUREMENTS)),
                cells(readings.of(OpcUaLink.Role.DISTURBANCES)),
                Stream.of(outcome.status().name(), Boolean.toString(outcome.guaranteed())))
            .flatMap(part -> part)
            .toList();
  }

  /** Ends the last row with an input that is not known. */
  void interrupt() {
    finish(Vec.filled(inputs, Double.NaN));
  }

  private void finish(double[] input) {
    if (!pending.isEmpty()) {
      write(Stream.concat(pending.stream(), cells(input)));
    }
    pending = List.of();
  }

  private static Stream<String> cells(double... values) {
    return Arrays.stream(values)
        .mapToObj(value -> Double.isNaN(value) ? "" : Double.toString(value));
  }

  /** A full disk must not stop the loop. */
  private void write(Stream<String> cells) {
    try {
      if (!failed) {
        csv.writeRecord(cells.toList());
      }
    } catch (UncheckedIOException error) {
      failed = true;
      LOG.warn("The log ends here: {}", error.getMessage());
    }
  }

  @Override
  public void close() {
    interrupt();
    try {
      csv.close();
    } catch (IOException error) {
      LOG.warn("The log may lack its end: {}", error.getMessage());
    }
  }
}
