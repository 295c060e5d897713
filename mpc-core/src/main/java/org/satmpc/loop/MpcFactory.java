package org.satmpc.loop;

import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.planner.Dynamics;
import org.satmpc.planner.ParametricQp;
import org.satmpc.planner.QpSize;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.supervisor.OutlierTest;
import org.satmpc.target.IntermediateTarget;
import org.satmpc.tube.Tube;

/**
 * Does the heavy work for one tube and tuning once, for controllers that share it. It is immutable.
 */
public final class MpcFactory {
  final Tube tube;
  final ControllerSettings settings;
  final boolean usesTube;
  final Tuned tuned;
  final ParametricQp qp;
  final IntermediateTarget.Gains gains;
  final OutlierTest outliers;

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
        ParametricQp.of(
            Dynamics.of(tuned.model(), tuned.regulator(), tuned.steady(), gain),
            tuned.constraints(),
            tuned.steady(),
            settings.horizon(),
            settings.solver());
    gains =
        IntermediateTarget.Gains.of(
            tuned.model(), tuned.regulator(), tuned.steady(), settings.horizon());
    outliers =
        new OutlierTest(tube, tuned.errors(), tuned.constraints(), tuned.regulator().excursion());
  }

  public double[] firstSetpoint() {
    return settings.setpoint();
  }

  public MpcController newController() {
    return new MpcController(this);
  }
}
