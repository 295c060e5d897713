package org.satmpc.toolbox;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.identify.Identifier;
import org.satmpc.identify.Task;
import org.satmpc.log.DateOrder;
import org.satmpc.log.Log;
import org.satmpc.log.LogOptions;
import org.satmpc.log.LogReader;
import org.satmpc.model.Progress;
import org.satmpc.text.Text;

/**
 * Finds a plant's model from its logs, as {@code satmpc identify} does. It is immutable: each
 * {@code with} method returns a changed copy.
 *
 * <pre>{@code
 * IdentifiedPlant plant =
 *     Problem.identify(List.of("power"), List.of("temperature")).from(List.of(Path.of("log.csv")));
 * Files.writeString(Path.of("oven.yaml"), plant.problemText());
 * }</pre>
 */
public final class Identification {
  private static final double TRAIN = 0.7;

  /** Logs whose periods differ by less than this share have the same. */
  private static final double JITTER = 0.02;

  private final List<String> inputs;
  private final List<String> outputs;
  private List<String> disturbances = List.of();
  private OptionalInt order = OptionalInt.empty();
  private boolean integrating;
  private double train = TRAIN;
  private Map<String, String> columns = Map.of();
  private OptionalDouble period = OptionalDouble.empty();
  private OptionalDouble dt = OptionalDouble.empty();
  private Optional<DateOrder> dates = Optional.empty();
  private Progress progress = Progress.NONE;

  Identification(List<String> inputs, List<String> outputs) {
    this.inputs = List.copyOf(inputs);
    this.outputs = List.copyOf(outputs);
  }

  private Identification with(Consumer<Identification> change) {
    Identification copy = new Identification(inputs, outputs);
    copy.disturbances = disturbances;
    copy.order = order;
    copy.integrating = integrating;
    copy.train = train;
    copy.columns = columns;
    copy.period = period;
    copy.dt = dt;
    copy.dates = dates;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }

  /**
   * Adds measured disturbances.
   *
   * @param names the logs' columns that hold them
   */
  public Identification withDisturbances(List<String> names) {
    return with(copy -> copy.disturbances = List.copyOf(names));
  }

  /**
   * Sets the controller's sample time, which is the log's by default.
   *
   * @param time on the log's clock, and in seconds if that shows dates
   */
  public Identification withDt(double time) {
    return with(copy -> copy.dt = OptionalDouble.of(time));
  }

  /**
   * Says that the log's clock has other units than the sample time.
   *
   * @param time one step, on the log's clock
   */
  public Identification withPeriod(double time) {
    return with(copy -> copy.period = OptionalDouble.of(time));
  }

  /**
   * Fixes the order.
   *
   * @param states their number, at most 30, with the integrators and without the dead times
   */
  public Identification withOrder(int states) {
    return with(copy -> copy.order = OptionalInt.of(states));
  }

  /** Says that every output integrates its inputs. */
  public Identification withIntegrators() {
    return with(copy -> copy.integrating = true);
  }

  /**
   * Sets the first part of each log that the model may see. The rest scores it.
   *
   * @param share from 0.1 to 1; 0.7 by default
   */
  public Identification withTrainingShare(double share) {
    return with(copy -> copy.train = share);
  }

  /**
   * Gives signals other names than their columns have.
   *
   * @param names maps a signal's name, or {@code time}, to its column's
   */
  public Identification withColumns(Map<String, String> names) {
    return with(copy -> copy.columns = Map.copyOf(names));
  }

  /**
   * Settles dates that could be read both ways.
   *
   * @param dayFirst whether 01/02 is the first of February
   */
  public Identification withDayFirst(boolean dayFirst) {
    return with(
        copy -> copy.dates = Optional.of(dayFirst ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST));
  }

  /**
   * Reports long work.
   *
   * @param listener is told each task
   */
  public Identification withProgress(Progress listener) {
    return with(copy -> copy.progress = listener);
  }

  /**
   * Identifies the plant.
   *
   * @param logs CSV files or sheets, one for each experiment. The first names the problem
   */
  public IdentifiedPlant from(List<Path> logs) {
    Checks.require(!logs.isEmpty(), "Give at least one log.");
    String name = FileNames.stem(logs.get(0));
    Task task = new Task(name, inputs, outputs, disturbances, order, integrating, train);
    progress.report("Reading", 0);
    List<Log> read =
        logs.stream()
            .map(
                file ->
                    LogReader.read(
                        file,
                        outputs,
                        inputs,
                        disturbances,
                        new LogOptions(columns, period, dt, dates)))
            .toList();
    DoubleSummaryStatistics periods = read.stream().mapToDouble(Log::period).summaryStatistics();
    Checks.require(
        periods.getMax() <= (1 + JITTER) * periods.getMin(),
        "The logs have different periods. Give --dt " + Text.number(periods.getMax()) + ".");
    double step = dt.orElse(read.get(0).period());
    return new IdentifiedPlant(
        Identifier.identify(
            task,
            read.stream()
                .map(log -> new Log(log.readings(), log.drives(), step, log.account()))
                .toList(),
            progress));
  }
}
