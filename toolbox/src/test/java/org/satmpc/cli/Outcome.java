package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.satmpc.cli.Outcome.piped;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.satmpc.io.Json;

/** What one command did, run in this JVM. */
record Outcome(int status, String out, String err) {
  static Outcome satmpc(Object... args) {
    return piped("", args);
  }

  static Outcome piped(String input, Object... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream errors = new PrintStream(err, true, StandardCharsets.UTF_8);
    PrintStream original = System.err;
    System.setErr(errors);
    try {
      Streams streams =
          new Streams(
              new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)),
              new PrintStream(out, true, StandardCharsets.UTF_8),
              errors,
              false);
      int status =
          Main.run(streams, Arrays.stream(args).map(Object::toString).toArray(String[]::new));
      return new Outcome(
          status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    } finally {
      System.setErr(original);
    }
  }

  JsonNode json() throws IOException {
    assertEquals(0, status, err);
    return Json.strict().readTree(out);
  }
}
