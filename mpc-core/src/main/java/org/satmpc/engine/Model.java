package org.satmpc.engine;

import org.satmpc.check.Checks;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.tube.Tube;

/**
 * What every controller for one tube and tuning shares: the scaled plant, its LQR and its limits.
 */
final class Model {
  final int n;
  final int m;
  final ScaledPlant plant;
  final Regulator regulator;
  final TightenedConstraints corridor;
  final SteadyStates steady;

  /** How far each entry of ξ swings under the LQR, when noise and full-range inputs shake it. */
  final double[] spread;

  /** The tube's K; zero for a controller that ignores the tube. */
  final Mat errorGain;

  /** A + BK, the step of the error without saturation. */
  final Mat errorStep;

  final double[] setpoint;
  private final Mat inputRows;

  Model(Tube tube, ControllerSettings settings, boolean tightened) {
    n = tube.plant().states();
    m = tube.plant().inputs();
    setpoint = settings.setpoint();
    Checks.length("controller.setpoint", setpoint.length, n, "state");
    Checks.size("controller.R", Mat.of(settings.r()), m, m);
    plant = ScaledPlant.of(tube.plant(), tube.noise(), tube.limits());
    regulator =
        Regulator.of(plant, Mat.of(settings.q()), Mat.of(settings.r()), Mat.of(settings.move()));
    Mat swing =
        Lyapunov.solve(closedLoop(), regulator.b().outer()).orElse(Mat.identity(regulator.size()));
    spread = Vec.of(regulator.size(), i -> Math.sqrt(Math.max(1, swing.get(i, i))));
    corridor = new TightenedConstraints(tube, tightened, plant, spread);
    inputRows = Mat.diagonal(Vec.of(m, i -> plant.inputUnit()[i] / corridor.output(i).scale()));
    errorGain = tightened ? plant.scaleGain(Mat.of(tube.gain())) : Mat.zeros(m, n);
    errorStep = plant.a().plus(plant.b().times(errorGain));
    steady =
        new SteadyStates(
            tube,
            plant,
            corridor,
            outputs(
                Mat.zeros(m, n).beside(Mat.identity(m)), Mat.identity(n).beside(Mat.zeros(n, m))),
            Mat.of(settings.q()));
  }

  /** Returns the dynamics of ξ under the LQR. */
  Mat closedLoop() {
    return regulator.a().plus(regulator.b().times(regulator.later().gain()));
  }

  /** Stacks the outputs of maps to an input and to a state; the latter may be a map to ξ. */
  Mat outputs(Mat input, Mat state) {
    return inputRows
        .times(input)
        .above(corridor.stateRows.times(state.block(0, 0, n, state.cols())));
  }

  /** Returns the map from θ to the steady ξ. */
  Mat steadyAugmented() {
    return steady.basis.block(0, 0, regulator.size(), m);
  }

  /** Returns the map from θ to the steady input. */
  Mat steadyInput() {
    return steady.basis.block(n, 0, m, m);
  }
}
