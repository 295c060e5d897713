package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.files.NamedTable;
import org.satmpc.files.Node;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.plant.Boxes;
import org.satmpc.text.Text;

/** Reads the schedules of {@code simulation}. */
final class ScheduleReader {
  private static final int MAX_ENTRIES = 100_000;
  private static final int LAST_STEP = 1_000_000_000;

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

  Schedules read() {
    List<Section> entries = section.sections("setpoints", "setpoints", MAX_ENTRIES);
    entries.forEach(
        entry ->
            entry.require(
                "setpoint", "one entry for each " + model.outputNoun + ", null where free"));
    NavigableMap<Integer, double[]> setpoints =
        schedule(entries, entry -> entry.read("setpoint", model::setpoint));
    if (model.isSized()) {
      readDisturbances();
    }
    if (!plant.measuredNames().isEmpty()) {
      measured.putIfAbsent(0, plant.operatingDisturbance());
    }
    return new Schedules(
        setpoints,
        unmeasured,
        measured,
        model.isSized() ? limits() : new TreeMap<>(),
        section.read("preview", Value::flag).orElse(false));
  }

  private void readDisturbances() {
    Node node = section.value("disturbances").map(Value::node).orElse(null);
    if (node instanceof Node.Scalar
        || (node instanceof Node.Items list
            && !list.items().isEmpty()
            && list.items().stream().noneMatch(Node.Keys.class::isInstance))) {
      section.read(
          "disturbances",
          value -> {
            value.namedTable().ifPresentOrElse(this::byNames, () -> byPosition(value));
            return value;
          });
      return;
    }
    List<Section> entries = section.sections("disturbances", "disturbances", MAX_ENTRIES);
    measured.putAll(
        schedule(entries, entry -> levels(entry, "measured", plant.measuredNames().size())));
    unmeasured.putAll(
        schedule(entries, entry -> levels(entry, "unmeasured", unmeasuredNames.size())));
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

  /** Without a column of steps or times, each row is a step. A gap keeps the level before it. */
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
    OptionalInt clock =
        table.clock(
            IntStream.concat(Arrays.stream(known), Arrays.stream(unknown)).boxed().toList());
    double[] steps = Vec.of(table.rows(), row -> row);
    if (clock.isPresent()) {
      double period = table.countsSteps(clock.getAsInt()) ? 1 : model.sizes.dt.orElse(1);
      steps =
          Arrays.stream(table.column(clock.getAsInt()))
              .map(time -> Math.ceil(time / period - 1e-6))
              .toArray();
    }
    fill(
        measured,
        steps,
        Arrays.stream(known).mapToObj(table::column).toArray(double[][]::new),
        plant.operatingDisturbance());
    if (Arrays.stream(unknown).anyMatch(column -> column >= 0)) {
      fill(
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
    fill(
        measured,
        steps,
        Arrays.copyOfRange(columns, first, first + known),
        plant.operatingDisturbance());
    fill(
        unmeasured,
        steps,
        Arrays.copyOfRange(columns, first + known, columns.length),
        new double[unknown]);
  }

  private static void fill(
      NavigableMap<Integer, double[]> schedule,
      double[] steps,
      double[][] columns,
      double[] first) {
    double[] levels = first;
    for (int row = 0; row < steps.length && columns.length > 0; row++) {
      Checks.require(
          steps[row] == Math.rint(steps[row])
              && steps[row] <= LAST_STEP
              && steps[row] >= (row == 0 ? 0 : steps[row - 1]),
          "simulation.disturbances has the step "
              + Text.number(steps[row])
              + " in row "
              + (row + 1)
              + ", but steps are whole, count from 0 and rise.");
      levels = levels.clone();
      for (int j = 0; j < columns.length; j++) {
        levels[j] = Double.isNaN(columns[j][row]) ? levels[j] : columns[j][row];
      }
      schedule.put((int) steps[row], levels);
    }
  }

  private NavigableMap<Integer, Boxes> limits() {
    NavigableMap<Integer, Section> entries =
        schedule(section.sections("limits", "moved", MAX_ENTRIES), Optional::of);
    NavigableMap<Integer, Boxes> schedule = new TreeMap<>();
    Boxes declared = Boxes.of(plant, model.limits);
    Boxes now = declared;
    for (Map.Entry<Integer, Section> entry : entries.entrySet()) {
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

  /** Collects what some entries hold by their steps. */
  private static <T> NavigableMap<Integer, T> schedule(
      List<Section> entries, Function<Section, Optional<T>> content) {
    NavigableMap<Integer, T> schedule = new TreeMap<>();
    for (Section entry : entries) {
      entry.require("step", "the step, counted from 0, at which the entry takes over");
      Optional<T> values = content.apply(entry);
      entry.read(
          "step",
          value -> {
            int step = value.whole(0, Integer.MAX_VALUE);
            Checks.require(
                values.isEmpty() || schedule.put(step, values.get()) == null,
                value.key() + " is " + step + ", which an earlier entry has too.");
            return step;
          });
    }
    return schedule;
  }
}
