package org.satmpc.loop;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.planner.Dynamics;
import org.satmpc.planner.ParametricQp;
import org.satmpc.planner.QpSize;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.robust.ModelSet;
import org.satmpc.supervisor.MarginScale;
import org.satmpc.supervisor.OutlierTest;
import org.satmpc.target.RunningTarget;
import org.satmpc.tube.Tube;
import org.satmpc.twin.Twins;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does the heavy work for one tube and tuning once, for controllers that share it. It is immutable.
 */
public final class MpcFactory {
  private static final Logger LOG = LoggerFactory.getLogger(MpcFactory.class);

  final Tube tube;
  final ControllerSettings settings;
  final boolean usesTube;
  final Tuned tuned;
  final ParametricQp qp;
  final Dynamics dynamics;
  final double[] excursion;
  final OutlierTest outliers;
  final Optional<Mat> running;

  /** Null without a set of models. */
  final Twins.@Nullable Shared twins;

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
    Regulator regulator = tuned.cost().planning(usesTube);
    running = RunningTarget.map(tuned.model(), regulator, tuned.cost().outputWeight());
    dynamics = Dynamics.of(tuned.model(), regulator, tuned.steady(), gain);
    qp = new ParametricQp(dynamics, tuned.constraints(), settings.horizon(), settings.solver());
    boolean hasSet = usesTube && !tube.plant().models().isEmpty();
    if (hasSet) {
      ModelSet set =
          new ModelSet(
              tuned.errors(),
              tube.limits(),
              Mat.of(settings.q()),
              Mat.of(settings.r()),
              Mat.of(settings.move()));
      set.checkWeights().ifPresent(LOG::warn);
      set.requireStable(Mat.of(tube.gain()));
    }
    twins = hasSet ? Twins.Shared.of(tube, tuned.model(), tuned.steady()) : null;
    excursion = regulator.excursion();
    outliers = new OutlierTest(tube, tuned.errors(), tuned.constraints(), excursion);
  }

  public double[] firstSetpoint() {
    return settings.setpoint();
  }

  public MpcController newController() {
    return new MpcController(this);
  }
}
