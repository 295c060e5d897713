package org.satmpc.engine;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.tube.Tube;

/** The baseline u = sat(v_t + K(ξ − ξ_t)), which heeds state limits only in choosing its target. */
public final class LqrController implements Controller {
  private final Model model;
  private final TargetCalculator aim;
  private final double[][] firstGain;
  private final double[][] gain;
  private final double[] augmented;
  private final double[] applied;
  private boolean hasApplied;

  private LqrController(Model model) {
    this.model = model;
    aim = new TargetCalculator(model);
    firstGain = model.regulator.first().gain().toArray();
    gain = model.regulator.later().gain().toArray();
    augmented = new double[model.n + model.m];
    applied = new double[model.m];
  }

  /** Solves the Riccati equation once, for any number of controllers. */
  public static Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    Model model = new Model(tube, settings, false);
    return () -> new LqrController(model);
  }

  @Override
  public Status step(double[] state, double[] input) {
    Checks.length("The state", state.length, model.n, "state");
    Checks.length("The input", input.length, model.m, "input");
    boolean measured = Vec.isFinite(state);
    if (measured) {
      aim.target.deviation(state, augmented);
      System.arraycopy(applied, 0, augmented, model.n, model.m);
      Vec.multiply(hasApplied ? gain : firstGain, augmented, applied);
    } else {
      Arrays.fill(applied, 0);
    }
    aim.target.saturate(applied, input);
    hasApplied = true;
    return measured ? Status.OPTIMAL : Status.NO_MEASUREMENT;
  }

  @Override
  public void setSetpoint(double[] setpoint) {
    if (aim.moveTo(setpoint)) {
      for (int i = 0; i < applied.length; i++) {
        applied[i] -= aim.target.shift[model.n + i];
      }
    }
  }

  @Override
  public void reset() {
    hasApplied = false;
    Arrays.fill(applied, 0);
  }

  @Override
  public int states() {
    return model.n;
  }

  @Override
  public int inputs() {
    return model.m;
  }

  @Override
  public Optional<Target> target() {
    return Optional.of(aim.snapshot());
  }

  @Override
  public double[] nominalState() {
    return aim.target.state.clone();
  }

  @Override
  public double[] nominalInput() {
    return aim.target.input.clone();
  }
}
