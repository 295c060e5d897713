package org.satmpc.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.satmpc.problem.Problem;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The controller behind a pipe. */
@Command(
    name = "control",
    sortOptions = false,
    description = {
      "Runs the controller behind a pipe, one JSON object a line.",
      "  in:  {\"measurement\": [1, 2], \"setpoint\": [28, null], \"reset\": true}",
      "  out: {\"input\": [..], \"status\": \"OPTIMAL\", \"guaranteed\": true, ..}"
    })
final class ControlCommand implements Callable<Integer> {
  private static final int MAX_LINE = 1_000_000;

  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();

  @Option(names = "--tube", paramLabel = "FILE", description = "Uses a stored tube.")
  private @Nullable Path stored;

  ControlCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    Problem problem = source.read();
    Protocol protocol;
    try (ProgressLine progress = new ProgressLine(streams)) {
      Tube tube = ProblemOptions.tubeFor(problem, stored, progress);
      protocol =
          new Protocol(Study.prepare(problem.controller(), problem, tube, progress).get(), problem);
    }
    Reader reader = new BufferedReader(new InputStreamReader(streams.in(), StandardCharsets.UTF_8));
    StringBuilder line = new StringBuilder();
    // A host that has closed its end is done, which is no error.
    while (!streams.out().checkError() && readLine(reader, line)) {
      streams
          .out()
          .print(
              (line.length() > MAX_LINE
                      ? Protocol.error("The line is longer than " + MAX_LINE + " characters.")
                      : protocol.answer(line.toString()))
                  + "\n");
    }
    return 0;
  }

  /** Reads a line, keeping little more of it than the limit. False at the end of the input. */
  private static boolean readLine(Reader reader, StringBuilder line) throws IOException {
    line.setLength(0);
    for (int c = reader.read(); c != '\n'; c = reader.read()) {
      if (c < 0) {
        return !line.isEmpty();
      }
      if (line.length() <= MAX_LINE && c != '\uFEFF') {
        line.append((char) c);
      }
    }
    return true;
  }
}
