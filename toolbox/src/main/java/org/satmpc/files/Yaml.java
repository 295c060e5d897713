package org.satmpc.files;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds a compact tree from the YAML parser's events, within limits on its size and depth. */
public final class Yaml {
  private static final int MAX_DEPTH = 20;

  /** Counted with every alias expanded. */
  private static final int MAX_VALUES = 1_500_000;

  private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
  private static final Pattern TRAILING_TABS =
      Pattern.compile("(?<=\\S)\\t++|^\\t++$", Pattern.MULTILINE);

  private final Iterator<Event> events;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private int values;

  private record Anchored(Node node, int values, int height) {}

  private int deepest;

  private Yaml(String text) {
    // The parser copies its window as a long value grows, so a large window keeps that linear.
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(Math.min(text.length() + 16, 1 << 20))
            .build();
    events = new Parse(settings).parseString(text).iterator();
  }

  /** Parses one YAML or JSON document. */
  public static Node parse(String pasted) {
    String text = pasted.replace('\u00A0', ' ');
    try {
      // JSON may be indented with tabs, and any file may have them between values.
      return new Yaml(
              text.stripLeading().startsWith("{")
                  ? text.replace('\t', ' ')
                  : TRAILING_TABS.matcher(text).replaceAll(" "))
          .document();
    } catch (MarkedYamlEngineException wrong) {
      String problem = String.valueOf(wrong.getProblem()).replaceAll("\\p{Cc}", " ");
      String hint =
          problem.contains("TAB")
              ? " Indent with spaces."
              : problem.contains("escape") ? " Put a path with backslashes in single quotes." : "";
      throw new InvalidProblemException(
          "line "
              + lineOf(wrong.getProblemMark())
              + ": this is not valid YAML or JSON: "
              + problem
              + "."
              + hint);
    } catch (YamlEngineException | NumberFormatException | IndexOutOfBoundsException wrong) {
      throw new InvalidProblemException("this is not valid YAML or JSON: " + wrong.getMessage());
    }
  }

  private static int lineOf(Optional<Mark> mark) {
    return mark.map(at -> at.getLine() + 1).orElse(1);
  }

  private Node document() {
    Node root = new Node.Empty(1);
    while (events.hasNext()) {
      Event event = events.next();
      if (event instanceof NodeEvent start) {
        Node next = node(start, 0);
        Checks.require(
            root instanceof Node.Empty || next instanceof Node.Empty,
            "line "
                + next.line()
                + ": a second document starts here, but a file holds one problem.");
        root = next instanceof Node.Empty ? root : next;
      }
    }
    return root;
  }

  private Node node(NodeEvent event, int depth) {
    int line = lineOf(event.getStartMark());
    if (event instanceof AliasEvent alias) {
      Anchored known = anchors.get(alias.getAlias().getValue());
      if (known == null) {
        throw new InvalidProblemException(
            "line "
                + line
                + ": the alias *"
                + alias.getAlias().getValue()
                + " has no finished anchor above it.");
      }
      count(known.values(), depth + known.height(), line);
      return known.node();
    }
    int valuesBefore = values;
    int deepestBefore = deepest;
    deepest = 0;
    count(1, depth, line);
    Node node =
        event instanceof ScalarEvent scalar
            ? scalar(scalar, line)
            : event.getEventId() == Event.ID.SequenceStart
                ? new Node.Items(line, children(depth))
                : keys(line, children(depth));
    event
        .getAnchor()
        .ifPresent(
            anchor ->
                anchors.put(
                    anchor.getValue(), new Anchored(node, values - valuesBefore, deepest - depth)));
    deepest = Math.max(deepest, deepestBefore);
    return node;
  }

  private void count(int more, int depth, int line) {
    values += more;
    deepest = Math.max(deepest, depth);
    if (values > MAX_VALUES || depth > MAX_DEPTH) {
      throw new InvalidProblemException(
          "line "
              + line
              + ": the file "
              + (depth > MAX_DEPTH
                  ? "is nested deeper than the limit of " + MAX_DEPTH + " levels."
                  : "has more than the limit of " + MAX_VALUES + " values."));
    }
  }

  private static Node scalar(ScalarEvent event, int line) {
    return event.isPlain() && NULLS.contains(event.getValue())
        ? new Node.Empty(line)
        : new Node.Scalar(line, event.getValue());
  }

  private List<Node> children(int depth) {
    List<Node> children = new ArrayList<>();
    while (events.next() instanceof NodeEvent child) {
      children.add(node(child, depth + 1));
    }
    return List.copyOf(children);
  }

  private static Node keys(int line, List<Node> children) {
    List<Node.Entry> entries = new ArrayList<>();
    List<Node.Keys> merged = new ArrayList<>();
    for (int i = 0; i < children.size(); i += 2) {
      Node value = children.get(i + 1);
      if (!(children.get(i) instanceof Node.Scalar key)) {
        throw new InvalidProblemException(
            "line " + children.get(i).line() + ": a key must be a word.");
      }
      List<Node> sources = value instanceof Node.Items list ? list.items() : List.of(value);
      if (key.text().equals("<<") && sources.stream().allMatch(Node.Keys.class::isInstance)) {
        sources.forEach(source -> merged.add((Node.Keys) source));
      } else {
        entries.add(new Node.Entry(key.line(), key.text(), value));
      }
    }
    return new Node.Keys(line, entries, merged);
  }
}
