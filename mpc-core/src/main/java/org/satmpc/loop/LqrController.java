package org.satmpc.loop;

import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.target.SteadyState;
import org.satmpc.tube.Tube;

/** The baseline u = sat(v_t + K(χ − χ_t)), which heeds state limits only in choosing its target. */
public final class LqrController extends FeedbackController {
  private final SteadyState target;

  private final double[][] firstGain;
  private final double[][] gain;
  private final double[] deviation;

  private LqrController(Tuned tuned, Regulator regulator, ControllerSettings settings) {
    super(tuned, settings);
    target = calculator.target();

    firstGain = regulator.first().gain().toArray();
    gain = regulator.later().gain().toArray();
    deviation = new double[regulator.size()];
  }

  /** Solves the Riccati equation once, for any number of controllers. */
  public static Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    Tuned tuned = Tuned.of(tube, settings, false);
    Regulator regulator = tuned.cost().tracking();
    return () -> new LqrController(tuned, regulator, settings);
  }

  @Override
  public Status step(double[] measurement, double[] input) {
    beginStep(measurement, input);
    observer.predict(actuator.last(), forecasts);
    boolean hasEstimate = observer.correct(measurement);
    updateTarget();
    int n = target.state().length;
    for (int i = 0; i < estimator.state().length; i++) {
      deviation[i] = target.stateDeviation(i, estimator.state()[i]);
    }
    for (int i = 0; i < deviation.length - n; i++) {
      deviation[n + i] = actuator.hasLast() ? target.inputDeviation(i, actuator.last()[i]) : 0;
    }
    double[][] law = actuator.hasLast() ? gain : firstGain;
    for (int i = 0; i < input.length; i++) {
      input[i] = target.userInput(i, hasEstimate ? Vec.dot(law[i], deviation) : 0);
    }

    forecasts.inputLimits().tell(actuator);
    actuator.apply(input, target.input());
    forecasts.advance();
    return hasEstimate && Vec.anyFinite(measurement) ? Status.OPTIMAL : Status.NO_MEASUREMENT;
  }

  @Override
  double[] nominal() {
    return target.state();
  }

  @Override
  public double[] nominalInput() {
    return target.admissibleInput();
  }
}
