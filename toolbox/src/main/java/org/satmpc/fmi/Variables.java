package org.satmpc.fmi;

import static org.satmpc.fmi.Xml.children;
import static org.satmpc.fmi.Xml.number;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.w3c.dom.Element;

/** The variables of a description, with their declared types, aliases and dimensions resolved. */
final class Variables {
  private static final int MAX_ELEMENTS = 1_000_000;

  final List<Variable> all = new ArrayList<>();
  final List<Variable> states;

  private final int version;
  private final Map<String, Double> parameters;
  private final Map<String, Element> types = new HashMap<>();

  /** FMI 2 refers to a variable by its place, and FMI 3 by its value reference. */
  private final Map<String, Element> byKey = new HashMap<>();

  private final Map<String, Variable> byName = new HashMap<>();
  private final Map<String, Variable> byOtherName = new HashMap<>();

  /** Reads them. The parameters that will be set decide the sizes of arrays. */
  Variables(Element root, int version, Map<String, Double> parameters) {
    this.version = version;
    this.parameters = parameters;
    children(root, "TypeDefinitions")
        .flatMap(Xml::children)
        .forEach(type -> types.put(type.getAttribute("name"), typed(type)));
    List<Element> declared = children(root, "ModelVariables").flatMap(Xml::children).toList();
    for (int i = 0; i < declared.size(); i++) {
      Element variable = declared.get(i);
      byKey.put(
          version == 2 ? Integer.toString(i + 1) : variable.getAttribute("valueReference"),
          variable);
    }
    declared.forEach(this::add);
    states =
        children(root, "ModelStructure")
            .flatMap(
                structure ->
                    Stream.concat(
                        children(structure, "Derivatives").flatMap(Xml::children),
                        children(structure, "ContinuousStateDerivative")))
            .map(
                unknown ->
                    referred(unknown.getAttribute(version == 2 ? "index" : "valueReference")))
            .map(derivative -> referred(typed(derivative).getAttribute("derivative")))
            .flatMap(state -> elements(state).stream())
            .toList();
  }

  private void add(Element variable) {
    List<Variable> elements = elements(variable);
    int stem = variable.getAttribute("name").length();
    for (Variable element : elements) {
      all.add(element);
      byName.put(element.name(), element);
    }
    for (String name : names(variable).toList()) {
      for (Variable element : elements) {
        String subscripts = element.name().substring(stem);
        byOtherName.put(plain(name + subscripts), element);
        if (!subscripts.isEmpty()) {
          byOtherName.put(plain(name + "[" + (element.element() + 1) + "]"), element);
        }
      }
      Checks.require(
          all.size() <= MAX_ELEMENTS && byOtherName.size() <= 2 * MAX_ELEMENTS,
          "it has more than the limit of " + MAX_ELEMENTS + " variables.");
    }
  }

  /** Tools differ between A[1,2], A[1, 2] and A[1][2]. */
  private static String plain(String name) {
    return name.replace(", ", ",").replace("][", ",");
  }

  Optional<Variable> find(String name) {
    return Optional.ofNullable(byName.get(name))
        .or(() -> Optional.ofNullable(byOtherName.get(plain(name))));
  }

  private static Stream<String> names(Element variable) {
    return Stream.concat(Stream.of(variable), children(variable, "Alias"))
        .map(named -> named.getAttribute("name"));
  }

  private Element referred(String key) {
    return Optional.ofNullable(byKey.get(key))
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    "its description refers to the variable "
                        + Numbers.quote(key)
                        + ", which it does not have."));
  }

  private Element typed(Element variable) {
    return version == 2 ? children(variable).findFirst().orElse(variable) : variable;
  }

  /** Returns an attribute of a variable, or else of its declared type. */
  private double inherited(Element typed, String attribute, double ifAbsent) {
    Element type = types.getOrDefault(typed.getAttribute("declaredType"), typed);
    return number(typed, attribute, number(type, attribute, ifAbsent));
  }

  private double length(Element dimension) {
    if (dimension.hasAttribute("start")) {
      return number(dimension, "start", 0);
    }
    Element size = referred(dimension.getAttribute("valueReference"));
    double length = number(size, "start", 0);
    for (String name : names(size).toList()) {
      Double given = parameters.get(name);
      if (given != null) {
        double min = inherited(size, "min", 0);
        double max = inherited(size, "max", MAX_ELEMENTS);
        Checks.require(
            given == Math.rint(given) && given >= min && given <= max,
            "its parameter "
                + Numbers.quote(name)
                + " is the size of an array, and must be a whole number from "
                + (long) min
                + " to "
                + (long) max
                + ".");
        length = given;
      }
    }
    return length;
  }

  private List<Variable> elements(Element variable) {
    Element typed = typed(variable);
    double[] lengths = children(variable, "Dimension").mapToDouble(this::length).toArray();
    String name = variable.getAttribute("name");
    int size =
        Checks.range(
            "the size of " + name,
            (long) Arrays.stream(lengths).reduce(1, (a, b) -> a * b),
            0,
            MAX_ELEMENTS);
    double nominal = Math.abs(inherited(typed, "nominal", 1));
    return IntStream.range(0, size)
        .mapToObj(
            i ->
                new Variable(
                    name + subscripts(i, lengths),
                    (int) (long) number(variable, "valueReference", 0),
                    typed.getTagName(),
                    variable.getAttribute("causality"),
                    size,
                    i,
                    inherited(typed, "min", Double.NEGATIVE_INFINITY),
                    inherited(typed, "max", Double.POSITIVE_INFINITY),
                    nominal > 0 && Double.isFinite(nominal) ? nominal : 1))
        .toList();
  }

  /** Arrays are stored row by row, and counted from 1. */
  private static String subscripts(int element, double[] lengths) {
    String[] indices = new String[lengths.length];
    int rest = element;
    for (int i = lengths.length - 1; i >= 0; i--) {
      int length = Math.max(1, (int) lengths[i]);
      indices[i] = Integer.toString(rest % length + 1);
      rest /= length;
    }
    return lengths.length == 0 ? "" : "[" + String.join(",", indices) + "]";
  }
}
