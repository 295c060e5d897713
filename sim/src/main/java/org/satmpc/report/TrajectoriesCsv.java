package org.satmpc.report;

import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.model.Plant;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;

/** The first runs of a study, one step in each row. */
public final class TrajectoriesCsv {
  private static final int RUNS = 20;
  private static final int STEPS = 10_000;
  private static final Pattern FORMULA = Pattern.compile("\\s*[-=+@]|[\\t\\r]");

  private TrajectoriesCsv() {}

  public static String of(Study study) {
    Trace trace = Trace.of(study, RUNS, STEPS);
    Plant plant = study.problem().plant();
    List<String> names =
        Stream.concat(plant.stateNames().stream(), plant.inputNames().stream()).toList();
    StringWriter text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().build(text)) {
      csv.writeRecord(
          Stream.of(
                  Stream.of("run", "step"),
                  names.stream().map(TrajectoriesCsv::inert),
                  names.stream().map(name -> "nominal " + name),
                  Stream.of("status", "guaranteed"))
              .flatMap(part -> part)
              .toList());
      for (int run = 0; run < trace.runs().size(); run++) {
        for (int k = 0; k < trace.steps().length; k++) {
          Trace.Sample sample = trace.runs().get(run).get(k);
          csv.writeRecord(
              Stream.of(
                      Stream.of(Integer.toString(run), Integer.toString(trace.steps()[k])),
                      cells(sample.state(), plant.states()),
                      cells(sample.input(), plant.inputs()),
                      cells(sample.nominalState(), plant.states()),
                      cells(sample.nominalInput(), plant.inputs()),
                      Stream.of(sample.status().name(), Boolean.toString(sample.guaranteed())))
                  .flatMap(part -> part)
                  .toList());
        }
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private static Stream<String> cells(double[] values, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> i < values.length ? Double.toString(values[i]) : "");
  }

  /** A leading apostrophe keeps a spreadsheet from running a name as a formula. */
  private static String inert(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }
}
