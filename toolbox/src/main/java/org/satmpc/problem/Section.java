package org.satmpc.problem;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Node;
import org.satmpc.files.Numbers;

/** One mapping of a problem file. Reading from it records errors and goes on. */
final class Section {
  private static final String MODEL =
      "A B C D offset time dt delay transfer states inputs outputs operatingPoint";

  /** The keys of each kind of mapping. */
  private static final Map<String, List<String>> KEYS =
      Map.ofEntries(
          keys("", "name plant noise sensors disturbances limits tube controller simulation"),
          keys("plant", MODEL + " uncertainty alternatives"),
          keys("model", MODEL),
          keys("path", "gain tau num den delay"),
          keys("operatingPoint", "state input output disturbance"),
          keys("noise", "covariance at distribution dof rate samples block"),
          keys("sensors", "covariance outputs distribution dof rate"),
          keys("loads", "measured unmeasured"),
          keys("measured", "names B D"),
          keys("unmeasured", "at B C drift"),
          keys("limits", "input state output linear violation risk"),
          keys("range", "min max"),
          keys("box", "min max violation"),
          keys("zone", "min max"),
          keys("input", "min max rate shared values"),
          keys("shared", "name row min max"),
          keys("prices", "step price"),
          keys("moved", "step state output input"),
          keys("linear", "name row min max violation"),
          keys("uncertainty", "gain timeConstant delay"),
          keys("tube", "method gain shape headroom rateHeadroom steps confidence adapt"),
          keys(
              "controller",
              "type horizon Q R move setpoint inputSetpoint price zone solver maxIterations"
                  + " maxMicros"),
          keys(
              "simulation",
              "fmu initial initialInput steps runs seed setpoints disturbances limits preview noise"
                  + " plant sensors models prices"),
          keys("fmu", "file inputs outputs states disturbances parameters"),
          keys(
              "link",
              "endpoint security trust identity username passwordVariable period maxAge"
                  + " measurements inputs setpoint disturbances applied enable guaranteed heartbeat"
                  + " reason marginScale log frozenAfter maxOutage inputMin inputMax price zoneMin"
                  + " zoneMax"),
          keys("setpoints", "step setpoint"),
          keys("disturbances", "step measured unmeasured"));

  /** What other tools call some keys. */
  private static final Map<String, String> SYNONYMS =
      Map.of(
          "ts",
          "dt",
          "constraints",
          "limits",
          "model",
          "plant",
          "epsilon",
          "violation",
          "n",
          "horizon",
          "x0",
          "initial",
          "reference",
          "setpoint",
          "k",
          "gain",
          "w",
          "covariance");

  private final String path;
  private final int line;
  private final Map<String, Value> values = new LinkedHashMap<>();
  private final Surroundings surroundings;
  private final Errors errors;

  /** Missing keys are not worth reporting in a mapping that is itself missing or malformed. */
  private boolean present;

  private Section(String path, int line, Surroundings surroundings, Errors errors) {
    this.path = path;
    this.line = line;
    this.surroundings = surroundings;
    this.errors = errors;
  }

  private static Map.Entry<String, List<String>> keys(String kind, String names) {
    return Map.entry(kind, List.of(names.split(" ")));
  }

  static Section root(Node.Keys node, String kind, Surroundings surroundings, Errors errors) {
    return new Section("", node.line(), surroundings, errors).filled(node, kind);
  }

  private Section filled(Node node, String kind) {
    List<String> known = Objects.requireNonNull(KEYS.get(kind));
    if (node instanceof Node.Keys keys) {
      present = true;
      fill(keys, known);
    } else {
      errors.add(line, path + " must hold keys: " + String.join(", ", known) + ".");
    }
    return this;
  }

  private void fill(Node.Keys keys, List<String> known) {
    Map<String, Integer> seen = new HashMap<>();
    for (Node.Entry entry : keys.entries()) {
      if (errors.isFull()) {
        return;
      }
      String name = Spelling.match(entry.key(), known).orElse(null);
      if (name == null) {
        errors.add(entry.line(), unknown(entry.key(), known));
      } else if (seen.putIfAbsent(name, entry.line()) != null) {
        errors.add(
            entry.line(),
            key(name) + " is repeated; it first stands on line " + seen.get(name) + ".");
      } else {
        values.putIfAbsent(name, new Value(key(name), entry.line(), entry.value(), surroundings));
      }
    }
    keys.merged().forEach(other -> fill(other, known));
  }

