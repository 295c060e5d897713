package org.satmpc.fmi;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.files.Numbers;
import org.w3c.dom.Element;

/** What modelDescription.xml says. */
public final class Description {
  private static final long MAX_BYTES = 64L << 20;

  final int version;
  final String token;
  final String modelName;
  final double startTime;

  private final Map<String, Element> kinds = new HashMap<>();
  private final Variables variables;

  Description(Path file, Map<String, Double> parameters) throws IOException {
    Checks.require(Files.isRegularFile(file), "it has no modelDescription.xml.");
    Checks.require(
        Files.size(file) <= MAX_BYTES,
        "its modelDescription.xml is larger than the limit of " + (MAX_BYTES >> 20) + " MB.");
    Element root = Xml.parse(file);
    String stated = root.getAttribute("fmiVersion");
    Checks.require(
        stated.matches("[23]\\..*"),
        "it is of FMI " + Numbers.quote(stated) + ", and only versions 2 and 3 are supported.");
    version = stated.charAt(0) - '0';
    token = root.getAttribute(version == 2 ? "guid" : "instantiationToken");
    modelName = root.getAttribute("modelName");
    Xml.children(root).forEach(child -> kinds.put(child.getTagName(), child));
    startTime =
        section("DefaultExperiment")
            .mapToDouble(experiment -> Xml.number(experiment, "startTime", 0))
            .sum();
    variables = new Variables(root, version, parameters);
  }

  private Stream<Element> section(String name) {
    return Stream.ofNullable(kinds.get(name));
  }

  /** Returns the fixed step of the co-simulation's own solver, or 0 if it states none. */
  double internalStep() {
    return section(Unit.CO_SIMULATION)
        .mapToDouble(kind -> Xml.number(kind, "fixedInternalStepSize", 0))
        .filter(step -> step > 0 && Double.isFinite(step))
        .sum();
  }

  /** Names the variable of a value reference in FMI 2, whose type is r, i, b or s. */
  Optional<String> nameOf(String type, int reference) {
    return variables.all.stream()
        .filter(variable -> variable.reference() == reference)
        .filter(variable -> variable.type().replace("Enum", "I").regionMatches(true, 0, type, 0, 1))
        .map(Variable::name)
        .findFirst();
  }

  /** Tells whether the unit is of a kind: CoSimulation or ModelExchange. */
  boolean is(String kind) {
    return kinds.containsKey(kind);
  }

  String attribute(String kind, String name) {
    return section(kind).map(element -> element.getAttribute(name)).findFirst().orElse("");
  }

  public Optional<Variable> find(String name) {
    return variables.find(name).filter(Variable::isNumeric);
  }

  /** Lists the numeric variables of a causality, such as input. */
  public List<Variable> all(String causality) {
    return variables.all.stream()
        .filter(variable -> variable.isNumeric() && variable.causality().equals(causality))
        .toList();
  }

  /** Lists the continuous states, in the unit's order. */
  List<Variable> states() {
    return variables.states;
  }
}
