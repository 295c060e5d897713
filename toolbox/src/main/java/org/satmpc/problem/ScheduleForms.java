package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.files.NamedTable;
import org.satmpc.files.Node;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** The two forms of a schedule: a list of entries with their steps, and a table. */
final class ScheduleForms {
  static final int MAX_ENTRIES = 100_000;
  private static final int LAST_STEP = 1_000_000_000;

  private ScheduleForms() {}

  static boolean isTable(Value value) {
    return value.node() instanceof Node.Scalar
        || (value.node() instanceof Node.Items list
            && !list.items().isEmpty()
            && list.items().stream().noneMatch(Node.Keys.class::isInstance));
  }

  /** Returns each row's step. Without a column of steps or times, each row is a step. */
  static double[] steps(NamedTable table, IntStream signals, OptionalDouble dt) {
    OptionalInt clock = table.clock(signals.boxed().toList());
    if (clock.isEmpty()) {
      return Vec.of(table.rows(), row -> row);
    }
    double period = table.countsSteps(clock.getAsInt()) ? 1 : dt.orElse(1);
    return Arrays.stream(table.column(clock.getAsInt()))
        .map(time -> Math.ceil(time / period - 1e-6))
        .toArray();
  }

  /** Puts a table's rows into a schedule. A gap keeps the level before it. */
  static void fill(
      String key,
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
          key
              + " has the step "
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

  /** Collects what some entries hold by their steps. */
  static <T> NavigableMap<Integer, T> entries(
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
