package org.satmpc.log;

import java.text.Normalizer;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.satmpc.files.Numbers;

/**
 * A date, a time of day or both, taken apart. The order of the date's numbers may still be open.
 *
 * @param seconds the time of day, or NaN
 * @param zone an offset or an abbreviation as written, or empty
 */
record Stamp(Form form, int first, int second, int third, double seconds, String zone) {
  /** How the date is written. */
  enum Form {
    NO_DATE,
    /** The time is in minutes and seconds, as in 59:30.0. */
    NO_HOUR,
    YEAR_FIRST,
    DOTTED,
    OPEN
  }

  private static final int LONGEST = 80;
  private static final Pattern COMPACT =
      Pattern.compile(
          "^((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)[T _-]?(\\d\\d):?(\\d\\d):?(\\d\\d)(?!\\d)");
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?<!\\d)(\\d{1,5}):(\\d\\d)(?::(\\d\\d))?(?:[.,:](\\d{1,9}))?(?!\\d)(?:\\h*([ap])\\.?\\h?m\\b\\.?)?"
              + "(?:\\h*(?:utc|gmt)?([+-]\\d\\d?(?::?\\d\\d)?))?");
  private static final Pattern REGION = Pattern.compile("\\[?[A-Z][a-z]{3,}/[A-Z][\\w/]+]?$");
  private static final Pattern TOKEN = Pattern.compile("\\d+|\\p{L}+");
  private static final Pattern ZONE = Pattern.compile("Z|UTC|ME[S]?Z|[A-Z]{2,3}T");
  private static final Map<String, Integer> MONTHS = new HashMap<>(Map.of("mrz", 3));
  private static final Set<String> FILLERS =
      new HashSet<>(List.of("t", "dt", "at", "st", "nd", "rd", "th", "um", "uhr", "de"));

  static {
    for (String language : List.of("en", "de", "fr", "es", "it", "nl", "pt")) {
      Locale locale = Locale.forLanguageTag(language);
      for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
        Arrays.stream(Month.values())
            .forEach(
                month ->
                    MONTHS.putIfAbsent(
                        plain(month.getDisplayName(style, locale)), month.getValue()));
        Arrays.stream(DayOfWeek.values())
            .forEach(day -> FILLERS.add(plain(day.getDisplayName(style, locale))));
      }
    }
  }

  private static String plain(String word) {
    return Normalizer.normalize(word.toLowerCase(Locale.ROOT), Normalizer.Form.NFD)
        .replaceAll("[^a-z]", "");
  }

  static Optional<Stamp> parse(String cell) {
    if (cell.length() < 4 || cell.length() > LONGEST) {
      return Optional.empty();
    }
    String text = COMPACT.matcher(cell).replaceFirst("$1-$2-$3 $4:$5:$6");
    text =
        Character.isDigit(text.charAt(text.length() - 1))
            ? text
            : REGION.matcher(text).replaceFirst("");
    Matcher time = TIME.matcher(text);
    if (!time.find()) {
      return Numbers.parse(cell.replace(',', '.')).isPresent()
          ? Optional.empty()
          : dated(text, Double.NaN, "");
    }
    String rest = text.substring(0, time.start()) + " " + text.substring(time.end());
    int hour = Integer.parseInt(time.group(1));
    int minute = Integer.parseInt(time.group(2));
    int second = time.group(3) == null ? 0 : Integer.parseInt(time.group(3));
    double fraction = time.group(4) == null ? 0 : Double.parseDouble("0." + time.group(4));
    if (minute > 59 || second > 60 || (time.group(5) != null && hour > 12)) {
      return Optional.empty();
    }
    if (time.group(3) == null && time.group(4) != null) {
      return rest.isBlank()
          ? Optional.of(new Stamp(Form.NO_HOUR, 0, 0, 0, 60 * hour + minute + fraction, ""))
          : Optional.empty();
    }
    if (time.group(5) != null) {
      hour = hour % 12 + (time.group(5).equalsIgnoreCase("p") ? 12 : 0);
    }
    int hours = hour;
    return dated(
            rest,
            3600 * hour + 60 * minute + second + fraction,
            Objects.requireNonNullElse(time.group(6), ""))
        .filter(stamp -> hours <= 24 || !stamp.hasDate());
  }

  private static Optional<Stamp> dated(String text, double time, String offset) {
    List<String> numbers = new ArrayList<>();
    String zone = offset;
    int month = 0;
    for (Matcher tokens = TOKEN.matcher(text); tokens.find(); ) {
      String token = tokens.group();
      if (token.charAt(0) <= '9' && token.length() <= 4) {
        numbers.add(token);
      } else if (MONTHS.containsKey(plain(token))) {
        month = MONTHS.getOrDefault(plain(token), 0);
      } else if (!FILLERS.contains(plain(token))) {
        if (!ZONE.matcher(token).matches()) {
          return Optional.empty();
        }
        zone = offset.isEmpty() ? token : offset;
      }
    }
    zone = zone.intern();
    int[] n = numbers.stream().mapToInt(Integer::parseInt).toArray();
    if (n.length == 0) {
      return month > 0 || Double.isNaN(time)
          ? Optional.empty()
          : Optional.of(new Stamp(Form.NO_DATE, 0, 0, 0, time, zone));
    }
    boolean yearFirst = numbers.get(0).length() == 4;
    if (month > 0) {
      return n.length != 2
          ? Optional.empty()
          : Optional.of(
              new Stamp(
                  Form.YEAR_FIRST, n[yearFirst ? 0 : 1], month, n[yearFirst ? 1 : 0], time, zone));
    }
    // Some write a time with dots or dashes, as in 2.3.2026 09.00.00.
    boolean timed =
        Double.isNaN(time)
            && n.length == 6
            && (yearFirst || numbers.get(2).length() == 4)
            && n[3] < 24
            && n[4] < 60
            && n[5] < 60
            && !text.contains(",");
    if ((n.length != 3 && !timed)
        || n[1] < 1
        || n[1] > 31
        || (!yearFirst && numbers.get(2).length() % 2 != 0)
        || text.matches(".*\\d[,;|\t]\\h*\\d.*")) {
      return Optional.empty();
    }
    Form form =
        yearFirst
            ? Form.YEAR_FIRST
            : text.contains(numbers.get(0) + "." + numbers.get(1)) ? Form.DOTTED : Form.OPEN;
    return Optional.of(
        new Stamp(form, n[0], n[1], n[2], timed ? 3600 * n[3] + 60 * n[4] + n[5] : time, zone));
  }

  boolean hasDate() {
    return form != Form.NO_DATE && form != Form.NO_HOUR;
  }

  boolean hasTime() {
    return !Double.isNaN(seconds);
  }

  /** Returns this date at the time of another stamp. */
  Stamp at(Stamp time) {
    return new Stamp(form, first, second, third, time.seconds, time.zone);
  }

  /** Returns the days since 1970, or NaN if there is no such date. */
  static double day(int year, int month, int day) {
    int full = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
    return month >= 1 && month <= 12 && YearMonth.of(full, month).isValidDay(day)
        ? (double) LocalDate.of(full, month, day).toEpochDay()
        : Double.NaN;
  }
}
