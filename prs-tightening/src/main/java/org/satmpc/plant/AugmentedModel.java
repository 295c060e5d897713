package org.satmpc.plant;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/**
 * All that a tube or a controller knows about a plant. Its state is the p of a {@link StateSpace}:
 * the plant's own state and its lines of past inputs. The loads are the third block.
 */
public final class AugmentedModel {
  private final Plant given;
  private final StateSpace space;
  private final ScaledPlant plant;
  private final Mat noise;
  private final int[] rated;
  private final List<LimitRow> limits;
  private final @Nullable Sensors sensors;

  /**
   * Some quantities as functions of the scaled state: (value − constant)/unit = rows·z +
   * perLoad·loads.
   *
   * @param rest the values at the operating point
   */
  public record View(Mat rows, Mat perLoad, double[] constant, double[] unit, double[] rest) {}

  /** Builds the model of a plant whose sizes have been checked against the rest. */
  public AugmentedModel(Plant given, Noise stateNoise, Limits bounds, @Nullable Sensors sensors) {
    this.given = given;
    this.sensors = sensors;
    space = StateSpace.of(given, bounds);
    rated = InputRange.rated(bounds);
    limits = bounds.stateLimits(given).stream().map(space::rowOf).toList();
    noise = Mat.zeros(space.size(), space.size());
    noise.setBlock(0, 0, Mat.of(stateNoise.covariance()));
    Mat entry = space.e().block(0, 0, space.size(), space.unmeasured());
    plant =
        ScaledPlant.of(
            space.a(),
            space.b(),
            noise.plus(entry.times(drift()).times(entry.t())),
            bounds,
            limits);
  }

  /** Returns the plant as the user gave it. */
  public Plant given() {
    return given;
  }

  public StateSpace space() {
    return space;
  }

  /** Returns A and B in scaled units. */
  public ScaledPlant plant() {
    return plant;
  }

  /** Returns the covariance of the noise on p, in the user's units. */
  public Mat noise() {
    return noise;
  }

  /** Returns the covariance of the unmeasured disturbances' drift. */
  public Mat drift() {
    return given.unmeasured().map(d -> Mat.of(d.drift())).orElse(Mat.zeros(0, 0));
  }

  public List<LimitRow> limits() {
    return limits;
  }

  /** Lists the inputs that have a rate limit. */
  public int[] rated() {
    return rated;
  }

  /** Returns the rows that pick the last values of those inputs from p. */
  public Mat lastInputs() {
    return Mat.identity(states())
        .pickRows(Arrays.stream(rated).map(i -> space.lineStart()[i]).toArray());
  }

  /** Returns the sensors; empty if the state is measured. */
  public Optional<Sensors> sensors() {
    return Optional.ofNullable(sensors);
  }

  /** Tells whether anything has to be estimated. */
  public boolean needsFilter() {
    return sensors != null || space.unmeasured() > 0;
  }

  /** Tells whether the state is the plant's own and is measured, which is the paper's setting. */
  public boolean isPlain() {
    return !needsFilter() && space.size() == space.plantStates();
  }

  /** Returns the length of p. */
  public int states() {
    return plant.states();
  }

  public int inputs() {
    return plant.inputs();
  }

  public int loads() {
    return space.loads();
  }

  public double[] stateUnit() {
    return plant.stateUnit();
  }

  public double[] inputUnit() {
    return plant.inputUnit();
  }

  /** Names the entries of p. */
  public List<String> stateNames() {
    return IntStream.range(0, states())
        .mapToObj(i -> i < given.states() ? given.stateNames().get(i) : "a past value")
        .toList();
  }

  /** Returns p at the operating point. */
  public double[] operatingState() {
    double[] p = Arrays.copyOf(given.operatingState(), states());
    space.hold(given.operatingInput(), p);
    return p;
  }

  /** Returns the weight on p of one on the outputs. */
  public Mat stateWeight(Mat outputWeight) {
    return space.c().around(outputWeight);
  }

  public View outputView() {
    return view(space.c(), space.f(), space.outputOffset());
  }

  public View stateView() {
    return view(Mat.identity(states()), Mat.zeros(states(), loads()), new double[states()]);
  }

  private View view(Mat rows, Mat perLoad, double[] constant) {
    Mat scaled = rows.scaleCols(stateUnit());
    double[] unit = Arrays.stream(scaled.rowNorms()).map(norm -> norm > 0 ? norm : 1).toArray();
    double[] inverse = Vec.reciprocal(unit);
    double[] rest = rows.times(operatingState());
    Vec.addScaled(1, constant, rest);
    return new View(scaled.scaleRows(inverse), perLoad.scaleRows(inverse), constant, unit, rest);
  }

  /** Returns how the loads move the scaled state in a step. */
  public Mat scaledLoads() {
    return space.e().scaleRows(Vec.reciprocal(stateUnit()));
  }
}
