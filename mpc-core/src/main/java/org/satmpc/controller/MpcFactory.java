package org.satmpc.controller;

import org.satmpc.actuator.Actuator;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.estimator.MeasuredState;
import org.satmpc.linalg.Mat;
import org.satmpc.planner.Dynamics;
import org.satmpc.planner.ParametricQp;
import org.satmpc.planner.Planner;
import org.satmpc.planner.QpSize;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.supervisor.OutlierTest;
import org.satmpc.supervisor.Supervisor;
import org.satmpc.supervisor.TubeMonitor;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetCalculator;
import org.satmpc.tube.Tube;

/**
 * Does the heavy work for one tube and tuning once, and wires controllers that share it. It is
 * immutable.
 */
public final class MpcFactory {
  private final Tube tube;
  private final ControllerSettings settings;
  private final boolean usesTube;
  private final Tuned tuned;
  private final ParametricQp qp;
  private final IntermediateTarget.Gains gains;
  private final OutlierTest outliers;

  /**
   * Prepares the stochastic MPC or, without the tube, one that plans as if there were no noise.
   *
   * @throws NoSolutionException if no steady state lies inside the limits
   */
  public MpcFactory(Tube tube, ControllerSettings settings, boolean usesTube) {
    this.tube = tube;
    this.settings = settings;
    this.usesTube = usesTube;
    QpSize.require(tube.plant(), tube.limits(), settings.horizon());
    tuned = Tuned.of(tube, settings, usesTube);
    ScaledPlant plant = tuned.model().plant();
    Mat gain = plant.scaleGain(Mat.of(tube.gain())).times(usesTube ? 1 : 0);
    qp =
        new ParametricQp(
            Dynamics.of(plant, tuned.regulator(), tuned.steady(), gain),
            tuned.constraints(),
            tuned.steady(),
            settings.horizon(),
            settings.solver());
    gains = IntermediateTarget.Gains.of(tuned.model(), tuned.regulator(), tuned.steady());
    outliers = new OutlierTest(tube, tuned.model(), tuned.constraints(), tuned.regulator().swing());
  }

  public double[] firstSetpoint() {
    return settings.setpoint();
  }

  public MpcController newController() {
    AugmentedModel model = tuned.model();
    SteadyState origin = new SteadyState(model, tuned.steady());
    TargetCalculator calculator = new TargetCalculator(model, tuned.steady(), settings);
    TubeMonitor monitor =
        new TubeMonitor(tuned.constraints(), outliers, origin, tube.limits().risk());
    return new MpcController(
        new MeasuredState(model.states()),
        calculator,
        new IntermediateTarget(model, tuned.steady(), gains, calculator),
        origin,
        new Planner(qp, origin, settings),
        new Supervisor(tube, usesTube, monitor),
        new Actuator(tube.limits()));
  }
}
