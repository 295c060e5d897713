package org.satmpc.files;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.regex.Pattern;

/** Writes a sheet's number as what its format makes of it: a percentage, a date or a time. */
final class ShownCells {
  private static final Pattern LITERAL =
      Pattern.compile("(?i)\"[^\"]*\"|\\[(?!(h+|m+|s+)])[^]]*]|[\\\\_*].");
  private static final Pattern DATE = Pattern.compile("(?i)yy|d.*m|m.*d");
  private static final Pattern TIME = Pattern.compile("(?i)h.*:m|m]?:s|\\[[hms]");
  private static final Pattern NUMBER =
      Pattern.compile("-?\\d{1,20}(\\.\\d{1,30})?([eE][-+]?\\d{1,3})?");
  private static final double LAST_DAY = 2_958_465;

  private ShownCells() {}

  /** Returns the stored text if the format changes nothing of its meaning. */
  static String of(String stored, String format, boolean from1904) {
    String code = LITERAL.matcher(format).replaceAll("");
    if (!NUMBER.matcher(stored).matches()) {
      return stored;
    }
    if (code.contains("%")) {
      return new BigDecimal(stored)
              .round(new MathContext(15))
              .movePointRight(2)
              .stripTrailingZeros()
              .toPlainString()
          + "%";
    }
    double days = Double.parseDouble(stored);
    boolean date = DATE.matcher(code).find();
    if (days < 0 || days > LAST_DAY || !(date || TIME.matcher(code).find())) {
      return stored;
    }
    Duration time = Duration.ofMillis(Math.round(days * 86_400_000));
    // A format may hide the date, but no duration in a log is this long.
    if (date || days > 10_000) {
      LocalDateTime stamp =
          (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
              .atStartOfDay()
              .plus(time);
      return stamp.toString();
    }
    return String.format(
        Locale.ROOT,
        "%d:%02d:%02d.%03d",
        time.toHours(),
        time.toMinutesPart(),
        time.toSecondsPart(),
        time.toMillisPart());
  }
}
