package org.satmpc.files;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.error.InvalidProblemException;

/** The names of a table's columns, matched as loosely as people write them. */
public record Names(String file, List<String> all) {
  static final Pattern UNIT = Pattern.compile("[(\\[][^()\\[\\]]*[)\\]]$");

  /**
   * Finds a column by its name as it stands, or else whatever its case, spacing and unit in
   * brackets.
   */
  public OptionalInt find(String name) {
    int[] exact = IntStream.range(0, all.size()).filter(i -> all.get(i).equals(name)).toArray();
    int[] found =
        exact.length > 0
            ? exact
            : IntStream.range(0, all.size())
                .filter(i -> bare(all.get(i)).equals(bare(name)))
                .toArray();
    if (found.length > 1) {
      throw wrong("several columns could be " + Numbers.quote(name) + ".");
    }
    return Arrays.stream(found).findFirst();
  }

  /** Returns a name without its case, spacing and unit. */
  public static String bare(String name) {
    return UNIT.matcher(name)
        .replaceFirst("")
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\h_'\"-]", "");
  }

  /** Returns the error for a column that is not there. */
  public InvalidProblemException missing(String name, String advice) {
    return wrong(
        "no column is named "
            + Numbers.quote(name)
            + ". The columns are "
            + listed()
            + ". "
            + advice);
  }

  /** Lists the first names for a message. */
  public String listed() {
    return all.stream().limit(20).map(Numbers::quote).collect(Collectors.joining(", "));
  }

  /** Returns an error in this file. */
  public InvalidProblemException wrong(String complaint) {
    return FileNames.wrong(file, complaint);
  }
}
