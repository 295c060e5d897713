package org.satmpc.mpc;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ejml.data.DMatrix;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.loop.MpcController;
import org.satmpc.loop.MpcFactory;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.Tube;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stochastic MPC with indirect feedback and saturated inputs. At tube age k it chooses nominal
 * inputs v to
 *
 * <pre>
 * minimise    Σ ‖ȳᵢ − y_t‖²_Q + ‖ūᵢ − u_t‖²_R + ‖Δūᵢ‖²_move
 * subject to  cᵀzᵢ ≤ d − margin(k + i),  vᵢ within the input limits
 * </pre>
 *
 * <p>and applies sat(v₀ + Ke). Here ȳ and ū are the means predicted from the measurement and (y_t,
 * u_t) is the target, while z₀ is carried over from the last step. Past the horizon the plan goes
 * on in ever longer ramps, until the plant can have come to rest. While a state limit is at stake,
 * the inputs after the first keep the tube's headroom, so that noise cannot push the plan.
 *
 * <p>{@linkplain ControllerSettings#withPrice Prices} add Σ price·ūᵢ to the cost, and an output
 * with a {@linkplain ControllerSettings#withZone zone} costs only its weighted squared distance
 * outside that zone.
 *
 * <p>With the default solver, {@link #step} allocates nothing, and {@link #setSetpoint} only for a
 * set of free entries that is new. The one exception is the first step in which over 500 rows of
 * the QP are active. An instance is not thread-safe; {@link #newInstance} is.
 */
public final class StochasticMpc implements Controller {
  private static final Logger LOG = LoggerFactory.getLogger(StochasticMpc.class);

  private final Tube tube;
  private final MpcFactory factory;
  private final double[] firstSetpoint;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final MpcController controller;

  private volatile boolean retargeted;

  private StochasticMpc(Tube tube, MpcFactory factory) {
    firstSetpoint = factory.firstSetpoint();
    this.tube = tube;
    this.factory = factory;
    controller = factory.newController();
  }

  /**
   * Starts a controller for a tube, with {@link ControllerSettings#defaults}.
   *
   * @param tube the margins to keep, with the plant, noise and limits that they are for
   */
  public static Builder builder(Tube tube) {
    return new Builder(tube);
  }

  /**
   * Returns a fresh controller, at the builder's set-point, that shares this one's precomputation.
   * If this one has been given another set-point, that is not passed on, and one warning says so.
   */
  public StochasticMpc newInstance() {
    if (retargeted && !warned.getAndSet(true)) {
      LOG.warn(
          "newInstance() starts at the builder's set-point, not at the one that setSetpoint gave"
              + " this controller. To study that one, give it to the builder or to each new"
              + " instance.");
    }
    return new StochasticMpc(tube, factory);
  }

  @Override
  public int states() {
    return controller.states();
  }

  @Override
  public int measurements() {
    return controller.measurements();
  }

  @Override
  public int outputs() {
    return controller.outputs();
  }

  @Override
  public int inputs() {
    return controller.inputs();
  }

  @Override
  public Status step(double[] state, double[] input) {
    return controller.step(state, input);
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    controller.setSetpoint(setpoint);
    retargeted = !Arrays.equals(setpoint, firstSetpoint);
  }

  @Override
  public void warmUp(Duration time) {
    controller.warmUp(time, this, () -> new StochasticMpc(tube, factory));
  }

  @Override
  public int disturbances() {
    return controller.disturbances();
  }

  @Override
  public void previewSetpoints(double[][] rows) {
    controller.previewSetpoints(rows);
    retargeted = true;
  }

  @Override
  public void setDisturbance(double[] values) {
    controller.setDisturbance(values);
  }

  @Override
  public void previewDisturbances(double[][] rows) {
    controller.previewDisturbances(rows);
  }

  @Override
  public void setStateLimits(double[][] min, double[][] max) {
    controller.setStateLimits(min, max);
  }

  @Override
  public void setOutputLimits(double[][] min, double[][] max) {
    controller.setOutputLimits(min, max);
  }

  @Override
  public void setInputLimits(double[][] min, double[][] max) {
    controller.setInputLimits(min, max);
  }

  @Override
  public void previewPrices(double[][] rows) {
    controller.previewPrices(rows);
  }

  @Override
  public void setZone(double[] min, double[] max) {
    controller.setZone(min, max);
  }

  @Override
  public void takeOver(Controller running) {
    controller.takeOver(running instanceof StochasticMpc other ? other.controller : running);
  }

  @Override
  public void reset() {
    controller.reset();
  }

  @Override
  public void setApplied(double[] input) {
    controller.setApplied(input);
  }

  @Override
  public void resetToState(double[] state) {
    controller.resetToState(state);
  }

  @Override
  public void resetToRest(double[] input) {
    controller.resetToRest(input);
  }

  @Override
  public double[] estimate() {
    return controller.estimate();
  }

  @Override
  public double[] disturbanceEstimate() {
    return controller.disturbanceEstimate();
  }

  @Override
  public double[] nominalOutput() {
    return controller.nominalOutput();
  }

  @Override
  public boolean guaranteed() {
    return controller.guaranteed();
  }

  @Override
  public Optional<String> reason() {
    return controller.reason();
  }

  @Override
  public double marginScale() {
    return controller.marginScale();
  }

  @Override
  public long tubeAge() {
    return controller.tubeAge();
  }

  @Override
  public Optional<Target> target() {
    return controller.target();
  }

  @Override
  public double[] nominalState() {
    return controller.nominalState();
  }

  @Override
  public double[] nominalInput() {
    return controller.nominalInput();
  }

  /**
   * Returns the status of the last step, for users of {@link #calculate}; at first NO_MEASUREMENT.
   */
  public Status status() {
    return controller.status();
  }

  /** Returns the plan behind the last step; empty before any state has been measured. */
  public Optional<Prediction> prediction() {
    return controller
        .rollout()
        .map(
            plan -> new Prediction(plan, tube, controller.supervisor(), controller.activeLimits()));
  }

  /** Returns how many errors were measured under a tube since the last reset. */
  public long tubeSteps() {
    return controller.supervisor().monitor().steps();
  }

  /**
   * Returns how many of the {@link #tubeSteps} were beyond a margin; under per-face risk, beyond
   * that of the face that is worst for its ε. A share that stays above ε means that the noise model
   * or the plant is wrong.
   */
  public long tubeExits() {
    return controller.supervisor().monitor().exits();
  }

  /** Collects the tuning. Each method checks its argument as {@link ControllerSettings} does. */
  public static final class Builder {
    private final Tube tube;
    private ControllerSettings settings;

    private Builder(Tube tube) {
      this.tube = tube;
      settings = ControllerSettings.defaults(tube.plant());
    }

    /**
     * Replaces the whole tuning.
     *
     * @param settings sized for the tube's plant; what this builder was told before is dropped
     */
    public Builder settings(ControllerSettings settings) {
      this.settings = settings;
      return this;
    }

    /**
     * Sets the number of planned steps.
     *
     * @param horizon in steps, from 1 to 1000; 20 by default
     */
    public Builder horizon(int horizon) {
      return settings(settings.withHorizon(horizon));
    }

    /**
     * Sets the weights on the outputs, or the state, and on the input. Either may be singular.
     *
     * @param q outputs × outputs, positive semidefinite, as a cost per step and output unit squared
     * @param r inputs × inputs, positive semidefinite, as a cost per step and input unit squared
     */
    public Builder weights(double[][] q, double[][] r) {
      return settings(settings.withQ(q).withR(r));
    }

    /**
     * Sets the weights, from EJML matrices.
     *
     * @param q outputs × outputs, positive semidefinite, as a cost per step and output unit squared
     * @param r inputs × inputs, positive semidefinite, as a cost per step and input unit squared
     */
    public Builder weights(DMatrix q, DMatrix r) {
      return weights(Mat.of(q).toArray(), Mat.of(r).toArray());
    }

    /**
     * Sets diagonal weights.
     *
     * @param q for each output, a cost per step and unit squared, 0 or more
     * @param r for each input, a cost per step and unit squared, 0 or more
     */
    public Builder diagonalWeights(double[] q, double[] r) {
      return weights(Mat.diagonal(q).toArray(), Mat.diagonal(r).toArray());
    }

    /**
     * Sets a diagonal Q, and R = r·I. Octave needs this form when there is one input.
     *
     * @param q for each output, a cost per step and unit squared, 0 or more
     * @param r for all inputs alike, a cost per step and unit squared, 0 or more
     */
    public Builder diagonalWeights(double[] q, double r) {
      return diagonalWeights(q, Vec.filled(tube.plant().inputs(), r));
    }

    /**
     * Sets Q = q·I and R = r·I.
     *
     * @param q for all outputs alike, a cost per step and unit squared, 0 or more
     * @param r for all inputs alike, a cost per step and unit squared, 0 or more
     */
    public Builder diagonalWeights(double q, double r) {
      return diagonalWeights(Vec.filled(tube.plant().outputs(), q), r);
    }

    /**
     * Sets the weight on the change of input.
     *
     * @param move inputs × inputs, as a cost per input unit squared of change in one step; 0 by
     *     default
     */
    public Builder move(double[][] move) {
      return settings(settings.withMove(move));
    }

    /**
     * Sets the weight on the change of input, from an EJML matrix.
     *
     * @param move inputs × inputs, as a cost per input unit squared of change in one step; 0 by
     *     default
     */
    public Builder move(DMatrix move) {
      return move(Mat.of(move).toArray());
    }

    /**
     * Sets the first set-point. NaN marks a free entry.
     *
     * @param setpoint a value for each output, in its units, not a deviation from the operating
     *     point
     */
    public Builder setpoint(double... setpoint) {
      return settings(settings.withSetpoint(setpoint));
    }

    /**
     * Sets where the inputs should rest when the set-point leaves a choice.
     *
     * @param inputs a value for each input, in its units; NaN for no preference
     */
    public Builder inputSetpoint(double... inputs) {
      return settings(settings.withInputSetpoint(inputs));
    }

    /**
     * Sets the QP back end.
     *
     * @param solver as from {@link QpSolverProvider#named}; active-set by default
     */
    public Builder solver(QpSolverProvider solver) {
      return settings(settings.withSolver(solver));
    }

    /**
     * Limits the solver's iterations in one step.
     *
     * @param iterations a count, 0 or more; unlimited by default
     */
    public Builder iterationBudget(int iterations) {
      return settings(settings.withIterationBudget(iterations));
    }

    /**
     * Limits the time in one step after which the solver is told to give up.
     *
     * @param time wall-clock time, above 0 and under a day; unlimited by default
     */
    public Builder timeBudget(Duration time) {
      return settings(settings.withTimeBudget(time));
    }

    /**
     * Does the precomputation.
     *
     * @throws org.satmpc.error.NoSolutionException if no steady state lies inside the tightened
     *     limits
     * @throws org.satmpc.error.NoSolutionException if the headroom takes an input's whole range
     * @throws org.satmpc.error.InvalidProblemException if the QP would be too large
     */
    public StochasticMpc build() {
      return new StochasticMpc(tube, new MpcFactory(tube, settings, true));
    }
  }
}
