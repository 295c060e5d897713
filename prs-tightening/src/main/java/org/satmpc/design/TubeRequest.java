package org.satmpc.design;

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
import org.satmpc.error.NoSolutionException;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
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
import org.satmpc.proof.Assumptions;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Fit;
import org.satmpc.proof.Given;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.TubeProblem;
import org.satmpc.robust.ModelSet;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a tube is to be computed from, checked. The exported class documents its setters. */
public final class TubeRequest {
  private static final Logger LOG = LoggerFactory.getLogger(TubeRequest.class);

  private final Plant plant;
  private final Noise noise;
  private @Nullable Sensors sensors;
  private Limits limits;
  private Method method = Method.MARKOV;

  /** NaN where they are to be chosen. */
  private double[] headroom;

  private double[] rateHeadroom;
  private List<double[]> setpoints = List.of();
  private int steps = Promise.FOR_EVER;
  private double confidence = 0.999;
  private Feedback feedback;
  private Progress progress = Progress.NONE;

  private TubeRequest(Plant plant, Noise noise, Limits limits) {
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

  public static TubeRequest of(Plant plant, Noise noise, Limits limits) {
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
    return new TubeRequest(plant, noise, limits);
  }

  private TubeRequest with(Consumer<TubeRequest> change) {
    TubeRequest copy = new TubeRequest(plant, noise, limits);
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

  public TubeRequest sensors(Sensors sensors) {
    var unused = sensors.outputs(plant);
    return with(copy -> copy.sensors = sensors);
  }

  public TubeRequest method(Method method) {
    return with(copy -> copy.method = method);
  }

  public TubeRequest headroom(double... headroom) {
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

  public TubeRequest rateHeadroom(double... headroom) {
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

  public TubeRequest setpoints(double[]... setpoints) {
    for (double[] setpoint : setpoints) {
      Checks.length(
          "controller.setpoint", setpoint.length, plant.outputs(), Names.outputNoun(plant));
    }
    return with(copy -> copy.setpoints = List.of(Vec.copy(setpoints)));
  }

  public TubeRequest steps(int steps) {
    return with(copy -> copy.steps = Checks.range("tube.steps", steps, 1, Sizes.TUBE_STEPS));
  }

  public TubeRequest confidence(double confidence) {
    Checks.require(
        confidence > 0 && confidence < 1,
        "tube.confidence is " + Text.number(confidence) + ", but must be between 0 and 1.");
    return with(copy -> copy.confidence = confidence);
  }

  public TubeRequest gain(double[][] gain) {
    Mat given = Checks.matrix("tube.gain", gain);
    int size = StateSpace.of(plant, limits).size();
    Checks.size("tube.gain", given, plant.inputs(), given.cols() == size ? size : plant.states());
    Mat checked = given.beside(Mat.zeros(given.rows(), size - given.cols()));
    return with(copy -> copy.feedback = feedback.withGain(checked, false));
  }

  public TubeRequest gain(DMatrix gain) {
    return gain(Mat.of(gain).toArray());
  }

  public TubeRequest lqrGain() {
    return with(copy -> copy.feedback = feedback.withGain(null, true));
  }

  public TubeRequest lqrWeights(double[][] q, double[][] r, double[][] move) {
    Mat state = Checks.weight("controller.Q", q, plant.outputs());
    Mat input = Checks.weight("controller.R", r, plant.inputs());
    Mat change = Checks.weight("controller.move", move, plant.inputs());
    return with(copy -> copy.feedback = feedback.withWeights(state, input, change));
  }

  public TubeRequest shape(double[][] shape) {
    Mat checked = Checks.definite("tube.shape", shape);
    StateSpace space = StateSpace.of(plant, limits);
    Checks.size(
        "tube.shape",
        checked,
        space.size() + space.unmeasured(),
        space.size() + space.unmeasured());
    return with(copy -> copy.feedback = feedback.withShape(checked, false));
  }

  public TubeRequest shape(DMatrix shape) {
    return shape(Mat.of(shape).toArray());
  }

  public TubeRequest minLambdaShape() {
    return with(copy -> copy.feedback = feedback.withShape(null, true));
  }

  public TubeRequest progress(Progress progress) {
    return with(copy -> copy.progress = progress);
  }

  public ProvenTube compute() {
    AugmentedModel model = problem().model();
    requireSuitedMethod(model);
    requireSuitedModels(model);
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
    ProvenTube tube = computeUnchecked();
    if (!Fit.fits(tube)) {
      throw Advice.forMisfit(this, tube);
    }
    Assumptions.warning(tube).ifPresent(LOG::warn);
    Assumptions.offset(tube).ifPresent(LOG::warn);
    return tube;
  }

  /** Requires that each further model can run beside the plant. */
  private void requireSuitedModels(AugmentedModel model) {
    boolean needsStates =
        sensors == null || model.limits().stream().anyMatch(row -> row.limit().output().isEmpty());
    plant
        .models()
        .forEach(
            (name, other) -> {
              Checks.require(
                  !needsStates || other.states() == plant.states(),
                  "The model "
                      + name
                      + " must have the plant's states, since those are measured or limited.");
              Checks.require(
                  !Stability.grows(Mat.of(other.a()))
                      || (Arrays.deepEquals(other.a(), plant.a())
                          && Arrays.deepEquals(other.c(), plant.c())),
                  "The model "
                      + name
                      + " is unstable, so it may differ from the plant only in its inputs' gains"
                      + " and dead times.");
              Checks.require(
                  noise.law() != Noise.Law.RECORDED || method == Method.SAMPLED,
                  "With a set of models, noise.samples needs tube.method: sampled.");
            });
  }

  public void requireSuitedMethod(AugmentedModel model) {
    Checks.require(
        model.isPlain() || (method != Method.MARKOV_OPEN_LOOP && method != Method.MARKOV_EFFECTIVE),
        "tube.method: "
            + Text.word(method)
            + " is for the paper's setting: a measured state, with no disturbances and no memory of"
            + " past inputs. Use markov, gaussian or sampled.");
  }

  public void requireMatch(ProvenTube tube) {
    Match.require(this, tube);
  }

  public ProvenTube adopt(ProvenTube tube) {
    requireMatch(tube);
    return tube.with(
        given().withStepsReason(steps == Promise.FOR_EVER ? tube.given().stepsReason() : null));
  }

  private Given given() {
    return new Given(Vec.anyFinite(headroom), Vec.anyFinite(rateHeadroom), null);
  }

  /** Computes the tube of a design that can have one, whether it fits or not. */
  public ProvenTube computeUnchecked() {
    return steps == Promise.FOR_EVER ? StepsChoice.tube(this) : solve();
  }

  /** Does the same, but takes steps that were left out to mean for ever. */
  ProvenTube solve() {
    TubeProblem problem = problem();
    if (plant.models().isEmpty()) {
      return TubeSolver.solve(
          problem,
          new ClosedLoop(problem),
          given(),
          givenHeadroom(),
          feedback,
          setpoints,
          progress);
    }
    // With a set of models, the filter and K are chosen for their damping on all of them.
    ModelSet set =
        ModelSet.withDampedFilter(
            problem.model(), limits, feedback.q(), feedback.r(), feedback.move());
    Feedback damped =
        feedback.gain() != null || feedback.lqr() ? feedback : feedback.withGain(set.gain(), false);
    return TubeSolver.solve(
        problem,
        new ClosedLoop(problem, set.errors()),
        given(),
        givenHeadroom(),
        damped,
        setpoints,
        progress);
  }

  public TubeProblem problem() {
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

  public Feedback feedback() {
    return feedback;
  }

  TubeRequest withLimits(Limits other) {
    return with(copy -> copy.limits = other);
  }

  TubeRequest withFreeFeedback() {
    return with(copy -> copy.feedback = feedback.withGain(null, false).withShape(null, false));
  }

  /** Returns that of each input and then of each rate limit, with NaN where it is to be chosen. */
  double[] givenHeadroom() {
    return TubeProblem.perGuard(limits, headroom, rateHeadroom);
  }

  boolean hasHeadroom() {
    return Vec.anyFinite(givenHeadroom());
  }

  TubeRequest withFreeHeadroom() {
    return with(
        copy -> {
          copy.headroom = Vec.filled(plant.inputs(), Double.NaN);
          copy.rateHeadroom = copy.headroom;
        });
  }
}
