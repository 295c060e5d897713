package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.Transfer;

/** Gains, lags and dead times: a path of low order from each signal to each output. */
record ProcessModel(Task task, Records records, List<OutputModel> outputs, double[] errors)
    implements Estimate {

  /** Only in so few rows does it matter to know that the plant began at rest. */
  private static final int SHORT = 1000;

  /** Searches each output by itself. */
  static ProcessModel fit(Task task, Records given) {
    Records records = withoutDeadTimes(task, given);
    List<OutputModel> outputs =
        IntStream.range(0, task.outputs().size())
            .parallel()
            .mapToObj(i -> best(task, records, i))
            .toList();
    return new ProcessModel(
        task,
        records,
        outputs,
        Vec.of(outputs.size(), i -> new OutputFit(records, i, false).error(outputs.get(i))));
  }

  /** Leaves out each stretch's first readings, which answer to inputs from before it. */
  private static Records withoutDeadTimes(Task task, Records records) {
    double[] dead =
        IntStream.range(0, task.outputs().size())
            .parallel()
            .mapToDouble(
                i ->
                    new PathSearch(
                            records,
                            new OutputFit(records, i, false),
                            shape -> true,
                            task.inputs().size())
                        .after(1).paths().stream()
                            .mapToDouble(ProcessPath::delay)
                            .max()
                            .orElseThrow())
            .toArray();
    return records.map(
        stretch -> {
          double[][] outputs = Vec.copy(stretch.outputs());
          IntStream.range(0, outputs.length)
              .forEach(
                  i ->
                      Arrays.fill(
                          outputs[i],
                          0,
                          (int) Math.min(dead[i], stretch.length() / 4.0),
                          Double.NaN));
          return new Records.Stretch(stretch.signals(), outputs);
        });
  }

  /**
   * An output's paths all integrate, or none does. A fixed order can be kept only by a single path.
   */
  private static OutputModel best(Task task, Records records, int output) {
    boolean fixed = task.order().isPresent() && task.signals().size() * task.outputs().size() == 1;
    List<OutputModel> models = new ArrayList<>();
    for (boolean fromRest : records.rows() < SHORT ? List.of(true, false) : List.of(false)) {
      OutputFit fit = new OutputFit(records, output, fromRest);
      for (boolean integrates : task.integrating() ? List.of(true) : List.of(false, true)) {
        PathSearch search =
            new PathSearch(
                records, fit, shape -> shape.integrates == integrates, task.inputs().size());
        models.add(fixed ? search.ofOrder(search.best(), task.order().getAsInt()) : search.best());
      }
    }
    // A lag that is well beyond the whole log is an integrator, as far as anyone can tell.
    return Collections.min(
        models,
        Comparator.comparing(
                (OutputModel model) ->
                    model.paths().stream().anyMatch(path -> path.slowness() > 1.5 * records.rows()))
            .thenComparingDouble(new OutputFit(records, output, false)::score));
  }

  /** Returns a path with its gain in the user's units. */
  ProcessPath path(int output, int signal) {
    ProcessPath path = outputs.get(output).paths().get(signal);
    return path.with(path.gain() * records.unit(output, signal), path.delay());
  }

  @Override
  public Plant plant() {
    return plantOf(outputs::get);
  }

  private Plant plantOf(IntFunction<OutputModel> output) {
    Transfer[][] paths = new Transfer[outputs.size()][records.signals().size()];
    for (int i = 0; i < paths.length; i++) {
      for (int j = 0; j < paths[i].length; j++) {
        paths[i][j] = output.apply(i).paths().get(j).transfer(records.unit(i, j));
      }
    }
    return Transfer.continuous(paths, task.disturbances(), 1);
  }

  @Override
  public List<Plant> scatter() {
    List<List<OutputModel>> each =
        IntStream.range(0, outputs.size())
            .mapToObj(
                i ->
                    new OutputFit(records, i, Vec.maxAbs(outputs.get(i).starts()) == 0)
                        .scatter(outputs.get(i)))
            .toList();
    return IntStream.range(0, DRAWS)
        .mapToObj(draw -> plantOf(i -> each.get(i).get((draw + i) % DRAWS)))
        .toList();
  }

  @Override
  public double[][] delays() {
    return outputs.stream()
        .map(
            output ->
                output.paths().stream()
                    .mapToDouble(
                        path -> path.shape() == ProcessPath.Shape.NONE ? Double.NaN : path.delay())
                    .toArray())
        .toArray(double[][]::new);
  }

  @Override
  public double[] sizes() {
    return outputs.stream()
        .mapToDouble(output -> output.size(records.rows()) + Drift.SIZE)
        .toArray();
  }
}
