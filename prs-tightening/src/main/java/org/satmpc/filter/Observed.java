package org.satmpc.filter;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;
import org.satmpc.text.Text;

/**
 * The part of a model that is estimated, s = (x, d), in the user's units: s⁺ = As + w and a reading
 * Cs + η, apart from what is known.
 *
 * @param noise the covariance of w, with the drift
 * @param outputs the output that each sensor reads; empty if the state is measured
 * @param unit a size for each entry of s
 */
public record Observed(
    Mat a,
    Mat c,
    Mat noise,
    Mat sensorNoise,
    int[] outputs,
    double[] unit,
    List<String> names,
    int plantStates) {
  /** The deviations of a cold start, in those units. */
  public static final double WIDE_STATE = 100;

  private static final double WIDE_DISTURBANCE = 0.25;

  public static Observed of(AugmentedModel model) {
    StateSpace space = model.space();
    int n = space.plantStates();
    int q = space.unmeasured();
    Mat entry = space.e().block(0, 0, n, q);
    Mat a =
        space.a().block(0, 0, n, n).beside(entry).above(Mat.zeros(q, n).beside(Mat.identity(q)));
    int[] outputs =
        model.sensors().map(sensors -> sensors.outputs(model.given())).orElse(new int[0]);
    Mat seen =
        space
            .c()
            .block(0, 0, space.c().rows(), n)
            .beside(space.f().block(0, 0, space.f().rows(), q));
    Mat c = outputs.length > 0 ? seen.pickRows(outputs) : Mat.identity(n).beside(Mat.zeros(n, q));
    // A disturbance's unit moves the state, or the outputs, by one of theirs.
    double[] stateUnit = Arrays.copyOf(model.stateUnit(), n);
    double[] effect =
        entry
            .scaleRows(Vec.reciprocal(stateUnit))
            .above(model.outputView().perLoad().block(0, 0, seen.rows(), q))
            .t()
            .rowNorms();
    return new Observed(
        a,
        c,
        Mat.blockDiagonal(model.noise().block(0, 0, n, n), model.drift()),
        model
            .sensors()
            .map(sensors -> Mat.of(sensors.noise().covariance()))
            .orElse(Mat.zeros(n, n)),
        outputs,
        Vec.join(stateUnit, Vec.of(q, i -> effect[i] > 0 ? 1 / effect[i] : 1)),
        Stream.concat(
                model.given().stateNames().stream(),
                model.given().unmeasured().stream().flatMap(d -> d.names().stream()))
            .toList(),
        n);
  }

  public int size() {
    return a.rows();
  }

  public int sensors() {
    return c.rows();
  }

  /** Returns a size for each sensor's reading. */
  public double[] readingUnit() {
    return Arrays.stream(c.scaleCols(unit).rowNorms()).map(norm -> norm > 0 ? norm : 1).toArray();
  }

  /** Returns a factor of the covariance with which a filter starts when it knows nothing. */
  public Mat wideRoot() {
    return Mat.diagonal(
        Vec.of(size(), i -> unit[i] * (i < plantStates ? WIDE_STATE : WIDE_DISTURBANCE)));
  }

  Mat scaledA() {
    return a.scaleRows(Vec.reciprocal(unit)).scaleCols(unit);
  }

  Mat scaledC() {
    return c.scaleCols(unit).scaleRows(Vec.reciprocal(readingUnit()));
  }

  /**
   * Requires that the sensors see every mode that does not decay.
   *
   * @throws NoSolutionException naming the disturbance or the state that is most involved in one
   */
  public void requireDetectable() {
    Mat scaled = scaledA();
    // Several integrators can hide from the Krylov test behind rounding, so those are tested by
    // rank.
    Mat constant = scaled.plusIdentity(-1).above(scaledC());
    Svd svd =
        Svd.of(
            constant.scaleRows(
                Arrays.stream(constant.rowNorms()).map(norm -> norm > 0 ? 1 / norm : 0).toArray()));
    Mat hidden = svd.nullSpace(svd.rank(1e-11)).t();
    hidden = hidden.rows() > 0 ? hidden : Stability.unreachable(scaled.t(), scaledC().t());
    Mat dynamics = hidden.times(scaled.t()).times(hidden.t());
    if (hidden.rows() == 0 || Stability.isStable(dynamics)) {
      return;
    }
    Stability.Dominant mode = Stability.dominant(dynamics);
    double[] share = mode.power().times(hidden).t().rowNorms();
    boolean disturbance =
        Vec.maxAbs(Arrays.copyOfRange(share, plantStates, size())) > 1e-6 * Vec.maxAbs(share);
    String name =
        names.get(
            IntStream.range(disturbance ? plantStates : 0, size())
                .boxed()
                .max(Comparator.comparingDouble(i -> share[i]))
                .orElseThrow());
    throw new NoSolutionException(
        disturbance
            ? "The model is not detectable: the measurements cannot tell "
                + name
                + " from the state and the other disturbances.\n"
                + "Use no more disturbances than sensors. One at an output needs a sensor there,"
                + " and cannot be told from an integrator: put it at an input."
            : "The model is not detectable: a mode of magnitude "
                + Text.number(mode.radius())
                + ", mostly in "
                + name
                + ", does not decay and no sensor sees it.\n"
                + "Check plant.C and sensors.outputs, or add a sensor for it.");
  }

  /** Returns this model with other covariances for the plant and the sensors. */
  public Observed withNoises(Mat ofPlant, Mat ofSensors) {
    return new Observed(a, c, ofPlant, ofSensors, outputs, unit, names, plantStates);
  }
}
