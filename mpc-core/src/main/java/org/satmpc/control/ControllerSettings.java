package org.satmpc.control;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.plant.Names;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.text.Text;

/**
 * A controller's tuning. It is immutable: each {@code with} method returns a changed copy, or
 * throws {@link org.satmpc.error.InvalidProblemException} for a wrong size or a value out of range.
 */
public final class ControllerSettings {
  private int horizon = 20;
  private Mat q;
  private Mat r;
  private Mat move;
  private double[] setpoint;
  private double[] inputSetpoint;
  private double[] price;
  private double[] zoneMin;
  private double[] zoneMax;
  private boolean adaptsMargins;
  private String noun = "state";
  private @Nullable QpSolverProvider solver;
  private OptionalInt iterationBudget = OptionalInt.empty();
  private Optional<Duration> timeBudget = Optional.empty();

  private ControllerSettings(Mat q, Mat r, Mat move, double[] setpoint) {
    this.q = q;
    this.r = r;
    this.move = move;
    this.setpoint = setpoint;
    inputSetpoint = new double[r.rows()];
    price = inputSetpoint;
    zoneMin = Vec.filled(setpoint.length, Double.NEGATIVE_INFINITY);
    zoneMax = Vec.filled(setpoint.length, Double.POSITIVE_INFINITY);
  }

  /**
   * Returns horizon 20, Q = I, R = I, no move weight, set-points at the operating point, active-set
   * and no budget.
   *
   * @param plant the model to be controlled, which gives the sizes and the operating point
   */
  public static ControllerSettings defaults(Plant plant) {
    int m = plant.inputs();
    double[] outputs = plant.outputOffset();
    Vec.multiplyAdd(plant.c(), plant.operatingState(), outputs);
    Vec.multiplyAdd(plant.d(), plant.operatingInput(), outputs);
    ControllerSettings settings =
        new ControllerSettings(
            Mat.identity(plant.outputs()), Mat.identity(m), Mat.zeros(m, m), outputs);
    settings.inputSetpoint = plant.operatingInput();
    settings.noun = Names.outputNoun(plant);
    return settings;
  }

  private ControllerSettings with(Consumer<ControllerSettings> change) {
    ControllerSettings copy = new ControllerSettings(q, r, move, setpoint);
    copy.horizon = horizon;
    copy.noun = noun;
    copy.adaptsMargins = adaptsMargins;
    copy.inputSetpoint = inputSetpoint;
    copy.price = price;
    copy.zoneMin = zoneMin;
    copy.zoneMax = zoneMax;
    copy.solver = solver;
    copy.iterationBudget = iterationBudget;
    copy.timeBudget = timeBudget;
    change.accept(copy);
    return copy;
  }

  /**
   * Sets the number of planned steps.
   *
   * @param horizon in steps, from 1 to 1000; 20 by default
   */
  public ControllerSettings withHorizon(int horizon) {
    return with(
        copy -> copy.horizon = Checks.range("controller.horizon", horizon, 1, Sizes.HORIZON));
  }

  /**
   * Sets the positive semidefinite weight on the outputs, which without a C are the states.
   *
   * @param q outputs × outputs, as a cost per step and output unit squared; I by default
   */
  public ControllerSettings withQ(double[][] q) {
    return with(copy -> copy.q = Checks.weight("controller.Q", q, setpoint.length));
  }

  /**
   * Sets the positive semidefinite weight on the input.
   *
   * @param r inputs × inputs, as a cost per step and input unit squared; I by default
   */
  public ControllerSettings withR(double[][] r) {
    return with(copy -> copy.r = Checks.weight("controller.R", r, copy.r.rows()));
  }

  /**
   * Sets the positive semidefinite weight on the change of input.
   *
   * @param move inputs × inputs, as a cost per input unit squared of change in one step; 0 by
   *     default
   */
  public ControllerSettings withMove(double[][] move) {
    return with(copy -> copy.move = Checks.weight("controller.move", move, r.rows()));
  }

  /**
   * Sets the first set-point. NaN marks a free entry.
   *
   * @param setpoint a value for each output, in its units, not a deviation from the operating point
   */
  public ControllerSettings withSetpoint(double[] setpoint) {
    Checks.length("controller.setpoint", setpoint.length, q.rows(), noun);
    return with(copy -> copy.setpoint = setpoint.clone());
  }

