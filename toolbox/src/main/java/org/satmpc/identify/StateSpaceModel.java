package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;

/**
 * A state-space model behind a whole number of steps of dead time at each input.
 *
 * @param shifts those dead times, with 0 for each measured disturbance
 */
record StateSpaceModel(
    Task task, Records records, int[] shifts, StateSpaceSearch search, StatePredictor predictor)
    implements Estimate {
  /**
   * A process model's dead time may stand in for lags, so the true one is sought this much earlier.
   */
  private static final int EARLIER = 6;

  /**
   * Finds the inputs' dead times near those of a process model, unless none at all predict better.
   */
  static int[] shifts(ProcessModel rough) {
    Records records = rough.records();
    int inputs = rough.task().inputs().size();
    double[][] delays = Mat.of(rough.delays()).t().toArray();
    int[] near =
        IntStream.range(0, delays.length)
            .map(
                j ->
                    j >= inputs
                        ? 0
                        : (int)
                            Math.max(
                                0,
                                Arrays.stream(delays[j]).filter(Double::isFinite).min().orElse(0)
                                    - EARLIER))
            .toArray();
    Arx late = new Arx(shifted(records, near));
    Arx early = new Arx(records);
    boolean isLate = late.misfit() < early.misfit() + 0.02;
    return IntStream.range(0, near.length)
        .map(
            j ->
                j >= inputs
                    ? 0
                    : isLate ? near[j] + late.idleLags(j, EARLIER) : early.idleLags(j, EARLIER))
        .toArray();
  }

  static Records shifted(Records records, int[] shifts) {
    return records.map(
        stretch ->
            new Records.Stretch(
                IntStream.range(0, shifts.length)
                    .mapToObj(
                        j ->
                            Vec.of(
                                stretch.length(),
                                k -> stretch.signals()[j][Math.max(0, k - shifts[j])]))
                    .toArray(double[][]::new),
                stretch.outputs()));
  }

  /** Fits one with the integrators of a process model and, unless they are given, one without. */
  static Optional<StateSpaceModel> fit(ProcessModel rough, int[] shifts, Progress progress) {
    Task task = rough.task();
    Records records = shifted(rough.records(), shifts);
    Mat rates =
        Mat.of(
            rough.outputs().stream()
                .map(output -> output.paths().stream().mapToDouble(ProcessPath::rate).toArray())
                .toArray(double[][]::new));
    List<StateSpaceModel> models = new ArrayList<>();
    for (Mat guess :
        task.integrating() || rates.maxAbs() == 0
            ? List.of(rates)
            : List.of(rates, rates.times(0))) {
      int integrators = integrating(guess).length;
      OptionalInt states = task.order().stream().map(order -> order - integrators).findFirst();
      if (states.orElse(1) > 0) {
        StateSpaceSearch search = new StateSpaceSearch(records, guess);
        models.add(
            new StateSpaceModel(task, records, shifts, search, search.best(states, progress)));
      }
    }
    return models.stream()
        .filter(model -> Vec.isFinite(model.errors()))
        .min(Comparator.comparingDouble(model -> model.search.score(model.predictor, records)));
  }

  private static int[] integrating(Mat rates) {
    return IntStream.range(0, rates.rows()).filter(i -> Vec.maxAbs(rates.row(i)) > 0).toArray();
  }

  /** Returns [A B; C 0] in the user's units, with a state for each integrator. */
  private Mat matrices(StatePredictor model) {
    int[] ramps = integrating(predictor.g());
    int outputs = model.c().rows();
    Mat b =
        model
            .b()
            .above(model.g().pickRows(ramps))
            .scaleCols(Vec.of(shifts.length, j -> 1 / records.signals().get(j).deviation()));
    Mat c =
        model
            .c()
            .beside(Mat.identity(outputs).pickCols(ramps))
            .scaleRows(Vec.of(outputs, i -> records.outputs().get(i).deviation()));
    return Mat.blockDiagonal(model.a(), Mat.identity(ramps.length))
        .beside(b)
        .above(c.beside(Mat.zeros(outputs, shifts.length)));
  }

  @Override
  public Plant plant() {
    return plantOf(predictor);
  }

  private Plant plantOf(StatePredictor model) {
    Mat all = matrices(model);
    int outputs = model.c().rows();
    int n = all.rows() - outputs;
    int inputs = task.inputs().size();
    int measured = shifts.length - inputs;
    Plant plant =
        Plant.discrete(all.block(0, 0, n, n).toArray(), all.block(0, n, n, inputs).toArray())
            .withOutputs(all.block(n, 0, outputs, n).toArray())
            .withDelays(Vec.of(inputs, j -> shifts[j]));
    return measured == 0
        ? plant
        : plant.withMeasured(
            task.disturbances(),
            all.block(0, n + inputs, n, measured).toArray(),
            new double[outputs][measured]);
  }

  @Override
  public List<Plant> scatter() {
    return search.scatter(predictor).stream().map(this::plantOf).toList();
  }

  @Override
  public double[] errors() {
    return search.errors(predictor, records);
  }

  @Override
  public double[][] delays() {
    return Stream.generate(() -> Vec.of(shifts.length, j -> shifts[j]))
        .limit(records.outputs().size())
        .toArray(double[][]::new);
  }

  @Override
  public double[] sizes() {
    return Vec.filled(records.outputs().size(), search.size(predictor));
  }
}
