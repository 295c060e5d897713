package org.satmpc.controller;

import java.util.Optional;
import java.util.function.Supplier;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.estimator.Estimator;
import org.satmpc.estimator.MeasuredState;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetCalculator;
import org.satmpc.tube.Tube;

/** The baseline u = sat(v_t + K(χ − χ_t)), which heeds state limits only in choosing its target. */
public final class LqrController implements Controller {
  private final Estimator estimator;
  private final TargetCalculator calculator;
  private final SteadyState target;
  private final Actuator actuator;
  private final double[][] firstGain;
  private final double[][] gain;
  private final double[] deviation;

  private LqrController(Tuned tuned, Limits limits, ControllerSettings settings) {
    estimator = new MeasuredState(tuned.model().states());
    calculator = new TargetCalculator(tuned.model(), tuned.steady(), settings);
    target = calculator.target();
    actuator = new Actuator(limits);
    firstGain = tuned.regulator().first().gain().toArray();
    gain = tuned.regulator().later().gain().toArray();
    deviation = new double[tuned.regulator().size()];
  }

  /** Solves the Riccati equation once, for any number of controllers. */
  public static Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    Tuned tuned = Tuned.of(tube, settings, false);
    return () -> new LqrController(tuned, tube.limits(), settings);
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    Checks.length("The input", input.length, inputs(), "input");
    boolean measured = estimator.correct(measurement);
    target.stateDeviation(estimator.state(), deviation);
    for (int i = 0; i < deviation.length - states(); i++) {
      deviation[states() + i] =
          actuator.hasLast() ? target.inputDeviation(i, actuator.last()[i]) : 0;
    }
    double[][] law = actuator.hasLast() ? gain : firstGain;
    for (int i = 0; i < input.length; i++) {
      input[i] = target.userInput(i, measured ? Vec.dot(law[i], deviation) : 0);
    }
    actuator.apply(input, target.input());
    return measured ? Status.OPTIMAL : Status.NO_MEASUREMENT;
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    calculator.setSetpoint(setpoint);
  }

  @Override
  public void reset() {
    actuator.reset();
  }

  @Override
  public int states() {
    return target.state().length;
  }

  @Override
  public int inputs() {
    return target.input().length;
  }

  @Override
  public Optional<Target> target() {
    return Optional.of(calculator.snapshot());
  }

  @Override
  public double[] nominalState() {
    return target.state().clone();
  }

  @Override
  public double[] nominalInput() {
    return target.input().clone();
  }
}
