package org.satmpc.log;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.satmpc.text.Text;

/** Collects what a user should know of how a log was read. */
final class Account {
  private final Set<String> sentences = new LinkedHashSet<>();
  private final Set<String> leftOut = new LinkedHashSet<>();

  void say(String sentence) {
    sentences.add(sentence);
  }

  /** Notes something that was not used, such as 3 lines "above the table". */
  void leaveOut(long count, String noun, String which) {
    if (count > 0) {
      leftOut.add((Text.count(count, noun) + " " + which).strip());
    }
  }

  List<String> after(String opening) {
    List<String> all = new ArrayList<>(List.of(opening));
    all.addAll(sentences);
    all.add(
        leftOut.isEmpty()
            ? "Nothing was left out."
            : "Left out: " + String.join("; ", leftOut) + ".");
    return all.stream()
        .map(sentence -> sentence.replaceAll("[\\p{Cc}\\u2028\\u2029]", " "))
        .toList();
  }
}
