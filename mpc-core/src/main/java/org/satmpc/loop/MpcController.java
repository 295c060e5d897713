package org.satmpc.loop;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.planner.Nominal;
import org.satmpc.planner.Planner;
import org.satmpc.planner.Rollout;
import org.satmpc.supervisor.MarginScale;
import org.satmpc.supervisor.Reason;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.supervisor.Supervisor.Anchoring;
import org.satmpc.supervisor.TubeMonitor;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.target.RunningTarget;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetTrajectory;
import org.satmpc.twin.Twins;

/** One MPC. Its {@link #step} is the block diagram, and allocates nothing. */
public final class MpcController extends FeedbackController {
  private final MpcFactory parts;
  private final IntermediateTarget intermediate;

  /** The steady state from which a step measures everything, and towards which its cost pulls. */
  private final SteadyState origin;

  private final Nominal nominal;
  private final Planner planner;
  private final Supervisor supervisor;

  /** Null without a set of models. */
  private final @Nullable Twins twins;

  /** Null unless an integrator is free. */
  private final @Nullable RunningTarget running;

  private final Predicate<double[]> keepsMargins = this::wouldKeepMargins;

  /** Null until the first forecast. */
  private @Nullable TargetTrajectory trajectory;

  private Status status = Status.NO_MEASUREMENT;

  MpcController(MpcFactory parts) {
    super(parts.tuned, parts.settings);
    this.parts = parts;
    TightenedConstraints constraints = parts.tuned.constraints();
    intermediate = new IntermediateTarget(parts.tuned.model(), parts.excursion, calculator);
    origin = new SteadyState(parts.tuned.model(), parts.tuned.steady());
    twins =
        parts.twins == null
            ? null
            : new Twins(
                parts.twins,
                observer,
                forecasts.limits().expectBiases(parts.qp.steps()),
                constraints.hard());
    nominal = new Nominal(parts.dynamics, constraints, origin);
    planner = new Planner(parts.qp, nominal, origin, forecasts, parts.settings);
    running = parts.running.map(RunningTarget::new).orElse(null);
    if (running != null || forecasts.isPriced()) {
      planner.prepareForLinearTerms();
    }
    supervisor =
        new Supervisor(
            parts.tube,
            parts.usesTube,
            new TubeMonitor(constraints, parts.outliers, origin, forecasts.limits(), parts.tube),
            parts.usesTube && parts.settings.adaptsMargins()
                ? new MarginScale(
                    parts.tuned.model(), constraints, parts.tube.limits(), forecasts.limits())
                : null);
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    beginStep(measurement, input);

    // x̂ and the loads
    boolean hasEstimate = estimate(measurement);
    supervisor.learn(measurement, estimator.state());

    // the target, now and ahead
    updateTarget();
    moveOrigin(
        hasEstimate
            ? intermediate.towardsTarget(estimator.state())
            : planner.canCoast() ? origin.theta() : calculator.target().theta(),
        estimator.loads());
    planner.beginStep(
        hasEstimate ? targetsAhead() : null, running == null ? null : running.term(calculator));

    // e = x̂ − z, and the plan's v + Ke
    Planner.Outcome outcome;
    if (hasEstimate) {
      boolean inRange = nominal.observe(estimator.state());
      planner.observe(
          actuator.hasLast() ? actuator.last() : null,
          supervisor.monitor().breaksALimit(nominal.estimate()));
      Anchoring anchoring =
          supervisor.observe(
              nominal.estimate(),
              twins == null ? nominal.error() : twins.unexplained(nominal.error()),
              inRange,
              observer.doubt());
      if (anchoring == Anchoring.YES
          || (anchoring == Anchoring.IF_FEASIBLE
              && planner.canStartFromEstimate(supervisor.ageAfter(anchoring)))) {
        nominal.anchor();
        supervisor.anchor(anchoring);
        if (twins != null) {
          twins.anchor();
        }
      }
      outcome = planner.plan(supervisor.age(), inRange, supervisor.keepsMargins());
    } else {
      nominal.coast();
      outcome = planner.coast();
    }

    // u = sat(v + Ke)
    for (int i = 0; i < input.length; i++) {
      input[i] = origin.userInput(i, planner.command()[i]);
    }
    forecasts.inputLimits().tell(actuator);
    actuator.apply(input, calculator.target().input(), keepsMargins);

    // z⁺ = Az + Bv, and whether it keeps its margins
    nominal.advance(planner.command(), input);
    if (twins != null) {
      twins.apply(input);
      planner.showTo(twins);
    }
    if (hasEstimate) {
      supervisor.endStep(nominal.nextState(), outcome == Planner.Outcome.FEASIBLE);
    } else {
      supervisor.endBlindStep(nominal.nextState(), planner.canCoast());
    }
    forecasts.advance();

    if (!hasEstimate || !Vec.anyFinite(measurement)) {
      status = Status.NO_MEASUREMENT;
    } else if (!supervisor.keepsMargins()) {
      status = Status.RECOVERING;
    } else {
      status = outcome == Planner.Outcome.SHIFTED ? Status.FALLBACK : Status.OPTIMAL;
    }
    return status;
  }

