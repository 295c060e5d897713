package org.satmpc.robust;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.satmpc.error.NoSolutionException;
import org.satmpc.filter.ErrorModel;
import org.satmpc.filter.Observed;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.text.Text;

/** The controller's linear loops around each model of a plant's set. */
public final class ModelSet {
  /** A loop is well damped if it keeps this share of sound margins: 4.5 dB and ¾ of a sample. */
  private static final double DAMPED = 0.75;

  /** Each try weighs the outputs this much less. */
  private static final double RUNG = 0.25;

  private static final int RUNGS = 12;

  /** Rounding can put an integrator this far outside the unit circle. */
  private static final double GROWING = 1 + 1e-6;

  private final ErrorModel errors;
  private final AugmentedModel model;
  private final Mat q;
  private final Mat r;
  private final Mat move;
  private final Mat answer;
  private final Map<String, AugmentedModel> truths = new LinkedHashMap<>();

  /** Takes the controller's weights, for which every output has a set-point. */
  public ModelSet(ErrorModel errors, Limits limits, Mat q, Mat r, Mat move) {
    this.errors = errors;
    this.q = q;
    this.r = r;
    this.move = move;
    model = errors.model();
    Plant plant = model.given();
    answer = TargetAnswer.of(model, q, r, new double[plant.outputs()]);
    Limits inputs = Limits.of(limits.inputMin(), limits.inputMax(), limits.violation());
    truths.put("nominal", model);
    plant
        .models()
        .forEach(
            (name, other) ->
                truths.put(
                    name,
                    new AugmentedModel(
                        other.withOutputNames(plant.outputNames()),
                        Noise.withCovariance(new double[other.states()][other.states()]),
                        inputs,
                        model.sensors().orElse(null))));
  }

  /**
   * Takes the fastest filter under which the LQR is well damped on every model. If there is none,
   * the weights are at fault, and the filter stays as it is.
   */
  public static ModelSet withDampedFilter(
      AugmentedModel model, Limits limits, Mat q, Mat r, Mat move) {
    Stream<SteadyFilter> filters =
        model.needsFilter() ? SteadyFilter.yielding(Observed.of(model)) : Stream.empty();
    return filters
        .map(filter -> new ModelSet(new ErrorModel(model, observed -> filter), limits, q, r, move))
        .filter(set -> set.isDamped(set.offLimits(1)))
        .findFirst()
        .orElseGet(() -> new ModelSet(new ErrorModel(model), limits, q, r, move));
  }

  public ErrorModel errors() {
    return errors;
  }

  /**
   * Returns the strongest K, among LQR gains for ever smaller Q, that is well damped on every
   * model. Failing that, it is the gentlest, if that is stable.
   *
   * @throws NoSolutionException if it is not
   */
  public Mat gain() {
    Mat gain = Mat.zeros(model.inputs(), model.states());
    for (double factor : factors().toArray()) {
      gain =
          model.plant().unscaleGain(regulator(factor, r.plus(move), move.times(0)).later().gain());
      if (isDamped(LinearController.onLimits(errors, gain, answer))) {
        return gain;
      }
    }
    requireStable(gain);
    return gain;
  }

  /**
   * Requires that the loop on the limits is stable with a K on every model.
   *
   * @throws NoSolutionException if it is not
   */
  public void requireStable(Mat gain) {
    Optional<String> unstable = firstUnstable(LinearController.onLimits(errors, gain, answer));
    if (unstable.isPresent()) {
      throw new NoSolutionException(
          "On the limits, the loop is unstable with the model \""
              + unstable.get()
              + "\". Leave tube.gain out, lower disturbances.unmeasured.drift, or narrow the set.");
    }
  }

  /**
   * Returns a warning if the loop away from the limits is poorly damped on some model.
   *
   * @throws NoSolutionException if it is unstable. Both name weights that work, if any were found
   */
  public Optional<String> checkWeights() {
    LinearController controller = offLimits(1);
    Optional<String> unstable = firstUnstable(controller);
    if (unstable.isPresent()) {
      throw new NoSolutionException(complaint("is unstable", unstable.get()));
    }
    return firstUndamped(controller)
        .map(name -> complaint("is poorly damped, and may cycle,", name));
  }

  /**
   * Tells whether the loop away from the limits has sound margins, and is well damped on every
   * model.
   */
  public boolean isRobust() {
    LinearController controller = offLimits(1);
    return !controller.margins().isThin() && isDamped(controller);
  }

  private String complaint(String fault, String name) {
    return "With these weights, the loop "
        + fault
        + " with the model \""
        + name
        + "\". "
        + factors()
            .filter(factor -> isDamped(offLimits(factor)))
            .mapToObj(
                factor ->
                    "With controller.Q multiplied by "
                        + Text.number(factor)
                        + ", it is well damped on every model.")
            .findFirst()
            .orElse(
                "No smaller controller.Q damps it well. Lower disturbances.unmeasured.drift, or"
                    + " narrow the set.");
  }

  private static DoubleStream factors() {
    return DoubleStream.iterate(1, factor -> RUNG * factor).limit(RUNGS);
  }

  private LinearController offLimits(double factor) {
    return LinearController.offLimits(errors, regulator(factor, r, move), answer);
  }

  private Regulator regulator(double factor, Mat input, Mat change) {
    return Regulator.of(model.plant(), model.stateWeight(q.times(factor)), input, change);
  }

  private boolean isDamped(LinearController controller) {
    return firstUndamped(controller).isEmpty();
  }

  private Optional<String> firstUndamped(LinearController controller) {
    return first(controller, loop -> !(loop.margins().soundness() >= DAMPED));
  }

  private Optional<String> firstUnstable(LinearController controller) {
    return first(controller, loop -> !(loop.radius() < GROWING));
  }

  private Optional<String> first(LinearController controller, Predicate<LinearLoop> fault) {
    return truths.entrySet().stream()
        .filter(truth -> fault.test(controller.around(truth.getValue())))
        .map(Map.Entry::getKey)
        .findFirst();
  }
}
