package org.satmpc.controller;

import java.util.List;
import java.util.Optional;
import org.satmpc.control.Status;
import org.satmpc.planner.Planner;
import org.satmpc.planner.Rollout;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.supervisor.Mode;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.supervisor.TubeMonitor;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.target.SteadyState;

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

  private Status status = Status.NO_MEASUREMENT;

  MpcController(MpcFactory parts) {
    super(parts.tuned, parts.tube.limits(), parts.settings);
    AugmentedModel model = parts.tuned.model();
    intermediate = new IntermediateTarget(model, parts.tuned.steady(), parts.gains, calculator);
    origin = new SteadyState(model, parts.tuned.steady());
    planner = new Planner(parts.qp, origin, parts.settings);
    supervisor =
        new Supervisor(
            parts.tube,
            parts.usesTube,
            new TubeMonitor(
                parts.tuned.constraints(), parts.outliers, origin, parts.tube.limits().risk()));
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    status = super.step(measurement, input);
    return status;
  }

  @Override
  Status decide(boolean hasEstimate, boolean premisesHold, double[] input) {
    planner.beginStep();
    Status decided = hasEstimate ? control(premisesHold) : coast();
    supervisor.endStep(hasEstimate);
    // u = v + Ke
    planner.command(input);
    return decided;
  }

  private Status control(boolean premisesHold) {
    aimAt(intermediate.forPlanning(estimator.state()));
    supervisor.observe(planner.estimate(), planner.error(), planner.isInRange(), premisesHold);
    boolean solved = !supervisor.mode().isAnchored() && planner.anchor();
    if (solved) {
      supervisor.anchored();
    } else if (supervisor.mode().hasPlan()) {
      solved =
          planner.replan(supervisor.age())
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

  private Status coast() {
    if (supervisor.mode().hasPlan()) {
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
