package org.satmpc.files;

import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** Numbers as people write them, whatever the machine's locale. */
public final class Numbers {
  private static final int LONGEST = 400;
  private static final Pattern PLAIN = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)(e[+-]?\\d+)?");
  private static final Pattern GROUP = Pattern.compile("(?<=\\d)_(?=\\d)");

  /** A comma that could as well separate thousands as mark decimals. */
  static final Pattern AMBIGUOUS_COMMA = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");

  private Numbers() {}

  /** Parses 0.2, 2e-1, 20%, inf or nan; empty for anything else. */
  public static OptionalDouble parse(String text) {
    if (text.length() > LONGEST) {
      return OptionalDouble.empty();
    }
    String clean = strip(text).toLowerCase(Locale.ROOT).replace('\u2212', '-');
    boolean percent = clean.endsWith("%");
    clean = percent ? strip(clean.substring(0, clean.length() - 1)) : clean;
    clean = clean.indexOf('_') < 0 ? clean : GROUP.matcher(clean).replaceAll("");
    if (PLAIN.matcher(clean).matches()) {
      // Moving the decimal point keeps 7% exactly equal to 0.07.
      return OptionalDouble.of(
          percent && !clean.contains("e")
              ? Double.parseDouble(clean + "e-2")
              : Double.parseDouble(clean) / (percent ? 100 : 1));
    }
    return switch (clean.replaceFirst("^\\+", "").replaceFirst("^(-?)\\.", "$1")) {
      case "inf", "infinity", "∞" -> OptionalDouble.of(Double.POSITIVE_INFINITY);
      case "-inf", "-infinity", "-∞" -> OptionalDouble.of(Double.NEGATIVE_INFINITY);
      case "nan" -> OptionalDouble.of(Double.NaN);
      default -> OptionalDouble.empty();
    };
  }

  /** Parses a number that stands alone, where a comma can only be a decimal mark. */
  public static OptionalDouble parseAlone(String text) {
    return AMBIGUOUS_COMMA.matcher(strip(text)).matches()
        ? OptionalDouble.empty()
        : parse(text.replace(',', '.'));
  }

  /** Removes white space from both ends, also the no-break kinds that spreadsheets write. */
  static String strip(String text) {
    return text.replace('\u00A0', ' ').replace('\u202F', ' ').strip();
  }

  /** Quotes a user's text for a message, shortened and without control characters. */
  public static String quote(String text) {
    String shown = text.length() > 60 ? text.substring(0, 57) + "..." : text;
    return '"' + shown.replaceAll("\\p{Cc}", " ") + '"';
  }
}