  /**
   * Sets where the inputs should rest when the set-point leaves a choice: the target is the nearest
   * in R. It is the operating point by default, and NaN marks an input with no preference.
   *
   * @param inputs a value for each input, in its units, not a deviation from the operating point
   */
  public ControllerSettings withInputSetpoint(double[] inputs) {
    Checks.length("controller.inputSetpoint", inputs.length, r.rows(), "input");
    Checks.require(
        Arrays.stream(inputs).noneMatch(Double::isInfinite),
        "controller.inputSetpoint must be finite, with null for a free entry.");
    return with(copy -> copy.inputSetpoint = inputs.clone());
  }

  /**
   * Sets the first prices, which add to the quadratic cost. With one, all weights may be 0.
   *
   * @param price for each input, the cost of one unit for one step; 0 by default
   */
  public ControllerSettings withPrice(double[] price) {
    Checks.length("controller.price", price.length, r.rows(), "input");
    return with(copy -> copy.price = Checks.finite("controller.price", price));
  }

  /** Returns a copy of the first prices. */
  public double[] price() {
    return price.clone();
  }

  /**
   * Gives outputs a zone in place of their set-point: no cost inside, and their entry of Q on the
   * distance outside. It carries no promise. An output with two infinite sides has none.
   *
   * @param min for each output, in its units; −∞ for no lower side
   * @param max likewise; +∞ for no upper side
   */
  public ControllerSettings withZone(double[] min, double[] max) {
    Checks.length("controller.zone.min", min.length, q.rows(), noun);
    Checks.length("controller.zone.max", max.length, q.rows(), noun);
    for (int i = 0; i < min.length; i++) {
      Checks.require(
          min[i] <= max[i]
              && min[i] < Double.POSITIVE_INFINITY
              && max[i] > Double.NEGATIVE_INFINITY,
          "controller.zone, entry "
              + (i + 1)
              + ", has min "
              + Text.number(min[i])
              + " and max "
              + Text.number(max[i])
              + ", but min must not be above max.");
    }
    return with(
        copy -> {
          copy.zoneMin = min.clone();
          copy.zoneMax = max.clone();
        });
  }

  /** Returns a copy of the first zones' lower sides. */
  public double[] zoneMin() {
    return zoneMin.clone();
  }

  /** Returns a copy of their upper sides. */
  public double[] zoneMax() {
    return zoneMax.clone();
  }

  /**
   * Sets whether the margins grow when readings leave them too often, as {@code tube.adapt} does.
   *
   * @param adapts true to let them grow; false by default
   */
  public ControllerSettings withAdaptiveMargins(boolean adapts) {
    return with(copy -> copy.adaptsMargins = adapts);
  }

  /** Tells whether the margins adapt. */
  public boolean adaptsMargins() {
    return adaptsMargins;
  }

  /**
   * Sets the QP back end.
   *
   * @param solver as from {@link QpSolverProvider#named}; active-set by default
   */
  public ControllerSettings withSolver(QpSolverProvider solver) {
    return with(copy -> copy.solver = solver);
  }

  /**
   * Limits the solver's iterations in one step.
   *
   * @param iterations a count, 0 or more; unlimited by default
   */
  public ControllerSettings withIterationBudget(int iterations) {
    return with(
        copy ->
            copy.iterationBudget =
                OptionalInt.of(
                    Checks.range("controller.maxIterations", iterations, 0, Integer.MAX_VALUE)));
  }

  /**
   * Limits the time in one step after which the solver is told to give up.
   *
   * @param time wall-clock time, above 0 and under a day; unlimited by default
   */
  public ControllerSettings withTimeBudget(Duration time) {
    Checks.require(
        time.compareTo(Duration.ZERO) > 0 && time.toDays() < 1,
        "controller.maxMicros must be positive, and under a day.");
    return with(copy -> copy.timeBudget = Optional.of(time));
  }

  /** Returns the number of planned steps. */
  public int horizon() {
    return horizon;
  }

  /** Returns a copy of Q. */
  public double[][] q() {
    return q.toArray();
  }

  /** Returns a copy of R. */
  public double[][] r() {
    return r.toArray();
  }

  /** Returns a copy of the move weight. */
  public double[][] move() {
    return move.toArray();
  }

  /** Returns a copy of the first set-point. */
  public double[] setpoint() {
    return setpoint.clone();
  }

  /** Returns a copy of the inputs' set-point. */
  public double[] inputSetpoint() {
    return inputSetpoint.clone();
  }

  /** Returns the QP back end. */
  public QpSolverProvider solver() {
    return solver != null ? solver : QpSolverProvider.named("active-set");
  }

  /** Returns the most solver iterations in one step, if limited. */
  public OptionalInt iterationBudget() {
    return iterationBudget;
  }

  /** Returns the most time for one step, if limited. */
  public Optional<Duration> timeBudget() {
    return timeBudget;
  }
}
