package org.satmpc.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.files.FileNames;
import org.satmpc.toolbox.Problem;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Computes a tube alone. */
@Command(
    name = "tube",
    sortOptions = false,
    description = "Computes the tube and prints its margins.")
final class TubeCommand implements Runnable {
  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Writes the tube file; - for standard output.")
  private @Nullable Path file;

  TubeCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Problem problem = output.apply(source.read());
    Path folder = output.folder;
    boolean printsJson = output.json || (file != null && OutputOptions.isStandardOutput(file));
    List<Path> tubeFiles =
        Stream.concat(
                Stream.ofNullable(file).filter(known -> !OutputOptions.isStandardOutput(known)),
                Stream.ofNullable(folder).map(known -> known.resolve("tube.json")))
            .toList();
    for (Path tubeFile : tubeFiles) {
      OutputOptions.requireWritable(OutputOptions.folderOf(tubeFile));
      source.requireDistinct(tubeFile);
    }

    String json;
    Map<Path, String> files = new LinkedHashMap<>();
    try (ProgressLine progress = new ProgressLine(streams)) {
      Tube tube = problem.withProgress(progress).tube();
      json = printsJson || !tubeFiles.isEmpty() ? TubeFile.toJson(tube) : "";
      tubeFiles.forEach(tubeFile -> files.put(tubeFile, json));
      if (folder != null) {
        progress.report("Writing the report", 0);
        files.put(folder.resolve("report.html"), problem.tubeReport());
      }
    }
    OutputOptions.write(files);
    String written =
        files.keySet().stream()
            .map(path -> "Wrote " + FileNames.show(path) + "\n")
            .collect(Collectors.joining());
    streams.print(
        printsJson ? json : problem.tubeText() + (written.isEmpty() ? "" : "\n" + written));
  }
}
