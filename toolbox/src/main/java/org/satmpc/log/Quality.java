package org.satmpc.log;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.files.Numbers;

/** Finds the values that a column of qualities disowns. */
final class Quality {
  private static final String KINDS =
      "quality|qualität|qualitaet|qual|qc|validity|valid|statuscode|status|state|flag";
  private static final Pattern AFTER =
      Pattern.compile("(.*?)[.:/]?(" + KINDS + "|(?<=.)q)(?:code|flag)?(?:\\.?\\d+)?");
  private static final Pattern BEFORE = Pattern.compile("(" + KINDS + ")(?:of)?[.:/]?(.+)");
  private static final Pattern WHOLE_ROW =
      Pattern.compile("|opc|opcua|opcda|data|row|value|tag|signal");
  private static final Pattern GOOD = Pattern.compile("(?i)good.*|gut");
  private static final Pattern BAD =
      Pattern.compile("(?i)(bad|uncertain|questionable|suspect|schlecht|unsicher).*|invalid");

  /** In classic OPC, these two bits are set in a good quality. */
  private static final long OPC_GOOD = 192;

  /** In OPC UA, a status from this on is uncertain or bad. */
  private static final long UA_UNCERTAIN = 0x4000_0000L;

  private final Table table;
  private final Set<Integer> taken;
  private final Map<Integer, Predicate<String>> judges = new HashMap<>();

  /** Takes a table and the columns that hold signals. */
  Quality(Table table, Set<Integer> taken) {
    this.table = table;
    this.taken = taken;
  }

  /** Returns a test for the rows in which a column's value is bad. */
  IntPredicate bad(int signal) {
    IntPredicate bad = row -> false;
    for (int i = 0; i < table.width(); i++) {
      int column = i;
      Matcher after = AFTER.matcher(table.bare(column));
      Matcher before = BEFORE.matcher(table.bare(column));
      String kind =
          taken.contains(column)
              ? ""
              : before.matches() && isOf(before.group(2), signal)
                  ? before.group(1)
                  : after.matches() && covers(after, column, signal) ? after.group(2) : "";
      if (!kind.isEmpty()) {
        Predicate<String> judge = judges.computeIfAbsent(column, key -> judge(column, kind));
        bad =
            bad.or(
                row -> !table.cell(row, column).isEmpty() && judge.test(table.cell(row, column)));
      }
    }
    return bad;
  }

  private boolean isOf(String owner, int signal) {
    return owner.equals(table.bare(signal))
        || owner.equals(table.bare(signal).replaceFirst("(?<=.)[.:/]?(value|pv)$", ""));
  }

  /** Several columns of one name each belong to the signal before them. */
  private boolean covers(Matcher name, int column, int signal) {
    if (!WHOLE_ROW.matcher(name.group(1)).matches()) {
      return isOf(name.group(1), signal);
    }
    long alike =
        IntStream.range(0, table.width())
            .mapToObj(i -> AFTER.matcher(table.bare(i)))
            .filter(
                other ->
                    other.matches()
                        && other.group(1).equals(name.group(1))
                        && other.group(2).equals(name.group(2)))
            .count();
    return alike == 1 || column == signal + 1;
  }

  /** A column named status may tell of something else, so only its content makes it a quality. */
  private Predicate<String> judge(int column, String kind) {
    Map<String, Long> counts =
        table.rows().stream()
            .map(row -> row.cell(column))
            .filter(cell -> !cell.isEmpty())
            .collect(Collectors.groupingBy(cell -> cell, Collectors.counting()));
    Set<String> cells = counts.keySet();
    boolean sure = kind.matches("qual.*|qc|valid.*");
    Predicate<String> good =
        cell -> GOOD.matcher(cell).matches() || (sure && cell.matches("(?i)ok|valid|g|normal"));
    if (cells.stream().anyMatch(good)) {
      return good.negate();
    }
    if (cells.stream().anyMatch(BAD.asMatchPredicate())) {
      return BAD.asMatchPredicate();
    }
    if (cells.stream()
            .map(Quality::code)
            .anyMatch(code -> code == OPC_GOOD || code == OPC_GOOD + 24)
        && cells.size() <= 16) {
      return cell -> code(cell) < 0 || (code(cell) & OPC_GOOD) != OPC_GOOD;
    }
    if (cells.stream().map(Quality::code).allMatch(code -> code == 0 || code >= UA_UNCERTAIN)) {
      return cell -> code(cell) != 0;
    }
    if (kind.startsWith("valid")) {
      return cell -> !cell.matches("(?i)1(\\.0)?|true|yes");
    }
    if (!sure
        || cells.size() < 2
        || cells.size() > 4
        || cells.stream().anyMatch(cell -> code(cell) < 0 && Line.isFigure(cell))) {
      return cell -> false;
    }
    // The codes are the logger's own, so the good one shows only by being the rule.
    long all = counts.values().stream().mapToLong(Long::longValue).sum();
    String usual =
        cells.stream()
            .filter(cell -> counts.getOrDefault(cell, 0L) >= 0.8 * all)
            .findFirst()
            .orElseThrow(
                () ->
                    table.wrong(
                        "it is not clear which code of "
                            + Numbers.quote(table.name(column))
                            + " means good. Write Good and Bad there, or remove the column."));
    return cell -> !cell.equals(usual);
  }

  /** Returns a code as an unsigned number, or -1. */
  private static long code(String cell) {
    if (cell.matches("(?i)0x\\p{XDigit}{1,8}")) {
      return Long.parseLong(cell.substring(2), 16);
    }
    double number = Line.number(cell);
    return number == Math.rint(number) && number != -1 ? (long) number & 0xFFFF_FFFFL : -1;
  }
}
