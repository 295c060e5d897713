package org.satmpc.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.Collectors;
import org.satmpc.io.Json;

/** What was read of a log, as part of a report. */
public final class LogAccount {
  private LogAccount() {}

  /** Returns YAML comments, and an empty line. */
  public static String comments(List<String> account) {
    return account.stream()
        .map(sentence -> "# " + sentence + "\n")
        .collect(Collectors.joining("", "", "\n"));
  }

  /** Returns a JSON object with the list {@code log} added. */
  public static String addedTo(String json, List<String> account) {
    try {
      return Json.print(
          Json.strict().readValue(json, ObjectNode.class).set("log", Json.of(account)));
    } catch (JsonProcessingException broken) {
      throw new IllegalArgumentException("A report is not a JSON object.", broken);
    }
  }
}