  private String unknown(String typed, List<String> known) {
    String shown = Numbers.quote(key(typed));
    String given = SYNONYMS.getOrDefault(typed.toLowerCase(Locale.ROOT), typed);
    List<String> homes =
        Stream.of("plant", "noise", "limits", "tube", "controller", "simulation")
            .flatMap(
                kind ->
                    Spelling.match(given, Objects.requireNonNull(KEYS.get(kind)))
                        .map(name -> kind + "." + name)
                        .stream())
            .toList();
    // A key of another section is likely misplaced only at the top, or in a section's own keys.
    Optional<String> meant =
        homes.isEmpty() || path.contains(".") || known.contains("endpoint")
            ? Spelling.likely(given, known).map(this::key)
            : Optional.of(String.join(" or ", homes));
    return shown.substring(1, shown.length() - 1)
        + " is not a known key. "
        + meant
            .map(name -> "Did you mean " + name + "?")
            .orElse("The keys here are " + String.join(", ", known) + ".");
  }

  String key(String name) {
    return path.isEmpty() ? name : path + "." + name;
  }

  Optional<Value> value(String name) {
    return Optional.ofNullable(values.get(name))
        .filter(value -> !(value.node() instanceof Node.Empty));
  }

  /** Tells whether the file has had an error so far. */
  boolean hasErrors() {
    return !errors.isEmpty();
  }

  boolean has(String name) {
    return value(name).isPresent();
  }

  /** Returns a mapping of some kind, which is empty if the file has none. */
  Section section(String name, String kind) {
    return value(name)
        .map(
            value ->
                new Section(key(name), value.line(), surroundings, errors)
                    .filled(value.node(), kind))
        .orElseGet(() -> new Section(key(name), line, surroundings, errors));
  }

  /** Returns the mappings in a list, which is named after their kind. */
  List<Section> sections(String name, String kind, int limit) {
    List<Node> items =
        value(name)
            .map(
                value ->
                    value.node() instanceof Node.Items list ? list.items() : List.of(value.node()))
            .orElse(List.of());
    if (items.size() > limit) {
      errors.add(
          line, key(name) + " has " + items.size() + " entries; the limit is " + limit + ".");
      return List.of();
    }
    return IntStream.range(0, items.size())
        .mapToObj(
            i ->
                new Section(
                        key(name) + "[" + (i + 1) + "]", items.get(i).line(), surroundings, errors)
                    .filled(items.get(i), kind))
        .toList();
  }

  /** Returns this mapping with the keys that it lacks, but for some, taken from another. */
  Section over(Section base, Set<String> except) {
    Section both = new Section(path, line, surroundings, errors);
    both.present = true;
    both.values.putAll(base.values);
    both.values.keySet().removeAll(except);
    both.values.putAll(values);
    return both;
  }

  /** Records an error unless a key is there. */
  void require(String name, String meaning) {
    if (present && !has(name)) {
      errors.add(line, key(name) + " is missing: " + meaning + ".");
    }
  }

  /** Does the same for a key whose value may be null. */
  void requireKey(String name, String meaning) {
    if (!values.containsKey(name)) {
      require(name, meaning);
    }
  }

  /** Converts a key's value. Empty if the key is absent, or after recording why that failed. */
  <T> Optional<T> read(String name, Function<Value, T> convert) {
    return value(name).flatMap(value -> attempt(name, () -> convert.apply(value)));
  }

  /** Applies a key's value to something, which stays as it is if the key is absent or wrong. */
  <T> T apply(String name, T subject, BiFunction<T, Value, T> change) {
    return read(name, value -> change.apply(subject, value)).orElse(subject);
  }

  /** Runs a check, and records its failure at a key's line. */
  <T> Optional<T> attempt(String name, Supplier<T> check) {
    try {
      return Optional.of(check.get());
    } catch (InvalidProblemException wrong) {
      String given = String.valueOf(wrong.getMessage());
      String message =
          path.endsWith("sensors") ? given.replaceFirst("^noise\\.", "sensors.") : given;
      // The library names keys of the model; here they may be those of the simulated world.
      boolean ofTheWorld =
          path.startsWith("simulation.")
              && Stream.of("plant.", "noise.", "sensors.").anyMatch(message::startsWith);
      errors.add(
          value(name).map(Value::line).orElse(line),
          ofTheWorld ? "simulation." + message : message);
      return Optional.empty();
    }
  }

  /** Returns the keys of a node that lies deeper in this section. */
  Section inner(String name, Node node, String kind) {
    return new Section(key(name), node.line(), surroundings, errors).filled(node, kind);
  }
}
