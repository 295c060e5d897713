package org.satmpc.loop;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.planner.Planner;
import org.satmpc.planner.Rollout;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.supervisor.Mode;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.supervisor.TubeMonitor;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;

/**
 * The block diagram of one MPC. A step allocates nothing.
 *
 * <pre>measurement → estimator → target → planner → supervisor → actuator → input</pre>
 */
public final class MpcController extends FeedbackController {
  private final IntermediateTarget intermediate;
  private final SteadyState origin;
  private final Planner planner;
  private final Supervisor supervisor;
  private final MpcFactory parts;

  /** Null until the first forecast. */
  private @Nullable TargetTrajectory trajectory;

  private Status status = Status.NO_MEASUREMENT;

  MpcController(MpcFactory parts) {
    super(parts.tuned, parts.tube.limits(), parts.settings);
    AugmentedModel model = parts.tuned.model();
    intermediate = new IntermediateTarget(model, parts.tuned.steady(), parts.gains, calculator);
    origin = new SteadyState(model, parts.tuned.steady());
    this.parts = parts;
    planner = new Planner(parts.qp, origin, parts.settings);
    supervisor =
        new Supervisor(
            parts.tube,
            parts.usesTube,
            new TubeMonitor(
                parts.tuned.constraints(),
                parts.outliers,
                origin,
                forecasts.limits(),
                parts.tube.limits().risk()));
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    status = super.step(measurement, input);
    return status;
  }

  @Override
  Status decide(boolean hasEstimate, boolean premisesHold, double[] input) {
    planner.beginStep();
    if (forecasts.limits().haveMoved()) {
      planner.moveLimits(forecasts.limits());
    }
    Status decided = hasEstimate ? control(premisesHold) : coast();
    supervisor.endStep(hasEstimate);
    // u = v + Ke
    planner.command(input);
    return decided;
  }

  private Status control(boolean premisesHold) {
    if (trajectory != null
        && forecasts.isPreview()
        && trajectory.update(forecasts, estimator.loads())
        && intermediate.isNear(estimator.state())) {
      planner.moveOrigin(trajectory);
      planner.observe(estimator.state(), actuator.last());
    } else {
      aimAt(intermediate.forPlanning(estimator.state()));
    }
    supervisor.observe(planner.estimate(), planner.error(), planner.isInRange(), premisesHold);
    boolean solved = !supervisor.mode().isAnchored() && planner.anchor();
    if (solved) {
      supervisor.anchored();
    } else if (supervisor.mode().hasPlan()) {
      solved =
          planner.replan(supervisor.age(), supervisor.isPushable())
              || (supervisor.isPushable() && planner.relax(supervisor.age()));
    }
    if (supervisor.mode().hasPlan()) {
      planner.follow(solved);
      supervisor.confirm(planner.nextState());
    }
    if (!supervisor.mode().hasPlan()) {
      supervisor.recovering();
      aimAt(intermediate.forRecovery(origin, planner.estimate()));
      planner.recover();
    }
    boolean keepsMargins = supervisor.mode().isAnchored() && supervisor.mode() != Mode.PUSHED;
    return !keepsMargins ? Status.RECOVERING : solved ? Status.OPTIMAL : Status.FALLBACK;
  }

  private void aimAt(double[] theta) {
    planner.moveOrigin(theta, estimator.loads());
    planner.observe(estimator.state(), actuator.hasLast() ? actuator.last() : null);
  }

  @Override
  public void warmUp(Duration time) {
    warmUp(time, this, parts::newController);
  }

  /**
   * Warms up by the steps of this controller if it is new, which also brings its memory into the
   * processor's cache. Else a spare one takes them.
   *
   * @param self this controller as its user sees it
   */
  public void warmUp(Duration time, Controller self, Supplier<Controller> spares) {
    if (isBrandNew()) {
      try {
        new WarmUp(self, this::renew, parts.tube).run(time);
      } finally {
        renew();
      }
      return;
    }
    Controller spare = spares.get();
    if (trajectory != null) {
      spare.previewSetpoints(new double[][] {forecasts.setpoint(0), forecasts.setpoint(1)});
    } else {
      spare.setSetpoint(forecasts.setpoint(0));
    }
    new WarmUp(spare, spare::reset, parts.tube).run(time);
  }

  @Override
  void renew() {
    super.renew();
    planner.moveOrigin(new double[inputs()], estimator.loads());
    planner.reset();
  }

  @Override
  void prepareForForecast() {
    super.prepareForForecast();
    if (trajectory == null && forecasts.isPreview()) {
      trajectory =
          new TargetTrajectory(
              parts.tuned.model(),
              parts.tuned.steady(),
              parts.settings,
              parts.tuned.regulator().excursion(),
              parts.qp.stages());
      planner.prepareForPreview();
    }
    if (trajectory != null) {
      trajectory.prepare(forecasts);
    }
  }

  private Status coast() {
    if (supervisor.mode().hasPlan()) {
      planner.moveOrigin(origin.theta(), estimator.loads());
      planner.coast();
      supervisor.confirm(planner.nextState());
    }
    if (!supervisor.mode().hasPlan()) {
      planner.moveOrigin(calculator.target().theta(), estimator.loads());
      planner.rest();
    }
    return Status.NO_MEASUREMENT;
  }

  @Override
  public void reset() {
    super.reset();
    status = Status.NO_MEASUREMENT;
    planner.reset();
    supervisor.reset();
  }

  @Override
  public boolean guaranteed() {
    return supervisor.isGuaranteed();
  }

  @Override
  public long tubeAge() {
    return supervisor.mode().isAnchored() ? supervisor.age() : 0;
  }

  @Override
  double[] nominal() {
    return planner.nominalState();
  }

  @Override
  public double[] nominalInput() {
    return planner.nominalInput(supervisor.mode().hasPlan());
  }

  public Status status() {
    return status;
  }

  public Supervisor supervisor() {
    return supervisor;
  }

  /** Rolls out the plan of the last step, if there is one. */
  public Optional<Rollout> rollout() {
    return supervisor.mode() == Mode.IDLE
        ? Optional.empty()
        : Optional.of(planner.rollout(supervisor.mode().hasPlan()));
  }

  /** Names the limits that bind, if the last step solved its QP with hard rows. */
  public List<String> activeLimits() {
    return status == Status.OPTIMAL ? planner.activeLimits() : List.of();
  }
}
