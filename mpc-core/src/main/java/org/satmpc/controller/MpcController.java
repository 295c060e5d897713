package org.satmpc.controller;

import java.util.List;
import java.util.Optional;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.estimator.Estimator;
import org.satmpc.planner.Planner;
import org.satmpc.planner.Rollout;
import org.satmpc.supervisor.Mode;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetCalculator;

/**
 * The block diagram of one MPC. A step allocates nothing.
 *
 * <pre>measurement → estimator → target → planner → supervisor → actuator → input</pre>
 */
public final class MpcController implements Controller {
  private final Estimator estimator;
  private final TargetCalculator calculator;
  private final IntermediateTarget intermediate;
  private final SteadyState origin;
  private final Planner planner;
  private final Supervisor supervisor;
  private final Actuator actuator;
  private Status status = Status.NO_MEASUREMENT;

  MpcController(
      Estimator estimator,
      TargetCalculator calculator,
      IntermediateTarget intermediate,
      SteadyState origin,
      Planner planner,
      Supervisor supervisor,
      Actuator actuator) {
    this.estimator = estimator;
    this.calculator = calculator;
    this.intermediate = intermediate;
    this.origin = origin;
    this.planner = planner;
    this.supervisor = supervisor;
    this.actuator = actuator;
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    Checks.length("The input", input.length, inputs(), "input");
    boolean measured = estimator.correct(measurement);
    planner.beginStep();
    status = measured ? control() : coast();
    supervisor.endStep(measured);
    // u = sat(v + Ke)
    planner.command(input);
    actuator.apply(input, origin.input());
    return status;
  }

  private Status control() {
    aimAt(intermediate.forPlanning(estimator.state()));
    supervisor.observe(planner.estimate(), planner.error(), planner.isInRange());
    boolean solved = !supervisor.mode().isAnchored() && planner.anchor();
    if (solved) {
      supervisor.anchored();
    } else if (supervisor.mode().hasPlan()) {
      solved = planner.replan(supervisor.age());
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
    return !supervisor.mode().isAnchored()
        ? Status.RECOVERING
        : solved ? Status.OPTIMAL : Status.FALLBACK;
  }

  private void aimAt(double[] theta) {
    planner.moveOrigin(theta);
    planner.observe(estimator.state(), actuator.hasLast() ? actuator.last() : null);
  }

  private Status coast() {
    if (supervisor.mode().hasPlan()) {
      planner.coast();
      supervisor.confirm(planner.nextState());
    }
    if (!supervisor.mode().hasPlan()) {
      planner.moveOrigin(calculator.target().theta());
      planner.rest();
    }
    return Status.NO_MEASUREMENT;
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    calculator.setSetpoint(setpoint);
  }

  @Override
  public void reset() {
    status = Status.NO_MEASUREMENT;
    planner.reset();
    supervisor.reset();
    actuator.reset();
  }

  @Override
  public int states() {
    return origin.state().length;
  }

  @Override
  public int inputs() {
    return origin.input().length;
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
  public Optional<Target> target() {
    return Optional.of(calculator.snapshot());
  }

  @Override
  public double[] nominalState() {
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
