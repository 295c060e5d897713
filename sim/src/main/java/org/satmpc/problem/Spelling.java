package org.satmpc.problem;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.text.Text;

/** Matches words in any letter case, and finds the one that a slip was meant to be. */
public final class Spelling {
  private static final int LONGEST = 40;

  private Spelling() {}

  private static String folded(String word) {
    return word.strip().toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
  }

  static Optional<String> match(String given, List<String> known) {
    String folded = folded(given);
    return known.stream().filter(word -> folded(word).equals(folded)).findFirst();
  }

  /** Returns the constant that a word names, or refuses with the choices. */
  public static <E extends Enum<E>> E choice(String key, String given, List<E> choices) {
    List<String> words = choices.stream().map(Text::word).toList();
    return choices.get(words.indexOf(word(key, given, words)));
  }

  static String word(String key, String given, List<String> words) {
    return match(given, words)
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    key
                        + " is "
                        + Numbers.quote(given)
                        + ". Did you mean "
                        + nearest(given, words)
                        + "? The choices are "
                        + String.join(", ", words)
                        + "."));
  }

  static String nearest(String given, List<String> known) {
    String folded = folded(given.substring(0, Math.min(LONGEST, given.length())));
    return known.stream()
        .min(Comparator.comparingDouble(word -> unlikeness(folded, folded(word))))
        .orElseThrow();
  }

  /** The edit distance over the longer length, with a start of the other word counting as near. */
  private static double unlikeness(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    boolean prefix = Math.min(a.length(), b.length()) >= 3 && (a.startsWith(b) || b.startsWith(a));
    return (prefix ? 0.3 : 1) * row[b.length()] / Math.max(a.length(), b.length());
  }
}
