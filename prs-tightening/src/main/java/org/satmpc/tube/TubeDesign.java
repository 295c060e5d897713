package org.satmpc.tube;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Promise;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.model.Sensors;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.InputRange;
import org.satmpc.plant.Names;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.plant.StateSpace;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What to compute a tube from. It is immutable: each setter returns a changed copy.
 *
 * <pre>{@code
 * Tube tube = TubeDesign.of(plant, Noise.withCovariance(w), limits).compute();
 * }</pre>
 *
 * Setters throw {@link InvalidProblemException} for a wrong size or a value out of range.
 */
public final class TubeDesign {
  private static final Logger LOG = LoggerFactory.getLogger(TubeDesign.class);

  private final Plant plant;
  private final Noise noise;
  private @Nullable Sensors sensors;
  private Limits limits;
  private TubeMethod method = TubeMethod.MARKOV;

  /** NaN where they are to be chosen. */
  private double[] headroom;

  private double[] rateHeadroom;
  private List<double[]> setpoints = List.of();
  private int steps = Promise.FOR_EVER;
  private double confidence = 0.999;
  private Feedback feedback;
  private Progress progress = Progress.NONE;

  private TubeDesign(Plant plant, Noise noise, Limits limits) {
    this.plant = plant;
    this.noise = noise;
    this.limits = limits;
    headroom = Vec.filled(plant.inputs(), Double.NaN);
    rateHeadroom = headroom;

    feedback =
        new Feedback(
            null,
            null,
            false,
            false,
            Mat.identity(plant.outputs()),
            Mat.identity(plant.inputs()),
            Mat.zeros(plant.inputs(), plant.inputs()));
  }

  /**
   * Starts a design: the default Markov method, with K, P, the headroom and the steps left to be
   * chosen.
   */
  public static TubeDesign of(Plant plant, Noise noise, Limits limits) {
    Checks.size("noise.covariance", Mat.of(noise.covariance()), plant.states(), plant.states());
    Set<String> names = new HashSet<>();
    for (StateLimit limit : limits.stateLimits(plant)) {
      Checks.require(
          names.add(limit.name()),
          (limit.output().isPresent() ? "limits.output" : "limits.linear")
              + " uses the name "
              + limit.name()
              + ", which another limit has. "
              + (limit.output().isPresent()
                  ? "Give that limit once, or rename the output."
                  : "Rename it."));
    }
    // Lines that are too long are refused at once.
    var unused = StateSpace.of(plant, limits);
    return new TubeDesign(plant, noise, limits);
  }

  private TubeDesign with(Consumer<TubeDesign> change) {
    TubeDesign copy = new TubeDesign(plant, noise, limits);
    copy.sensors = sensors;
    copy.method = method;
    copy.headroom = headroom;
    copy.rateHeadroom = rateHeadroom;
    copy.setpoints = setpoints;
    copy.steps = steps;
    copy.confidence = confidence;
    copy.feedback = feedback;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }

  /** Has the controller see sensors in place of the state, through a Kalman filter. */
  public TubeDesign sensors(Sensors sensors) {
    var unused = sensors.outputs(plant);
    return with(copy -> copy.sensors = sensors);
  }

  /** Chooses the method. */
  public TubeDesign method(TubeMethod method) {
    return with(copy -> copy.method = method);
  }

  /** Leaves each input this much to the feedback on each side: from 0 to half its range. */
  public TubeDesign headroom(double... headroom) {
    Checks.length("tube.headroom", headroom.length, plant.inputs(), "input");
    double[] half = Arrays.copyOf(problem().halfRanges(), plant.inputs());
    for (int i = 0; i < half.length; i++) {
      Checks.require(
          headroom[i] >= 0 && Double.isFinite(headroom[i]) && headroom[i] <= half[i] * (1 + 1e-12),
          "tube.headroom of "
              + plant.inputNames().get(i)
              + " is "
              + Text.number(headroom[i])
              + ", but must be from 0 to half its range, "
              + Text.number(half[i])
              + ".");
    }
    return with(copy -> copy.headroom = Vec.of(half.length, i -> Math.min(headroom[i], half[i])));
  }