  private boolean wouldKeepMargins(double[] input) {
    nominal.advance(planner.command(), input);
    if (twins != null) {
      twins.apply(input);
    }
    return supervisor.wouldAdmit(nominal.nextState());
  }

  private boolean estimate(double[] measurement) {
    boolean held = observer.predict(actuator.last(), forecasts);
    if (twins == null) {
      return observer.correct(measurement);
    }
    twins.beforeCorrection(held ? actuator.last() : null);
    boolean hasEstimate = observer.correct(measurement);
    twins.afterCorrection();
    return hasEstimate;
  }

  private void moveOrigin(double[] theta, double[] loads) {
    if (origin.moveTo(theta, loads)) {
      nominal.rebase();
      planner.rebase();
    }
  }

  /** Returns the targets of a forecast; null if there is none, or they are too far to plan for. */
  private @Nullable TargetTrajectory targetsAhead() {
    return trajectory != null
            && forecasts.isPreview()
            && intermediate.isNear(estimator.state())
            && trajectory.update(forecasts, estimator.loads())
        ? trajectory
        : null;
  }

  @Override
  public void setApplied(double[] input) {
    super.setApplied(input);
    if (twins != null) {
      twins.apply(actuator.last());
    }
    if (supervisor.age() > 0) {
      nominal.absorb(actuator.last());
      supervisor.revise(nominal.nextState(), Vec.isFinite(input));
    }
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
    moveOrigin(new double[inputs()], estimator.loads());
    nominal.rest();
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
              parts.excursion,
              parts.qp.steps());
      planner.prepareForPreview();
    }
    if (trajectory != null) {
      trajectory.prepare(forecasts);
    }
    if (forecasts.isPriced()) {
      planner.prepareForLinearTerms();
    }
  }

  @Override
  void resume(FeedbackController from, boolean sameTube) {
    MpcController other = (MpcController) from;
    if (sameTube && parts.usesTube == other.parts.usesTube) {
      moveOrigin(other.origin.theta(), other.origin.loads());
      nominal.takeOver(other.nominal);
      supervisor.takeOver(other.supervisor);
      status = other.status;
      if (twins != null && other.twins != null) {
        twins.takeOver(other.twins);
      }
    } else if (twins != null) {
      twins.restart(actuator.last());
    }
  }

  @Override
  public void reset() {
    super.reset();
    status = Status.NO_MEASUREMENT;
    nominal.rest();
    planner.reset();
    if (twins != null) {
      twins.reset();
    }
    supervisor.reset();
  }

  @Override
  public boolean guaranteed() {
    return supervisor.reason() == null;
  }

  @Override
  public Optional<String> reason() {
    Reason reason = supervisor.reason();
    return reason == null ? Optional.empty() : reason.word();
  }

  @Override
  public double marginScale() {
    return supervisor.marginScale();
  }

  @Override
  public long tubeAge() {
    return parts.usesTube ? supervisor.age() : 0;
  }

  @Override
  double[] nominal() {
    return origin.userState(nominal.state());
  }

  @Override
  public double[] nominalInput() {
    return origin.userInput(nominal.input());
  }

  public Status status() {
    return status;
  }

  public Supervisor supervisor() {
    return supervisor;
  }

  /** Rolls out the plan of the last step, if there is one. */
  public Optional<Rollout> rollout() {
    return planner.rollout();
  }

  /** Names the limits that bind, if the last step solved its QP with hard rows. */
  public List<String> activeLimits() {
    return status == Status.OPTIMAL ? planner.activeLimits() : List.of();
  }
}
