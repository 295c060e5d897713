package org.satmpc.loop;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.constraint.Zones;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Names;
import org.satmpc.plant.Regulator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The quadratic part of a controller's cost, as its settings mean it. */
final class Cost {
  private static final Logger LOG = LoggerFactory.getLogger(Cost.class);

  /**
   * Prices alone make a linear programme, and the solver needs a definite cost. So the square of
   * half an input's range costs this share of the dearest such range.
   */
  private static final double SHARE_OF_PRICE = 2e-3;

  /** Zones alone leave the input open, so it costs this share of what they do. */
  private static final double SHARE_OF_ZONE = 1e-6;

  /** A range counts up to this many of the input's units. */
  private static final double WIDEST = 100;

  private final AugmentedModel model;
  private final ControllerSettings settings;
  private final Limits limits;
  private final Zones zones;

  Cost(AugmentedModel model, Limits limits, ControllerSettings settings) {
    this.model = model;
    this.limits = limits;
    this.settings = settings;
    zones = Zones.of(settings);
    Checks.length(
        "controller.setpoint",
        settings.setpoint().length,
        model.given().outputs(),
        Names.outputNoun(model.given()));
    Checks.size("controller.R", Mat.of(settings.r()), model.inputs(), model.inputs());
    Checks.require(
        Stream.of(settings.q(), settings.r(), settings.move(), new double[][] {settings.price()})
            .anyMatch(weight -> Mat.of(weight).maxAbs() > 0),
        "controller.Q, controller.R and controller.move are all zero. Give at least one a weight,"
            + " or give controller.price.");
  }

  Zones zones() {
    return zones;
  }

  /** Returns the LQR that tracks the target in every output, and heeds no price. */
  Regulator tracking() {
    return Regulator.of(
        model.plant(),
        model.stateWeight(Mat.of(settings.q())),
        Mat.of(settings.r()),
        Mat.of(settings.move()));
  }

  /** Returns Q without the outputs that have a zone. */
  Mat outputWeight() {
    return Mat.of(settings.q()).scaleBoth(zones.others(model.given().outputs()));
  }

  /**
   * Returns the LQR around which an MPC plans. A baseline leaves it to the main controller to warn.
   */
  Regulator planning(boolean warns) {
    double[] setpoint = settings.setpoint();
    double[][] q = settings.q();
    double[] unit = model.outputView().unit();
    Mat unweighted =
        Mat.diagonal(
            Vec.of(
                unit.length,
                i -> q[i][i] == 0 && !Double.isNaN(setpoint[i]) ? 1 / (unit[i] * unit[i]) : 0));
    return Regulator.leavingFree(
        model.plant(),
        model.stateWeight(outputWeight()),
        Mat.of(settings.r()).plus(Mat.diagonal(inputFloor(unit))),
        Mat.of(settings.move()),
        model.stateWeight(unweighted),
        zones.outputs().length > 0
            || IntStream.range(0, unit.length)
                .anyMatch(i -> q[i][i] == 0 && Double.isNaN(setpoint[i])),
        () -> {
          if (warns) {
            LOG.warn(
                "The cost does not see every mode that fails to decay, so a small weight was added"
                    + " to controller.Q. Weigh those states to choose how fast they settle, or make"
                    + " their set-points null.");
          }
        });
  }

  private double[] inputFloor(double[] outputUnit) {
    int m = model.inputs();
    double[] half =
        Vec.of(
            m,
            i ->
                Math.min(
                    limits.inputMax()[i] / 2 - limits.inputMin()[i] / 2,
                    WIDEST * model.inputUnit()[i]));
    double ofPrices = SHARE_OF_PRICE * Vec.maxAbs(Vec.of(m, i -> settings.price()[i] * half[i]));
    boolean open =
        Spectrum.ofCorrelation(Mat.of(settings.r()).plus(Mat.of(settings.move()))).min() < 1e-12;
    double ofZones =
        open
            ? SHARE_OF_ZONE
                * Vec.maxAbs(
                    Vec.of(
                        zones.outputs().length,
                        k -> zones.weights()[k] * Math.pow(outputUnit[zones.outputs()[k]], 2)))
            : 0;
    return Vec.of(m, i -> (ofPrices > 0 ? ofPrices : ofZones) / (half[i] * half[i]));
  }
}