  /**
   * Leaves this much of each rate limit to the feedback. An entry for an input that has none is
   * ignored.
   */
  public TubeDesign rateHeadroom(double... headroom) {
    Checks.length("tube.rateHeadroom", headroom.length, plant.inputs(), "input");
    double[] rate = limits.inputRate();
    for (int i : InputRange.rated(limits)) {
      Checks.require(
          headroom[i] >= 0 && headroom[i] <= rate[i],
          "tube.rateHeadroom of "
              + plant.inputNames().get(i)
              + " is "
              + Text.number(headroom[i])
              + ", but must be from 0 to its rate limit, "
              + Text.number(rate[i])
              + ".");
    }
    return with(copy -> copy.rateHeadroom = headroom.clone());
  }

  /**
   * Names the set-points that a controller will be given, with NaN for free entries. A headroom
   * that is chosen then blocks none near a state limit that less of it would reach.
   */
  public TubeDesign setpoints(double[]... setpoints) {
    for (double[] setpoint : setpoints) {
      Checks.length(
          "controller.setpoint", setpoint.length, plant.outputs(), Names.outputNoun(plant));
    }
    return with(copy -> copy.setpoints = List.of(Vec.copy(setpoints)));
  }

  /**
   * Sets how many steps the promise lasts. By default that is for ever, unless that cannot be
   * proven or takes several times the margin; see {@link Tube#stepsReason}.
   */
  public TubeDesign steps(int steps) {
    return with(copy -> copy.steps = Checks.range("tube.steps", steps, 1, Sizes.TUBE_STEPS));
  }

  /** Sets the chance that a sampled tube is valid; 0.999 by default. */
  public TubeDesign confidence(double confidence) {
    Checks.require(
        confidence > 0 && confidence < 1,
        "tube.confidence is " + Text.number(confidence) + ", but must be between 0 and 1.");
    return with(copy -> copy.confidence = confidence);
  }

  /** Fixes K, for u = v + Ke. It may leave out the past inputs of {@link Tube#gain}. */
  public TubeDesign gain(double[][] gain) {
    Mat given = Checks.matrix("tube.gain", gain);
    int size = StateSpace.of(plant, limits).size();
    Checks.size("tube.gain", given, plant.inputs(), given.cols() == size ? size : plant.states());
    Mat checked = given.beside(Mat.zeros(given.rows(), size - given.cols()));
    return with(copy -> copy.feedback = feedback.withGain(checked, false));
  }

  /** Fixes K, from an EJML matrix. */
  public TubeDesign gain(DMatrix gain) {
    return gain(Mat.of(gain).toArray());
  }

  /** Fixes K as the LQR gain for the {@link #lqrWeights}. */
  public TubeDesign lqrGain() {
    return with(copy -> copy.feedback = feedback.withGain(null, true));
  }

  /**
   * Sets the weights on y, u and Δu that define the LQR gain; I, I and 0 by default. That gain is
   * also the one used when there are no state limits.
   */
  public TubeDesign lqrWeights(double[][] q, double[][] r, double[][] move) {
    Mat state = Checks.weight("controller.Q", q, plant.outputs());
    Mat input = Checks.weight("controller.R", r, plant.inputs());
    Mat change = Checks.weight("controller.move", move, plant.inputs());
    return with(copy -> copy.feedback = feedback.withWeights(state, input, change));
  }

  /** Fixes P, which must be positive definite. */
  public TubeDesign shape(double[][] shape) {
    Mat checked = Checks.definite("tube.shape", shape);
    StateSpace space = StateSpace.of(plant, limits);
    Checks.size(
        "tube.shape",
        checked,
        space.size() + space.unmeasured(),
        space.size() + space.unmeasured());
    return with(copy -> copy.feedback = feedback.withShape(checked, false));
  }

  /** Fixes P, from an EJML matrix. */
  public TubeDesign shape(DMatrix shape) {
    return shape(Mat.of(shape).toArray());
  }

  /** Chooses P to minimise λ, as the paper does, in place of the margins. */
  public TubeDesign minLambdaShape() {
    return with(copy -> copy.feedback = feedback.withShape(null, true));
  }

