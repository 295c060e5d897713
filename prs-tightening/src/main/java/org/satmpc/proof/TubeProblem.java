package org.satmpc.proof;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.model.Sensors;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.InputRange;

/**
 * Everything that defines a tube but K and P.
 *
 * @param sensors null if the state is measured
 * @param headroom for each input, and then for each rate limit that can bind
 * @param steps how long the promise lasts, or {@link Promise#FOR_EVER}
 */
public record TubeProblem(
    Plant plant,
    Noise noise,
    @Nullable Sensors sensors,
    Limits limits,
    Method method,
    double[] headroom,
    int steps,
    double confidence) {
  /** One side of a state limit. */
  public record Side(StateLimit limit, boolean upper) {
    String name() {
      return limit.name() + (upper ? " max" : " min");
    }

    public double[] row() {
      return Arrays.stream(limit.row()).map(x -> upper ? x : 0 - x).toArray();
    }

    public double bound() {
      return upper ? limit.max() : 0 - limit.min();
    }
  }

  public List<Side> sides() {
    return limits.stateLimits(plant).stream()
        .flatMap(limit -> Stream.of(new Side(limit, true), new Side(limit, false)))
        .filter(side -> Double.isFinite(side.bound()))
        .toList();
  }

  /**
   * Returns the problem that the tube is about. The Markov bounds need noise of zero mean, so the
   * mean of recorded residuals moves into the offset. The closed loop is the same.
   */
  public TubeProblem centred() {
    if (method.markovBound().isEmpty()
        || noise.law() != Noise.Law.RECORDED
        || !noise.independentInTime()) {
      return this;
    }
    double[][] samples = noise.samples();
    double[] mean = Mat.of(samples).t().times(Vec.filled(samples.length, 1.0 / samples.length));
    Arrays.stream(samples).forEach(row -> Vec.addScaled(-1, mean, row));
    Vec.addScaled(1, plant.offset(), mean);
    return new TubeProblem(
        plant.withOffsets(mean, plant.outputOffset()),
        noise.recorded(samples, 1),
        sensors,
        limits,
        method,
        headroom,
        steps,
        confidence);
  }

  public boolean isGaussian() {
    return noise.law() == Noise.Law.GAUSSIAN
        && (sensors == null || sensors.noise().law() == Noise.Law.GAUSSIAN);
  }

  public AugmentedModel model() {
    return new AugmentedModel(plant, noise, limits, sensors);
  }

  /** Returns the constraints under the headroom, and an ultimate margin for each side. */
  public List<Constraint> constraints(AugmentedModel model, double[] margins, double[] cushions) {
    List<Side> sides = sides();
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, sides.size()).forEach(j -> places.put(sides.get(j).name(), j));
    return Constraint.listOf(
        model,
        limits,
        headroom,
        (limit, upper) ->
            new double[] {
              Stream.ofNullable(places.get(new Side(limit, upper).name()))
                  .mapToDouble(j -> margins[j])
                  .sum()
            },
        cushions);
  }

  /** Lists, for each state limit, the places of its one or two sides. */
  public List<int[]> facesByLimit() {
    List<Side> sides = sides();
    Map<String, List<Integer>> places = new LinkedHashMap<>();
    IntStream.range(0, sides.size())
        .forEach(
            j ->
                places
                    .computeIfAbsent(sides.get(j).limit().name(), name -> new ArrayList<>())
                    .add(j));
    return places.values().stream().map(list -> list.stream().mapToInt(j -> j).toArray()).toList();
  }

  public TubeProblem withHeadroom(double[] other) {
    return new TubeProblem(plant, noise, sensors, limits, method, other, steps, confidence);
  }

  /** Returns the most headroom that there can be: half of each range, and then each rate. */
  public double[] halfRanges() {
    double[] min = limits.inputMin();
    double[] max = limits.inputMax();
    return perGuard(limits, Vec.of(min.length, i -> max[i] / 2 - min[i] / 2), limits.inputRate());
  }

  /** Joins a value for each input with one for each rate limit, which come by input too. */
  public static double[] perGuard(Limits limits, double[] ofInputs, double[] ofRates) {
    return Vec.join(
        ofInputs, Arrays.stream(InputRange.rated(limits)).mapToDouble(i -> ofRates[i]).toArray());
  }

  /** Returns each input's rate headroom; 0 where it has no rate limit. */
  double[] rateHeadroom() {
    double[] byInput = new double[plant.inputs()];
    int[] rated = InputRange.rated(limits);
    IntStream.range(0, rated.length).forEach(i -> byInput[rated[i]] = headroom[byInput.length + i]);
    return byInput;
  }

  /** Returns the guards' room: the headroom, or no end of it for an input with no limit at all. */
  public double[] room() {
    double[] min = limits.inputMin();
    double[] max = limits.inputMax();
    return Vec.of(
        headroom.length,
        i ->
            i < min.length && Double.isInfinite(min[i]) && Double.isInfinite(max[i])
                ? Double.POSITIVE_INFINITY
                : headroom[i]);
  }

  /** Returns each side's row on X, given each limit's. */
  Mat faces(Mat limitRows) {
    List<Side> sides = sides();
    List<int[]> places = facesByLimit();
    double[][] rows = new double[sides.size()][];
    for (int i = 0; i < places.size(); i++) {
      for (int j : places.get(i)) {
        rows[j] =
            Arrays.stream(limitRows.row(i)).map(x -> sides.get(j).upper() ? x : 0 - x).toArray();
      }
    }
    return Mat.ofRows(List.of(rows), limitRows.cols());
  }

  /** A face's width is half that of its limit or, for a lone limit, the spread of its row. */
  public Promise promise(AugmentedModel model) {
    double[] widths =
        sides().stream()
            .map(Side::limit)
            .mapToDouble(
                limit ->
                    Double.isFinite(limit.max() - limit.min())
                        ? (limit.max() - limit.min()) / 2
                        : spread(model, limit))
            .toArray();
    double[] own =
        sides().stream().mapToDouble(side -> side.limit().violation().orElse(Double.NaN)).toArray();
    int others = (int) Arrays.stream(own).filter(Double::isNaN).count();
    return new Promise(
        limits.violation(),
        limits.risk() == Risk.JOINT ? Math.max(1, others) : 1,
        steps,
        widths,
        others == own.length ? new double[0] : own);
  }

  private static double spread(AugmentedModel model, StateLimit limit) {
    double spread = model.plant().spread(model.space().rowOf(limit).row());
    return spread > 0 ? spread : 1;
  }
}
