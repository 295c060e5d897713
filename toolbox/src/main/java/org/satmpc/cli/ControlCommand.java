package org.satmpc.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.io.Json;
import org.satmpc.pipe.Protocol;
import org.satmpc.toolbox.OpcUaLoop;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The controller behind a pipe. */
@Command(
    name = "control",
    sortOptions = false,
    description = {
      "Runs the controller against an OPC UA server, or behind a pipe, one JSON object a line.",
      "  in:  {\"measurement\": [1, 2], \"setpoint\": [28, null], \"reset\": true}",
      "  out: {\"input\": [..], \"status\": \"OPTIMAL\", \"guaranteed\": true, ..}"
    })
final class ControlCommand implements Callable<Integer> {
  private static final int MAX_LINE = 1_000_000;
  private static final int END_SECONDS = 10;

  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();

  @Option(names = "--tube", paramLabel = "FILE", description = "Uses a stored tube.")
  private @Nullable Path stored;

  @Option(
      names = "--opc-ua",
      paramLabel = "LINK",
      description = "Runs against the server that a link file names.")
  private @Nullable Path linkFile;

  @Option(names = "--steps", paramLabel = "N", description = "With --opc-ua, stops after N cycles.")
  private @Nullable Long steps;

  ControlCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Checks.require(
        steps == null || (steps > 0 && linkFile != null),
        "--steps must be positive, and needs --opc-ua.");
    Problem problem = source.read(stored);
    if (linkFile == null) {
      answerLines(prepared(problem, Problem::pipe));
    } else {
      Path link = linkFile;
      runLoop(prepared(problem, known -> known.opcUa(link)));
    }
    return 0;
  }

  private <T> T prepared(Problem problem, Function<Problem, T> work) {
    try (ProgressLine progress = new ProgressLine(streams)) {
      return work.apply(problem.withProgress(progress));
    }
  }

  /** A signal to end lets the cycle finish, and then ends the JVM as if the loop had run out. */
  private void runLoop(OpcUaLoop loop) throws InterruptedException {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Thread hook =
        new Thread(
            () -> {
              loop.stop();
              if (ended.completeOnTimeout(false, END_SECONDS, TimeUnit.SECONDS).join()) {
                Runtime.getRuntime().halt(0);
              }
            });
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      ObjectNode counts = Json.object();
      loop.run(steps == null ? Long.MAX_VALUE : steps).forEach(counts::put);
      loop.faults().forEach(counts.putObject("faults")::put);
      streams.print(counts + "\n");
      ended.complete(true);
    } finally {
      ended.complete(false);
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException ending) {
        // The hook is running.
      }
    }
  }

  private void answerLines(UnaryOperator<String> pipe) throws IOException {
    Reader reader = new BufferedReader(new InputStreamReader(streams.in(), StandardCharsets.UTF_8));
    StringBuilder line = new StringBuilder();
    // A host that has closed its end is done, which is no error.
    while (!streams.out().checkError() && readLine(reader, line)) {
      streams
          .out()
          .print(
              (line.length() > MAX_LINE
                      ? Protocol.error("The line is longer than " + MAX_LINE + " characters.")
                      : pipe.apply(line.toString()))
                  + "\n");
    }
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