  /** Reports long work to a listener. */
  public TubeDesign progress(Progress progress) {
    return with(copy -> copy.progress = progress);
  }

  /**
   * Computes the tube, and logs one warning if it is unproven.
   *
   * @throws NoSolutionException if the plant is not stabilisable, or not detectable
   * @throws NoSolutionException if the tube does not fit; the message says what would
   */
  public Tube compute() {
    AugmentedModel model = problem().model();
    requireSuitedMethod(model);
    ScaledPlant scaled = model.plant();
    scaled.requireStabilisable(model.stateNames());
    if (model.needsFilter()) {
      Observed.of(model).requireDetectable();
    }
    // A promise of a few steps would hide a gain of the wrong sign.
    if (steps == Promise.FOR_EVER
        && feedback.leavesUnstable(scaled)
        && !problem().sides().isEmpty()) {
      throw new NoSolutionException(feedback.hint(scaled).strip());
    }
    Tube tube = computeUnchecked();
    if (!Fit.fits(tube)) {
      throw Advice.forMisfit(this, tube);
    }
    Assumptions.warning(tube).ifPresent(LOG::warn);
    Assumptions.offset(tube).ifPresent(LOG::warn);
    return tube;
  }

  void requireSuitedMethod(AugmentedModel model) {
    Checks.require(
        model.isPlain()
            || (method != TubeMethod.MARKOV_OPEN_LOOP && method != TubeMethod.MARKOV_EFFECTIVE),
        "tube.method: "
            + Text.word(method)
            + " is for the paper's setting: a measured state, with no disturbances and no memory of"
            + " past inputs. Use markov, gaussian or sampled.");
  }

  /**
   * Requires that a stored tube was made for this design: the same plant, noise, limits and method,
   * and the same steps, headroom, K and P where this design fixes them. Steps that were given to
   * the tube must be given here too.
   *
   * @throws InvalidProblemException naming what differs
   */
  public void requireMatch(Tube tube) {
    Match.require(this, tube);
  }

  /**
   * Takes a stored tube in place of {@link #compute}. It keeps its margins, and this design decides
   * whether its headroom {@linkplain Tube#headroomGiven counts as given}.
   *
   * @throws InvalidProblemException unless the tube {@linkplain #requireMatch matches}
   */
  public Tube adopt(Tube tube) {
    requireMatch(tube);
    return tube.with(
        given().withStepsReason(steps == Promise.FOR_EVER ? tube.given().stepsReason() : null));
  }

  private Given given() {
    return new Given(Vec.anyFinite(headroom), Vec.anyFinite(rateHeadroom), null);
  }

  /** Computes the tube of a design that can have one, whether it fits or not. */
  Tube computeUnchecked() {
    return steps == Promise.FOR_EVER ? StepsChoice.tube(this) : solve();
  }

  /** Does the same, but takes steps that were left out to mean for ever. */
  Tube solve() {
    return TubeSolver.solve(problem(), given(), givenHeadroom(), feedback, setpoints, progress);
  }

  TubeProblem problem() {
    return new TubeProblem(
        plant,
        noise,
        sensors,
        limits,
        method,
        Arrays.stream(givenHeadroom()).map(room -> Double.isNaN(room) ? 0 : room).toArray(),
        steps,
        confidence);
  }

  Feedback feedback() {
    return feedback;
  }

  TubeDesign withLimits(Limits other) {
    return with(copy -> copy.limits = other);
  }

  TubeDesign withFreeFeedback() {
    return with(copy -> copy.feedback = feedback.withGain(null, false).withShape(null, false));
  }

  /** Returns that of each input and then of each rate limit, with NaN where it is to be chosen. */
  double[] givenHeadroom() {
    return TubeProblem.perGuard(limits, headroom, rateHeadroom);
  }

  boolean hasHeadroom() {
    return Vec.anyFinite(givenHeadroom());
  }

  TubeDesign withFreeHeadroom() {
    return with(
        copy -> {
          copy.headroom = Vec.filled(plant.inputs(), Double.NaN);
          copy.rateHeadroom = copy.headroom;
        });
  }
}
