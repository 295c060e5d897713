package org.satmpc.files;

import java.util.regex.Pattern;
import org.satmpc.check.Checks;

/** Turns what R and pandas print at their prompts into plain rows. */
final class Printouts {
  private static final Pattern R_COLUMNS = Pattern.compile("(?m)^(?:\\h*+\\[,\\d++])++\\h*+$");
  private static final Pattern R_ROW = Pattern.compile("(?m)^\\h*+\\[\\d++,]");
  private static final Pattern R_VECTOR = Pattern.compile("(?m)^\\h*+\\[\\d++]");
  private static final Pattern FRAME_FOOTER = Pattern.compile("(?m)^\\[\\d+ rows x \\d+ columns]$");
  private static final Pattern SERIES_FOOTER =
      Pattern.compile("(?m)^(Name: .*, )?dtype: \\w+\\h*$");
  private static final Pattern SERIES_INDEX = Pattern.compile("(?m)^\\d++\\h++(?=\\S++$)");

  private Printouts() {}

  /**
   * Returns the text without their row numbers and footers. Each line keeps its place, but for
   * those of a vector.
   */
  static String plain(String text) {
    if (text.contains("dtype: ") && SERIES_FOOTER.matcher(text).find()) {
      return SERIES_INDEX.matcher(SERIES_FOOTER.matcher(text).replaceAll("")).replaceAll("");
    }
    if (!text.contains("[")) {
      return text;
    }
    if (text.stripLeading().startsWith("[1] ")) {
      return R_VECTOR.matcher(text).replaceAll("").replace('\n', ' ');
    }
    Checks.require(
        R_COLUMNS.matcher(text).results().count() <= 1,
        "R has printed the matrix in several blocks. Save it with write.csv.");
    return FRAME_FOOTER
        .matcher(R_ROW.matcher(R_COLUMNS.matcher(text).replaceAll("")).replaceAll(""))
        .replaceAll("");
  }
}
