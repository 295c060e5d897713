package org.satmpc.report;

import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.plant.Names;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;

/** The first runs of a study, one step in each row. */
public final class TrajectoriesCsv {
  private static final int RUNS = 20;
  private static final int STEPS = 10_000;
  private static final int BEFORE_STATUS = 4;
  private static final Pattern FORMULA = Pattern.compile("\\s*[-=+@]|[\\t\\r]");

  private TrajectoriesCsv() {}

  public static String of(Study study) {
    Trace trace = Trace.of(study, RUNS, STEPS);
    Plant plant = study.problem().plant();
    List<Columns> groups = columns(plant, study.tube().filterGain().length > 0);
    StringWriter text = new StringWriter();
    try (CsvWriter csv = CsvWriter.builder().build(text)) {
      csv.writeRecord(
          Stream.of(
                  Stream.of("run", "step"),
                  groups.stream().limit(BEFORE_STATUS).flatMap(Columns::headers),
                  Stream.of("status", "guaranteed"),
                  groups.stream().skip(BEFORE_STATUS).flatMap(Columns::headers))
              .flatMap(part -> part)
              .toList());
      for (int run = 0; run < trace.runs().size(); run++) {
        for (int k = 0; k < trace.steps().length; k++) {
          Trace.Sample sample = trace.runs().get(run).get(k);
          csv.writeRecord(
              Stream.of(
                      Stream.of(Integer.toString(run), Integer.toString(trace.steps()[k])),
                      groups.stream().limit(BEFORE_STATUS).flatMap(group -> group.cells(sample)),
                      Stream.of(sample.status().name(), Boolean.toString(sample.guaranteed())),
                      groups.stream().skip(BEFORE_STATUS).flatMap(group -> group.cells(sample)))
                  .flatMap(part -> part)
                  .toList());
        }
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return text.toString();
  }

  private record Columns(
      String prefix, List<String> names, Function<Trace.Sample, double[]> values) {
    Stream<String> headers() {
      return names.stream().map(name -> inert(prefix + name));
    }

    Stream<String> cells(Trace.Sample sample) {
      double[] row = values.apply(sample);
      return IntStream.range(0, names.size())
          .mapToObj(i -> i < row.length ? Double.toString(row[i]) : "");
    }
  }

  /** The first four groups come before the status, and the others after it. */
  private static List<Columns> columns(Plant plant, boolean filtered) {
    List<String> outputs = Names.hasOwnOutputs(plant) ? plant.outputNames() : List.of();
    // A name that an output has too is the output's.
    List<String> states =
        plant.stateNames().stream()
            .map(name -> outputs.contains(name) ? "state " + name : name)
            .toList();
    List<String> loads = plant.unmeasured().map(Disturbances::names).orElse(List.of());
    return List.of(
        new Columns("", states, Trace.Sample::state),
        new Columns("", plant.inputNames(), Trace.Sample::input),
        new Columns("nominal ", states, Trace.Sample::nominalState),
        new Columns("nominal ", plant.inputNames(), Trace.Sample::nominalInput),
        new Columns("", outputs, Trace.Sample::output),
        new Columns("nominal ", outputs, Trace.Sample::nominalOutput),
        new Columns("estimated ", filtered ? states : List.of(), Trace.Sample::estimate),
        new Columns("", plant.measuredNames(), Trace.Sample::measured),
        new Columns("", loads, Trace.Sample::disturbance),
        new Columns("estimated ", loads, Trace.Sample::disturbanceEstimate));
  }

  /** A leading apostrophe keeps a spreadsheet from running a name as a formula. */
  public static String inert(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }
}
