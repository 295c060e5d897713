package org.satmpc.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.files.Names;
import org.satmpc.files.Numbers;

/**
 * Where each signal stands in a table: in a column of its own, or in the rows that bear its tag.
 *
 * @param taken the columns that hold signals or tags
 */
record Signals(List<Place> places, Set<Integer> taken, boolean tagged) {
  private static final Pattern TAGS =
      Pattern.compile(
          "(tag|var|variable|point|item|signal|sensor|channel|entity|node)(name|id|path)?|name|field");
  private static final Pattern VALUES =
      Pattern.compile("(var|tag|float|numeric)?value|val|wert|messwert|reading");

  /** The cells of one signal. */
  record Place(String name, int column, int[] rows) {}

  static boolean namesValues(String bare) {
    return VALUES.matcher(bare).matches();
  }

  static Signals find(Table table, List<String> names, Map<String, String> aliases) {
    List<String> wanted = names.stream().map(name -> aliases.getOrDefault(name, name)).toList();
    if (wanted.stream().noneMatch(name -> table.names().find(name).isPresent())) {
      Set<String> bare = wanted.stream().map(Names::bare).collect(Collectors.toSet());
      boolean values =
          IntStream.range(0, table.width()).anyMatch(column -> namesValues(table.bare(column)));
      OptionalInt tags =
          IntStream.concat(
                  IntStream.range(0, table.width())
                      .filter(
                          column ->
                              !table.mostly(column, Line::isFigure)
                                  && table.rows().stream()
                                      .map(row -> row.cell(column))
                                      .distinct()
                                      .anyMatch(cell -> bare.contains(Names.bare(cell)))),
                  IntStream.range(0, table.width())
                      .filter(column -> values && TAGS.matcher(table.bare(column)).matches()))
              .findFirst();
      if (tags.isPresent()) {
        return byTag(table, tags.getAsInt(), names, wanted);
      }
    }
    int[] rows = table.allRows();
    List<Place> places =
        IntStream.range(0, names.size())
            .mapToObj(
                i -> new Place(names.get(i), column(table, names.get(i), wanted.get(i)), rows))
            .toList();
    return new Signals(
        places, places.stream().map(Place::column).collect(Collectors.toSet()), false);
  }

  /** Finds the column that a signal, or the time, has by its name in the log. */
  static int column(Table table, String signal, String name) {
    return table
        .names()
        .find(name)
        .orElseThrow(
            () ->
                table.named() || name.matches("\\d+")
                    ? table
                        .names()
                        .missing(name, "Say which it is, with --column " + signal + "=NAME.")
                    : table.wrong(
                        "the columns have no names. Put a row of names above them, or count them"
                            + " from 1, as in --column "
                            + signal
                            + "=2."));
  }

  private static Signals byTag(Table table, int column, List<String> names, List<String> wanted) {
    Names tags =
        new Names(
            table.names().file(),
            table.rows().stream().map(row -> row.cell(column)).distinct().toList());
    int values = values(table, column);
    List<Place> places = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      OptionalInt found = tags.find(wanted.get(i));
      if (found.isEmpty()) {
        throw table.wrong(
            "no tag is named "
                + Numbers.quote(wanted.get(i))
                + ". The tags are "
                + tags.listed()
                + ". Say which it is, with --column "
                + names.get(i)
                + "=NAME.");
      }
      String tag = tags.all().get(found.getAsInt());
      places.add(
          new Place(
              names.get(i),
              values,
              Arrays.stream(table.allRows())
                  .filter(row -> table.cell(row, column).equals(tag))
                  .toArray()));
    }
    return new Signals(places, Set.of(column, values), true);
  }

  private static int values(Table table, int tags) {
    int[] named =
        IntStream.range(0, table.width())
            .filter(column -> column != tags && namesValues(table.bare(column)))
            .toArray();
    int[] found =
        named.length > 0
            ? named
            : IntStream.range(0, table.width())
                .filter(
                    column ->
                        column != tags
                            && !TimeColumn.isNamed(table.bare(column))
                            && !TimeColumn.holds(table, column, stamp -> true)
                            && table.mostly(column, Line::isFigure))
                .toArray();
    if (found.length != 1) {
      throw table.wrong(
          "the rows have tags, but it is not clear which column has their values. Name that one"
              + " \"value\".");
    }
    return found[0];
  }
}
