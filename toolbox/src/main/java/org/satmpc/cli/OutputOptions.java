package org.satmpc.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.io.AtomicFiles;
import org.satmpc.text.Text;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Option;

/** The flags that {@code run} and {@code tube} share: what to simulate, and where results go. */
final class OutputOptions {
  @Option(names = "--json", description = "Prints one JSON object in place of the tables.")
  boolean json;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Writes report.html and its data to a folder.")
  @Nullable Path folder;

  @Option(names = "--runs", paramLabel = "N", description = "Overrides simulation.runs.")
  private @Nullable Integer runs;

  @Option(names = "--steps", paramLabel = "N", description = "Overrides simulation.steps.")
  private @Nullable Integer steps;

  @Option(names = "--seed", paramLabel = "N", description = "Overrides simulation.seed.")
  private @Nullable Long seed;

  Problem apply(Problem problem) {
    Problem sized =
        runs == null
            ? problem
            : problem.withRuns(Checks.range("--runs", runs, 1, Integer.MAX_VALUE));
    sized =
        steps == null
            ? sized
            : sized.withSteps(Checks.range("--steps", steps, 1, Sizes.SIMULATION_STEPS));
    return seed == null ? sized : sized.withSeed(seed);
  }

  /** Refuses, before the work starts, a folder that can neither be used nor made. */
  static void requireWritable(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    Checks.require(
        Files.isDirectory(existing) && Files.isWritable(existing),
        "Cannot write to "
            + FileNames.show(folder)
            + ": "
            + FileNames.show(existing)
            + " is not a writable folder.");
  }

  static void requireNew(Path file) {
    Checks.require(
        !Files.exists(file),
        FileNames.show(file) + " already exists, and was left as it is. Choose another name.");
  }

  /** Writes files, and makes their folders. Earlier files stay whole if that fails. */
  static void write(Map<Path, String> files) {
    writeBytes(AtomicFiles.encoded(files));
  }

  static boolean isStandardOutput(Path file) {
    return file.toString().equals("-") || FileNames.show(file).equals("-");
  }

  static void writeBytes(Map<Path, byte[]> files) {
    try {
      for (Path file : files.keySet()) {
        Path parent = folderOf(file);
        if (!Files.isDirectory(parent)) {
          Files.createDirectories(parent);
        }
      }
      AtomicFiles.writeBytes(files);
    } catch (IOException error) {
      throw new InvalidProblemException(
          "Cannot write "
              + files.keySet().stream().map(FileNames::show).collect(Collectors.joining(", "))
              + ": "
              + Text.reason(error)
              + ".");
    }
  }

  static Path folderOf(Path file) {
    return Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
  }
}
