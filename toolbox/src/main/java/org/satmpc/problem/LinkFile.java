package org.satmpc.problem;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Pattern;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.files.Node;
import org.satmpc.files.TextFiles;
import org.satmpc.model.Plant;
import org.satmpc.plant.Names;
import org.satmpc.text.Text;

/** Reads the link file of a problem, and reports all its errors together. */
public final class LinkFile {
  private static final Pattern ENDPOINT =
      Pattern.compile("opc\\.tcp://(\\[[0-9a-fA-F:.]+]|[\\w.-]+)(:\\d{1,5})?(/[^\\s@]*)?");

  private enum Security {
    SIGN_AND_ENCRYPT,
    NONE
  }

  private LinkFile() {}

  public static OpcUaLink read(Path path, ProblemSpec problem) {
    String file = FileNames.show(path);
    Path folder = Objects.requireNonNullElse(path.getParent(), Path.of(""));
    if (!(ProblemFile.tree(TextFiles.read(path, 1), file) instanceof Node.Keys tree)) {
      throw new InvalidProblemException(
          file + " holds no link: it needs the keys endpoint, measurements and inputs.");
    }
    Errors errors = new Errors();
    Section keys = Section.root(tree, "link", new Surroundings(folder), errors);
    keys.require("endpoint", "the server, such as opc.tcp://127.0.0.1:4840");
    // It is not quoted, since someone may have put a password in it.
    Optional<String> endpoint =
        keys.read(
            "endpoint",
            value -> {
              Checks.require(
                  ENDPOINT.matcher(value.text()).matches(),
                  "endpoint must be like opc.tcp://HOST:PORT/PATH, with no user or password.");
              return value.text();
            });
    boolean secure =
        keys.read("security", value -> value.choice(List.of(Security.values())))
                .orElse(Security.SIGN_AND_ENCRYPT)
            != Security.NONE;
    if (secure) {
      keys.require(
          "trust",
          "the file of the server's certificate, or of its issuer's. For a link with no security,"
              + " say security: none");
    }
    List<Path> trust =
        keys.read(
                "trust",
                value -> {
                  Checks.require(
                      secure && !value.items().isEmpty(),
                      secure
                          ? "trust names no certificate."
                          : "trust has no use under security: none.");
                  return value.items().stream().map(Value::file).toList();
                })
            .orElse(List.of());
    if (problem.dt().isEmpty()) {
      keys.require("period", "the seconds of a step, since the problem has no plant.dt");
    }
    double period = keys.read("period", Value::number).orElse(problem.dt().orElse(1));
    keys.attempt("period", () -> positive("period", period, 1e6));
    OpcUaLink link =
        new OpcUaLink(
            endpoint.orElse(""),
            trust,
            keys.read("identity", Value::path).orElse(folder.resolve("satmpc-client.p12")),
            keys.read("username", Value::text),
            keys.read("passwordVariable", Value::text).orElse("SATMPC_OPCUA_PASSWORD"),
            period,
            duration(keys, "maxAge").map(OptionalDouble::of).orElse(OptionalDouble.empty()),
            duration(keys, "frozenAfter").orElse(Double.POSITIVE_INFINITY),
            duration(keys, "maxOutage").orElse(OpcUaLink.grace(period)),
            tags(keys, problem),
            keys.read("log", Value::path));
    if (!errors.isEmpty()) {
      throw errors.toException(file);
    }
    return link;
  }

  private static Optional<Double> duration(Section keys, String key) {
    return keys.read(key, value -> positive(key, value.number(), Double.POSITIVE_INFINITY));
  }

  private static double positive(String key, double seconds, double most) {
    Checks.require(
        seconds >= 1e-3 && seconds <= most,
        key
            + " is "
            + Text.number(seconds)
            + ", but must be from 0.001 to "
            + Text.number(most)
            + " seconds.");
    return seconds;
  }

  private static Map<OpcUaLink.Role, List<String>> tags(Section keys, ProblemSpec problem) {
    Plant plant = problem.plant();
    keys.require("measurements", "a tag for each of " + String.join(", ", problem.readingNames()));
    keys.require("inputs", "a tag for each of " + String.join(", ", plant.inputNames()));
    if (!plant.measuredNames().isEmpty()) {
      keys.require("disturbances", "a tag for each of " + String.join(", ", plant.measuredNames()));
    }
    Map<OpcUaLink.Role, List<String>> tags = new EnumMap<>(OpcUaLink.Role.class);
    for (OpcUaLink.Role role : OpcUaLink.Role.values()) {
      keys.read(
              role.key(),
              value -> {
                List<String> ids =
                    value.items().stream()
                        .map(
                            item ->
                                role.allowsNull() && item.node() instanceof Node.Empty
                                    ? ""
                                    : item.text())
                        .toList();
                switch (role) {
                  case MEASUREMENTS ->
                      Checks.length(
                          value.key(),
                          ids.size(),
                          problem.readingNames().size(),
                          problem.sensors().isPresent() ? "sensor" : "state");
                  case INPUTS, APPLIED, INPUT_MIN, INPUT_MAX, PRICE ->
                      Checks.length(value.key(), ids.size(), plant.inputs(), "input");
                  case SETPOINT ->
                      Checks.length(
                          value.key(), ids.size(), plant.outputs(), Names.outputNoun(plant));
                  case ZONE_MIN, ZONE_MAX -> requireZones(value.key(), ids, problem);
                  case DISTURBANCES ->
                      Checks.length(
                          value.key(),
                          ids.size(),
                          plant.measuredNames().size(),
                          "measured disturbance");
                  default -> Checks.require(ids.size() == 1, value.key() + " must be one tag.");
                }
                Checks.require(
                    role != OpcUaLink.Role.INPUTS || Set.copyOf(ids).size() == ids.size(),
                    "inputs names one tag twice.");
                return ids;
              })
          .ifPresent(ids -> tags.put(role, ids));
    }
    return tags;
  }

  private static void requireZones(String key, List<String> ids, ProblemSpec problem) {
    Plant plant = problem.plant();
    Checks.length(key, ids.size(), plant.outputs(), Names.outputNoun(plant));
    double[] min = problem.settings().zoneMin();
    double[] max = problem.settings().zoneMax();
    for (int i = 0; i < ids.size(); i++) {
      Checks.require(
          ids.get(i).isEmpty() || Double.isFinite(min[i]) || Double.isFinite(max[i]),
          key
              + " has a tag for "
              + plant.outputNames().get(i)
              + ", which has no zone. Give it one under controller.zone, or put null here.");
    }
  }
}
