package org.satmpc.problem;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.text.Text;

/** Matches words in any letter case, and finds the one that a slip was meant to be. */
public final class Spelling {
  private static final int LONGEST = 40;

  /** A likely slip changes at most one letter in three. */
  private static final double LIKELY = 0.34;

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
                        + "."
                        + likely(given, words).map(word -> " Did you mean " + word + "?").orElse("")
                        + " The choices are "
                        + String.join(", ", words)
                        + "."));
  }

  /** Returns the known word of which the given one is a likely misspelling. */
  static Optional<String> likely(String given, List<String> known) {
    String folded = folded(given.substring(0, Math.min(LONGEST, given.length())));
    return known.stream()
        .filter(word -> unlikeness(folded, folded(word)) <= LIKELY)
        .min(Comparator.comparingDouble(word -> unlikeness(folded, folded(word))));
  }

  /**
   * The edit distance over the longer length. A swap of neighbours is one edit, and a start of the
   * other word counts as near.
   */
  private static double unlikeness(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        boolean swapped =
            i > 1
                && j > 1
                && a.charAt(i - 1) == b.charAt(j - 2)
                && a.charAt(i - 2) == b.charAt(j - 1);
        int replaced =
            swapped
                ? edits[i - 2][j - 2] + 1
                : edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
      }
    }
    boolean prefix = Math.min(a.length(), b.length()) >= 3 && (a.startsWith(b) || b.startsWith(a));
    return (prefix ? 0.5 : 1) * edits[a.length()][b.length()] / Math.max(a.length(), b.length());
  }
}
