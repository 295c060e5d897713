package org.satmpc.log;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Vec;

/**
 * The numbers in some cells of a column, with NaN where a cell holds none.
 *
 * @param unit what follows the numbers, if anything
 */
record Values(double[] numbers, String unit) {
  private static final Pattern GAP =
      Pattern.compile("(?i)|-+|nan|n/?a|null|none|bad\\b.*|#.*|err:\\d+");
  private static final Pattern WITH_UNIT =
      Pattern.compile(
          "([-+\u2212]?[\\d.,]*\\d(?:[eE][-+]?\\d+)?)(\\h*)([\\p{L}%°‰℃℉][^\\h,]{0,11}(?: [CF])?)");
  private static final Pattern ON = Pattern.compile("(?i)true|on|yes|open|wahr|ein");
  private static final Pattern OFF = Pattern.compile("(?i)false|off|no|closed|falsch|aus");

  /** Loggers write this, or a huge number, for a value that they could not measure. */
  private static final double NO_VALUE = -9999;

  private static final double HUGE = 1e30;

  static boolean isGap(String cell) {
    return GAP.matcher(cell).matches();
  }

  /** Reads a column of times, and leaves it to the caller to judge a cell that holds none. */
  static Values ofTimes(Table table, int column) {
    return parse(table, column, table.allRows());
  }

  /** Reads a signal. A word stands for a lost value, but a garbled number is an error. */
  static Values ofSignal(Table table, int column, int[] rows) {
    Values values = parse(table, column, rows);
    double[] numbers = values.numbers;
    boolean onlyWords =
        Arrays.stream(numbers)
            .allMatch(number -> Double.isNaN(number) || number == 0 || number == 1);
    boolean nearCode =
        Arrays.stream(numbers)
            .anyMatch(number -> number != NO_VALUE && Math.abs(number / NO_VALUE - 1) < 0.5);
    for (int i = 0; i < rows.length; i++) {
      if (Double.isNaN(numbers[i])) {
        String cell = table.cell(rows[i], column);
        if (cell.matches("[^\\p{L}#]?\\h?[-+.,]?\\d.*")
            && !cell.matches("(?i).*\\b(bad|uncertain|qnan|ind)\\b.*")) {
          throw table.wrong(rows[i], column, " where a number should be.");
        }
        if (onlyWords && (ON.matcher(cell).matches() || OFF.matcher(cell).matches())) {
          numbers[i] = ON.matcher(cell).matches() ? 1 : 0;
        }
      } else if (Math.abs(numbers[i]) >= HUGE || (numbers[i] == NO_VALUE && !nearCode)) {
        numbers[i] = Double.NaN;
      }
    }
    return values;
  }

  private static Values parse(Table table, int column, int[] rows) {
    double[] numbers = Vec.filled(rows.length, Double.NaN);
    String unit = "";
    int comma = -1;
    int glued = -1;
    int withUnit = 0;
    double largestBare = -1;
    boolean point = false;
    boolean surelyDecimal = table.separator() == ';';
    for (int i = 0; i < rows.length; i++) {
      String cell = table.cell(rows[i], column);
      Matcher parts = WITH_UNIT.matcher(cell);
      boolean hasUnit =
          !cell.isEmpty()
              && Double.isNaN(Line.number(cell.replace('%', '?')))
              && parts.matches()
              && !isGap(parts.group(3));
      String number = hasUnit ? parts.group(1) : cell;
      numbers[i] = Line.number(number);
      if (Double.isNaN(numbers[i]) && !number.matches("[-+]?\\d[\\d.,]*,[\\d.,]*")) {
        continue;
      }
      point |= number.contains(".");
      if (number.contains(",")) {
        comma = comma < 0 ? i : comma;
        surelyDecimal |= Numbers.parseAlone(number).isPresent();
      }
      if (!hasUnit) {
        largestBare = Math.max(largestBare, Math.abs(numbers[i]));
      } else if (withUnit++ > 0 && !unit.equals(parts.group(3))) {
        throw table.wrong(
            rows[i],
            column,
            ", but the rows before it are in " + unit + ". Use one unit in a column.");
      } else {
        unit = parts.group(3);
        glued = parts.group(2).isEmpty() && unit.matches("[a-zA-Z].*") ? i : glued;
      }
    }
    if (comma >= 0 && (point || !surelyDecimal)) {
      throw table.wrong(
          rows[comma],
          column,
          ", whose comma could mark decimals or thousands. Use one decimal mark throughout, and no"
              + " thousands separators.");
    }
    // Letters that stick to only some numbers are slips of the hand.
    if (glued >= 0 && largestBare >= 0) {
      throw table.wrong(rows[glued], column, " where a number should be.");
    }
    if (unit.equals("%")
        && largestBare > 0
        && largestBare < 1
        && Arrays.stream(numbers).anyMatch(number -> number > 5)) {
      throw table.wrong(
          "the column "
              + Numbers.quote(table.name(column))
              + " mixes percentages and fractions. Give all its cells one format.");
    }
    return new Values(numbers, unit);
  }
}
