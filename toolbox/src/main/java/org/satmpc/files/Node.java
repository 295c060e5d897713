package org.satmpc.files;

import java.util.List;

/** A YAML or JSON value with its line. Scalars stay text, so a state may be called y or no. */
public sealed interface Node {
  int line();

  /** No value: null, ~ or nothing. */
  record Empty(int line) implements Node {}

  record Scalar(int line, String text) implements Node {}

  record Items(int line, List<Node> items) implements Node {}

  /** A mapping, with repeated keys kept, and the mappings that {@code <<} merges into it. */
  record Keys(int line, List<Entry> entries, List<Keys> merged) implements Node {}

  record Entry(int line, String key, Node value) {}
}
