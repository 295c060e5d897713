package org.satmpc.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.files.Numbers;
import org.satmpc.log.DateOrder;
import org.satmpc.toolbox.Identification;
import org.satmpc.toolbox.IdentifiedPlant;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Finds a model from logs, and writes it as a problem. */
@Command(
    name = "identify",
    sortOptions = false,
    description = "Finds a model and its noise from logs, and writes a problem that runs.")
final class IdentifyCommand implements Callable<Integer> {
  private final Streams streams;

  @Parameters(arity = "1..*", paramLabel = "LOG", description = "A table for each experiment.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = "--inputs",
      required = true,
      split = ",",
      paramLabel = "NAME",
      description = "The columns that a controller may move.")
  private List<String> inputs = new ArrayList<>();

  @Option(
      names = "--outputs",
      required = true,
      split = ",",
      paramLabel = "NAME",
      description = "The columns that it is to control.")
  private List<String> outputs = new ArrayList<>();

  @Option(
      names = "--disturbances",
      split = ",",
      paramLabel = "NAME",
      description = "The columns of measured disturbances.")
  private List<String> disturbances = new ArrayList<>();

  @Option(
      names = "--dt",
      paramLabel = "TIME",
      description = "The controller's sample time; by default the log's.")
  private @Nullable Double dt;

  @Option(names = "--order", paramLabel = "N", description = "Fixes the number of states.")
  private @Nullable Integer order;

  @Option(names = "--integrating", description = "Says that every output integrates.")
  private boolean integrating;

  @Option(
      names = "--train",
      paramLabel = "SHARE",
      description = "The first part of each log that the model may see; 70%% by default.")
  private @Nullable String train;

  @Mixin private LogFlags flags = new LogFlags();

  @Option(
      names = "-o",
      paramLabel = "FILE",
      description = "The new problem file; - for standard output.")
  private @Nullable Path file;

  @Option(names = "--out", paramLabel = "DIR", description = "Writes report.html to a folder.")
  private @Nullable Path folder;

  @Option(names = "--json", description = "Prints one JSON object in place of the tables.")
  private boolean json;

  IdentifyCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() {
    boolean printed = file != null && OutputOptions.isStandardOutput(file);
    Checks.require(!(printed && json), "-o - and --json cannot share the standard output.");
    Path written = printed ? null : file;
    if (written != null) {
      OutputOptions.requireNew(written);
      OutputOptions.requireWritable(OutputOptions.folderOf(written));
    }
    if (folder != null) {
      OutputOptions.requireWritable(folder);
    }
    IdentifiedPlant plant;
    try (ProgressLine progress = new ProgressLine(streams)) {
      plant = identification().withProgress(progress).from(logs);
    }
    Map<Path, String> files = new LinkedHashMap<>();
    StringBuilder places = new StringBuilder();
    if (written != null && plant.hasModel()) {
      OutputOptions.requireNew(written);
      files.put(written, plant.problemText());
      places.append(
          "Wrote "
              + FileNames.show(written)
              + ". Edit its limits, then try: satmpc run "
              + FileNames.show(written)
              + "\n");
    } else if (plant.hasModel()) {
      places.append("To keep the problem, add -o FILE.\n");
    }
    if (folder != null) {
      files.put(folder.resolve("report.html"), plant.report());
      places.append("Report:  " + FileNames.show(folder.resolve("report.html")) + "\n");
    }
    OutputOptions.write(files);
    streams.print(printed ? plant.problemText() : json ? plant.json() : plant.text() + places);
    return plant.hasModel() ? 0 : Main.NO_SOLUTION;
  }

  private Identification identification() {
    Identification task =
        Problem.identify(stripped(inputs), stripped(outputs))
            .withDisturbances(stripped(disturbances))
            .withColumns(flags.aliases());
    task = dt == null ? task : task.withDt(dt);
    task = order == null ? task : task.withOrder(order);
    task = integrating ? task.withIntegrators() : task;
    task = train == null ? task : task.withTrainingShare(Numbers.parse(train).orElse(Double.NaN));
    task = flags.period().isEmpty() ? task : task.withPeriod(flags.period().getAsDouble());
    return flags.dates().isEmpty()
        ? task
        : task.withDayFirst(flags.dates().get() == DateOrder.DAY_FIRST);
  }

  private static List<String> stripped(List<String> names) {
    return names.stream().map(String::strip).toList();
  }
}
