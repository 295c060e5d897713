package org.satmpc.fmi;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * What modelDescription.xml says. The parser takes no document type, so it loads nothing external.
 */
public final class Description {
  private static final long MAX_BYTES = 64L << 20;
  private static final int MAX_ELEMENTS = 1_000_000;

  final int version;
  final String token;
  final String modelName;
  final double startTime;

  private final Map<String, Element> kinds = new HashMap<>();
  private final Map<String, Variable> variables = new LinkedHashMap<>();
  private final List<Variable> states = new ArrayList<>();

  Description(Path file) throws IOException {
    Checks.require(Files.isRegularFile(file), "it has no modelDescription.xml.");
    Checks.require(
        Files.size(file) <= MAX_BYTES,
        "its modelDescription.xml is larger than the limit of " + (MAX_BYTES >> 20) + " MB.");
    Element root = parse(file);
    String stated = root.getAttribute("fmiVersion");
    Checks.require(
        stated.matches("[23]\\..*"),
        "it is of FMI " + Numbers.quote(stated) + ", and only versions 2 and 3 are supported.");
    version = stated.charAt(0) - '0';
    token = root.getAttribute(version == 2 ? "guid" : "instantiationToken");
    modelName = root.getAttribute("modelName");
    children(root).forEach(child -> kinds.put(child.getTagName(), child));
    startTime =
        section("DefaultExperiment")
            .mapToDouble(experiment -> number(experiment, "startTime", 0))
            .sum();
    List<Element> all = section("ModelVariables").flatMap(Description::children).toList();
    Map<String, Element> byKey = new HashMap<>();
    // FMI 2 refers to a variable by its place, and FMI 3 by its value reference.
    IntStream.range(0, all.size())
        .forEach(
            i ->
                byKey.put(
                    version == 2
                        ? Integer.toString(i + 1)
                        : all.get(i).getAttribute("valueReference"),
                    all.get(i)));
    for (Element element : all) {
      elements(element, byKey).forEach(variable -> variables.put(variable.name(), variable));
      Checks.require(
          variables.size() <= MAX_ELEMENTS,
          "it has more than the limit of " + MAX_ELEMENTS + " variables.");
    }
    section("ModelStructure")
        .flatMap(Description::children)
        .flatMap(
            child ->
                child.getTagName().equals("Derivatives")
                    ? children(child)
                    : Stream.of(child)
                        .filter(own -> own.getTagName().equals("ContinuousStateDerivative")))
        .map(
            unknown ->
                referred(
                    byKey,
                    typed(
                            referred(
                                byKey,
                                unknown.getAttribute(version == 2 ? "index" : "valueReference")))
                        .getAttribute("derivative")))
        .forEach(state -> states.addAll(elements(state, byKey)));
  }

  private static Element parse(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(in).getDocumentElement();
    } catch (SAXException | ParserConfigurationException wrong) {
      throw new InvalidProblemException(
          "its modelDescription.xml is refused: " + wrong.getMessage());
    }
  }

  private Stream<Element> section(String name) {
    return Stream.ofNullable(kinds.get(name));
  }

  private static Stream<Element> children(Element parent) {
    return Stream.iterate(
            parent.getFirstChild(), Objects::nonNull, org.w3c.dom.Node::getNextSibling)
        .filter(Element.class::isInstance)
        .map(Element.class::cast);
  }

  private static Element referred(Map<String, Element> byKey, String key) {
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

  private static double number(Element element, String attribute, double ifAbsent) {
    return Numbers.parse(element.getAttribute(attribute).strip()).orElse(ifAbsent);
  }

  private List<Variable> elements(Element variable, Map<String, Element> byKey) {
    Element typed = typed(variable);
    double[] lengths =
        children(variable)
            .filter(child -> child.getTagName().equals("Dimension"))
            .mapToDouble(
                dimension ->
                    number(
                        dimension.hasAttribute("start")
                            ? dimension
                            : referred(byKey, dimension.getAttribute("valueReference")),
                        "start",
                        0))
            .toArray();
    String name = variable.getAttribute("name");
    int size =
        Checks.range(
            "the size of " + name,
            (long) Arrays.stream(lengths).reduce(1, (a, b) -> a * b),
            0,
            MAX_ELEMENTS);
    return IntStream.range(0, size)
        .mapToObj(
            i ->
                new Variable(
                    lengths.length == 0 ? name : name + "[" + (i + 1) + "]",
                    (int) (long) number(variable, "valueReference", 0),
                    typed.getTagName(),
                    variable.getAttribute("causality"),
                    size,
                    i,
                    number(typed, "min", Double.NEGATIVE_INFINITY),
                    number(typed, "max", Double.POSITIVE_INFINITY)))
        .toList();
  }

  /** Tells whether the unit is of a kind: CoSimulation or ModelExchange. */
  boolean is(String kind) {
    return kinds.containsKey(kind);
  }

  String attribute(String kind, String name) {
    return section(kind).map(element -> element.getAttribute(name)).findFirst().orElse("");
  }

  public Optional<Variable> find(String name) {
    return Optional.ofNullable(variables.get(name)).filter(Variable::isNumeric);
  }

  /** Lists the numeric variables of a causality, such as input. */
  public List<Variable> all(String causality) {
    return variables.values().stream()
        .filter(variable -> variable.isNumeric() && variable.causality().equals(causality))
        .toList();
  }

  /** Lists the continuous states, in the unit's order. */
  List<Variable> states() {
    return states;
  }
}
