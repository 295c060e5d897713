package org.satmpc.pendulum;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import org.jspecify.annotations.NullMarked;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/** Leans a nonlinear inverted pendulum against its angle limit, with a stored tube. */
@NullMarked
public final class Pendulum {
  private static final double DT = 0.02;
  private static final int SUBSTEPS = 50;
  private static final int STEPS = 1500;
  private static final double GUST = 0.01;
  private static final double LIMIT = 0.25;

  private final Random random = new Random(1);
  private double angle = -0.2;
  private double rate;

  private Pendulum() {}

  private void advance(double torque) {
    for (int i = 0; i < SUBSTEPS; i++) {
      rate += DT / SUBSTEPS * (9.81 * Math.sin(angle) - 0.1 * rate + torque);
      angle += DT / SUBSTEPS * rate;
    }
    rate += GUST * random.nextGaussian();
  }

  /** Takes the tube file and, if wanted, the name of a QP solver. */
  public static void main(String[] args) throws IOException {
    Tube tube = TubeFile.read(Path.of(args[0]));
    ControllerSettings settings =
        ControllerSettings.defaults(tube.plant())
            .withQ(new double[][] {{100, 0}, {0, 1}})
            .withSolver(QpSolverProvider.named(args.length > 1 ? args[1] : "active-set"));
    Controller controller =
        ControllerProvider.named("stochastic-mpc").prepare(tube, settings).get();

    Pendulum plant = new Pendulum();
    double[] setpoint = {LIMIT, 0};
    int violations = 0;
    int guaranteed = 0;
    for (int step = 0; step < STEPS; step++) {
      plant.advance(controller.calculate(new double[] {plant.angle, plant.rate}, setpoint)[0]);
      violations += Math.abs(plant.angle) > LIMIT ? 1 : 0;
      guaranteed += controller.guaranteed() ? 1 : 0;
    }

    double target = controller.target().orElseThrow().state()[0];
    System.out.printf(
        Locale.ROOT,
        "Angle %.3f for a target of %.3f. Of %d steps, %d broke the limit and %d were"
            + " guaranteed.%n",
        plant.angle,
        target,
        STEPS,
        violations,
        guaranteed);
    if (guaranteed < STEPS
        || violations > tube.limits().violation() * STEPS
        || !(Math.abs(plant.angle - target) < 0.05)) {
      throw new IllegalStateException("The pendulum was not held at its target.");
    }
  }
}
