package org.satmpc.preview;

import java.util.Arrays;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Names;

/** One controller's forecasts. */
public final class Forecasts {
  /** A measured disturbance that moves the state by this many units in a step is rubbish. */
  private static final double ABSURD = 1e9;

  private final Forecast setpoints;
  private final Forecast disturbances;
  private final MovingLimits limits;
  private final InputLimits inputLimits;
  private final ZoneSides zones;
  private final Forecast prices;
  private final double[] firstPrices;
  private boolean priced;

  /** Whether there are zones, or the inputs' limits have moved. */
  private boolean hasOtherBounds;

  private final Forecast[] all;
  private final double[] operating;
  private final String noun;
  private boolean preview;

  public Forecasts(
      AugmentedModel model,
      Limits declared,
      TightenedConstraints constraints,
      ControllerSettings settings) {
    noun = Names.outputNoun(model.given());
    double[] centre = model.given().operatingDisturbance();
    double[] effect = model.scaledLoads().t().rowNorms();
    int first = model.space().unmeasured();
    operating = centre;
    setpoints = new Forecast(settings.setpoint(), (entry, value) -> true);
    disturbances =
        new Forecast(
            centre,
            (entry, value) -> Math.abs(value - centre[entry]) * effect[first + entry] <= ABSURD);
    limits = new MovingLimits(model, declared, constraints.list());
    inputLimits = new InputLimits(declared);
    zones = new ZoneSides(constraints.zones(), settings);
    firstPrices = settings.price();
    prices = new Forecast(firstPrices, (entry, value) -> Double.isFinite(value));
    priced = Vec.maxAbs(firstPrices) > 0;
    all =
        Stream.of(
                Stream.of(setpoints, disturbances, prices),
                Arrays.stream(limits.sides()),
                inputLimits.sides())
            .flatMap(part -> part)
            .toArray(Forecast[]::new);
    changed();
  }

  /** Goes on with another controller's forecasts. */
  public void takeOver(Forecasts other) {
    setpoints.takeOver(other.setpoints, (entry, value) -> value);
    disturbances.takeOver(other.disturbances, (entry, value) -> value);
    if (Arrays.equals(firstPrices, other.firstPrices)) {
      prices.takeOver(other.prices, (entry, value) -> value);
      priced |= other.priced;
    }
    limits.takeOver(other.limits);
    inputLimits.takeOver(other.inputLimits);
    zones.takeOver(other.zones);
    changed();
  }

  public void setInputLimits(double[][] min, double[][] max) {
    inputLimits.set(min, max);
    changed();
  }

  public void setPrices(double[][] rows) {
    prices.require(rows, "The price", "input");
    prices.set(rows);
    priced = true;
    changed();
  }

  public void setZone(double[] min, double[] max) {
    zones.set(min, max);
  }

  public InputLimits inputLimits() {
    return inputLimits;
  }

  public ZoneSides zones() {
    return zones;
  }

  public Forecast prices() {
    return prices;
  }

  /** Tells whether there has ever been a price. */
  public boolean isPriced() {
    return priced;
  }

  /** Tells whether any limit or zone may differ from what the controller was built with. */
  public boolean boundsHaveMoved() {
    return hasOtherBounds || limits.haveMoved();
  }

  public void setSetpoint(double[] setpoint) {
    Checks.length("The set-point", setpoint.length, setpoints.at(0).length, noun);
    setpoints.set(setpoint);
    changed();
  }

  public void setSetpoints(double[][] rows) {
    setpoints.require(rows, "The set-point", noun);
    setpoints.set(rows);
    changed();
  }

  public void setDisturbance(double[] values) {
    Checks.length("The disturbance", values.length, operating.length, "measured disturbance");
    disturbances.set(values);
    changed();
  }

  public void setDisturbances(double[][] rows) {
    disturbances.require(rows, "The disturbance", "measured disturbance");
    disturbances.set(rows);
    changed();
  }

  public void setLimits(boolean ofOutputs, double[][] min, double[][] max) {
    limits.set(ofOutputs, min, max);
    changed();
  }

  private void changed() {
    hasOtherBounds = inputLimits.haveMoved() || zones.outputs().length > 0;
    preview = false;
    for (Forecast forecast : all) {
      preview |= forecast.isPreview();
    }
  }

  public double[] setpoint(int stage) {
    return setpoints.at(stage);
  }

  /**
   * Writes the measured disturbances of a stage, less their operating values, at the end of the
   * loads.
   */
  public void loads(int stage, double[] loads) {
    double[] values = disturbances.at(stage);
    for (int i = 0; i < values.length; i++) {
      loads[loads.length - values.length + i] = values[i] - operating[i];
    }
  }

  /** Tells whether this step's measured disturbances are not known. */
  public boolean isDoubtful() {
    return disturbances.isDoubtful();
  }

  public MovingLimits limits() {
    return limits;
  }

  /** Tells whether any forecast was given as more than one row. */
  public boolean isPreview() {
    return preview;
  }

  /** Returns the most rows that a forecast has left. */
  public int remaining() {
    int most = 1;
    for (Forecast forecast : all) {
      most = Math.max(most, forecast.remaining());
    }
    return most;
  }

  /** Moves on by a step. */
  public void advance() {
    if (preview) {
      for (Forecast forecast : all) {
        forecast.advance();
      }
    }
  }
}
