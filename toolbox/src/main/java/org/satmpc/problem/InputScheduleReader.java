package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.satmpc.check.Checks;
import org.satmpc.files.NamedTable;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.text.Text;

/** Reads what changes about the inputs during a run: their prices and their limits. */
final class InputScheduleReader {
  private InputScheduleReader() {}

  /** Reads {@code simulation.prices}. Until its first entry, the first prices hold. */
  static NavigableMap<Integer, double[]> prices(
      Section section, ModelReader model, double[] first) {
    NavigableMap<Integer, double[]> prices = new TreeMap<>();
    if (section.value("prices").filter(ScheduleForms::isTable).isPresent()) {
      section.read("prices", value -> table(value, model, first)).ifPresent(prices::putAll);
    } else {
      List<Section> entries = section.sections("prices", "prices", ScheduleForms.MAX_ENTRIES);
      entries.forEach(
          entry -> entry.require("price", "the cost of one unit of each input for one step"));
      prices.putAll(
          ScheduleForms.entries(
              entries, entry -> entry.read("price", value -> value.finite(first.length, "input"))));
    }
    if (!prices.isEmpty()) {
      prices.putIfAbsent(0, first);
    }
    return prices;
  }

  private static NavigableMap<Integer, double[]> table(
      Value value, ModelReader model, double[] first) {
    NavigableMap<Integer, double[]> prices = new TreeMap<>();
    Optional<NamedTable> named = value.namedTable();
    if (named.isPresent()) {
      NamedTable table = named.get();
      int[] places = columnsOf(table, model.plant.inputNames());
      ScheduleForms.fill(
          value.key(),
          prices,
          ScheduleForms.steps(table, Arrays.stream(places), model.sizes.dt),
          Arrays.stream(places)
              .mapToObj(
                  place -> place < 0 ? Vec.filled(table.rows(), Double.NaN) : table.column(place))
              .toArray(double[][]::new),
          first);
    } else {
      double[][] columns = Checks.matrix(value.key(), value.matrix(Shape.of(0, 0))).t().toArray();
      int clocks = columns.length - first.length;
      Checks.require(
          clocks == 0 || clocks == 1,
          value.key()
              + " has "
              + Text.count(columns.length, "column")
              + ". Give the step and "
              + Text.count(first.length, "price")
              + ", one for each input; or name the columns.");
      ScheduleForms.fill(
          value.key(),
          prices,
          clocks == 0 ? Vec.of(columns[0].length, row -> row) : columns[0],
          Arrays.copyOfRange(columns, clocks, columns.length),
          first);
    }
    prices.values().forEach(price -> Checks.finite(value.key(), price));
    return prices;
  }

  /** Finds each input's column, or −1. That of a lone input may be called price. */
  private static int[] columnsOf(NamedTable table, List<String> inputs) {
    int[] places = inputs.stream().mapToInt(name -> table.find(name).orElse(-1)).toArray();
    if (places.length == 1 && places[0] < 0) {
      places[0] = table.find("price").orElse(-1);
    }
    if (Arrays.stream(places).allMatch(place -> place < 0)) {
      throw table.missing(inputs.get(0), "Name the columns of simulation.prices after the inputs.");
    }
    return places;
  }

  /** Reads {@code input} in the entries of {@code simulation.limits}. */
  static NavigableMap<Integer, Schedules.Range> limits(
      NavigableMap<Integer, Section> entries, Limits limits) {
    NavigableMap<Integer, Schedules.Range> schedule = new TreeMap<>();
    Schedules.Range declared = new Schedules.Range(limits.inputMin(), limits.inputMax());
    double[][] values = limits.inputValues();
    Schedules.Range now = declared;
    for (Map.Entry<Integer, Section> entry : entries.entrySet()) {
      Section move = entry.getValue();
      if (move.has("input")) {
        Section input = move.section("input", "range");
        Schedules.Range next =
            new Schedules.Range(
                side(input, "min", declared, now.min()), side(input, "max", declared, now.max()));
        now = move.read("input", value -> withRoom(value.key(), next, values)).orElse(now);
        schedule.putIfAbsent(0, declared);
        schedule.put(entry.getKey(), now);
      }
    }
    return schedule;
  }

  /** An entry that is null stays as it was. */
  private static double[] side(
      Section input, String name, Schedules.Range declared, double[] before) {
    return input
        .read(
            name,
            value -> {
              double[] given = value.amounts(before.length, Double.NaN);
              for (int i = 0; i < given.length; i++) {
                given[i] = Double.isNaN(given[i]) ? before[i] : given[i];
                Checks.require(
                    given[i] >= declared.min()[i] && given[i] <= declared.max()[i],
                    value.key()
                        + ", entry "
                        + (i + 1)
                        + ", is "
                        + Text.number(given[i])
                        + ", but must be within limits.input, from "
                        + Text.number(declared.min()[i])
                        + " to "
                        + Text.number(declared.max()[i])
                        + ".");
              }
              return given;
            })
        .orElse(before);
  }

  private static Schedules.Range withRoom(String key, Schedules.Range range, double[][] values) {
    for (int i = 0; i < values.length; i++) {
      double min = range.min()[i];
      double max = range.max()[i];
      String entry =
          key
              + ", entry "
              + (i + 1)
              + ", has min "
              + Text.number(min)
              + " and max "
              + Text.number(max);
      Checks.require(
          min < max || (min == max && Double.isFinite(min)),
          entry + ", which leaves that input no value.");
      Checks.require(
          values[i].length == 0
              || Arrays.stream(values[i]).anyMatch(value -> value >= min && value <= max),
          entry + ", but none of limits.input.values lies between them.");
    }
    return range;
  }
}
