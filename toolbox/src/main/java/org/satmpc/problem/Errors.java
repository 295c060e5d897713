package org.satmpc.problem;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.text.Text;

/** Gathers the errors of one file, so that all are reported together. */
final class Errors {
  private static final int MAX_SHOWN = 50;

  private record Entry(int line, String message) {}

  private final Set<Entry> entries = new LinkedHashSet<>();

  void add(int line, String message) {
    if (!isFull()) {
      entries.add(new Entry(line, message));
    }
  }

  /** Tells whether there are more errors than will be shown, so that looking on is wasted. */
  boolean isFull() {
    return entries.size() > MAX_SHOWN;
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  InvalidProblemException toException(String file) {
    String heading =
        isFull() ? "more than " + MAX_SHOWN + " errors" : Text.count(entries.size(), "error");
    return new InvalidProblemException(
        entries.stream()
            .sorted(Comparator.comparingInt(Entry::line))
            .limit(MAX_SHOWN)
            .map(entry -> "\n  line " + entry.line() + ": " + entry.message())
            .collect(Collectors.joining("", file + " has " + heading + ":", "")));
  }
}
