package org.satmpc.loop;

import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.planner.Dynamics;
import org.satmpc.planner.ParametricQp;
import org.satmpc.planner.QpSize;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.supervisor.MarginScale;
import org.satmpc.supervisor.OutlierTest;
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
  final Dynamics dynamics;
  final double[] excursion;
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
    if (usesTube && settings.adaptsMargins()) {
      MarginScale.requireAReading(tuned.model());
    }
    ScaledPlant plant = tuned.model().plant();
    Mat gain = plant.scaleGain(Mat.of(tube.gain())).times(usesTube ? 1 : 0);
    dynamics = Dynamics.of(tuned.model(), tuned.regulator(), tuned.steady(), gain);
    qp = new ParametricQp(dynamics, tuned.constraints(), settings.horizon(), settings.solver());
    excursion = tuned.regulator().excursion();
    outliers = new OutlierTest(tube, tuned.errors(), tuned.constraints(), excursion);
  }

  public double[] firstSetpoint() {
    return settings.setpoint();
  }

  public MpcController newController() {
    return new MpcController(this);
  }
}
