package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.files.NamedTable;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.plant.Boxes;
import org.satmpc.text.Text;

/** Reads the schedules of {@code simulation}. */
final class ScheduleReader {

  private final Section section;
  private final ModelReader model;
  private final Plant plant;
  private final List<String> unmeasuredNames;
  private final NavigableMap<Integer, double[]> measured = new TreeMap<>();
  private final NavigableMap<Integer, double[]> unmeasured = new TreeMap<>();

  ScheduleReader(Section section, ModelReader model) {
    this.section = section;
    this.model = model;
    plant = model.plant;
    unmeasuredNames = plant.unmeasured().map(Disturbances::names).orElse(List.of());
  }

  /** Reads them, given the prices before any change. */
  Schedules read(double[] firstPrice) {
    List<Section> entries = section.sections("setpoints", "setpoints", ScheduleForms.MAX_ENTRIES);
    entries.forEach(
        entry ->
            entry.require(
                "setpoint", "one entry for each " + model.outputNoun + ", null where free"));
    NavigableMap<Integer, double[]> setpoints =
        ScheduleForms.entries(entries, entry -> entry.read("setpoint", model::setpoint));
    if (model.isSized()) {
      readDisturbances();
    }
    if (!plant.measuredNames().isEmpty()) {
      measured.putIfAbsent(0, plant.operatingDisturbance());
    }
    NavigableMap<Integer, Section> moves =
        model.isSized()
            ? ScheduleForms.entries(
                section.sections("limits", "moved", ScheduleForms.MAX_ENTRIES), Optional::of)
            : new TreeMap<>();
    return new Schedules(
        setpoints,
        unmeasured,
        measured,
        limits(moves),
        InputScheduleReader.limits(moves, model.limits),
        model.isSized() ? InputScheduleReader.prices(section, model, firstPrice) : new TreeMap<>(),
        section.read("preview", Value::flag).orElse(false));
  }

  private void readDisturbances() {
    if (section.value("disturbances").filter(ScheduleForms::isTable).isPresent()) {
      section.read(
          "disturbances",
          value -> {
            value.namedTable().ifPresentOrElse(this::byNames, () -> byPosition(value));
            return value;
          });
      return;
    }
    List<Section> entries =
        section.sections("disturbances", "disturbances", ScheduleForms.MAX_ENTRIES);
    measured.putAll(
        ScheduleForms.entries(
            entries, entry -> levels(entry, "measured", plant.measuredNames().size())));
    unmeasured.putAll(
        ScheduleForms.entries(
            entries, entry -> levels(entry, "unmeasured", unmeasuredNames.size())));
  }

  private static Optional<double[]> levels(Section entry, String kind, int size) {
    return entry.read(
        kind,
        value -> {
          Checks.require(
              size > 0,
              value.key() + " needs disturbances." + kind + ", which says where they act.");
          return value.finite(size, kind + " disturbance");
        });
  }

  private void byNames(NamedTable table) {
    int[] known =
        plant.measuredNames().stream()
            .mapToInt(
                name ->
                    table
                        .find(name)
                        .orElseThrow(
                            () -> table.missing(name, "Each measured disturbance needs one.")))
            .toArray();
    int[] unknown =
        unmeasuredNames.stream().mapToInt(name -> table.find(name).orElse(-1)).toArray();
    if (known.length == 0 && Arrays.stream(unknown).allMatch(column -> column < 0)) {
      throw table.missing(
          unmeasuredNames.stream().findFirst().orElse("any disturbance"),
          "Name the columns after the problem's disturbances.");
    }
    double[] steps =
        ScheduleForms.steps(
            table, IntStream.concat(Arrays.stream(known), Arrays.stream(unknown)), model.sizes.dt);
    ScheduleForms.fill(
        "simulation.disturbances",
        measured,
        steps,
        Arrays.stream(known).mapToObj(table::column).toArray(double[][]::new),
        plant.operatingDisturbance());
    if (Arrays.stream(unknown).anyMatch(column -> column >= 0)) {
      ScheduleForms.fill(
          "simulation.disturbances",
          unmeasured,
          steps,
          Arrays.stream(unknown)
              .mapToObj(column -> column < 0 ? new double[table.rows()] : table.column(column))
              .toArray(double[][]::new),
          new double[unknown.length]);
    }
  }

  private void byPosition(Value value) {
    int known = plant.measuredNames().size();
    int unknown = unmeasuredNames.size();
    double[][] columns = Checks.matrix(value.key(), value.matrix(Shape.of(0, 0))).t().toArray();
    Checks.require(
        known + unknown > 0
            && (columns.length == known
                || columns.length == 1 + known + unknown
                || (known > 0 && columns.length == 1 + known)),
        value.key()
            + " has "
            + Text.count(columns.length, "column")
            + ". Give the step, the "
            + known
            + " measured disturbances and, if wanted, the "
            + unknown
            + " unmeasured ones; or name the columns.");
    int first = columns.length == known ? 0 : 1;
    double[] steps = first == 0 ? Vec.of(columns[0].length, row -> row) : columns[0];
    ScheduleForms.fill(
        "simulation.disturbances",
        measured,
        steps,
        Arrays.copyOfRange(columns, first, first + known),
        plant.operatingDisturbance());
    ScheduleForms.fill(
        "simulation.disturbances",
        unmeasured,
        steps,
        Arrays.copyOfRange(columns, first + known, columns.length),
        new double[unknown]);
  }

  private NavigableMap<Integer, Boxes> limits(NavigableMap<Integer, Section> entries) {
    NavigableMap<Integer, Boxes> schedule = new TreeMap<>();
    if (entries.isEmpty()) {
      return schedule;
    }
    Boxes declared = Boxes.of(plant, model.limits);
    Boxes now = declared;
    for (Map.Entry<Integer, Section> entry : entries.entrySet()) {
      if (!entry.getValue().has("state") && !entry.getValue().has("output")) {
        continue;
      }
      schedule.putIfAbsent(0, declared);
      Section state = entry.getValue().section("state", "range");
      Section output = entry.getValue().section("output", "range");
      Boxes next =
          new Boxes(
              side(state, "min", declared.stateMin(), now.stateMin()),
              side(state, "max", declared.stateMax(), now.stateMax()),
              side(output, "min", declared.outputMin(), now.outputMin()),
              side(output, "max", declared.outputMax(), now.outputMax()));
      entry.getValue().attempt("step", () -> next.in(model.limits));
      schedule.put(entry.getKey(), next);
      now = next;
    }
    return schedule;
  }

  /** An entry that is null stays as it was. */
  private static double[] side(Section box, String key, double[] declared, double[] before) {
    return box.read(
            key,
            value -> {
              double[] given = value.vector(declared.length, "limit", Double.NaN);
              Boxes.requireMovable(value.key(), given, declared);
              return Vec.of(given.length, i -> Double.isNaN(given[i]) ? before[i] : given[i]);
            })
        .orElse(before);
  }
}
