package org.satmpc.host;

import java.time.Duration;
import java.util.stream.IntStream;
import org.satmpc.actuator.Actuator;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;

/**
 * Steps any controller for a host. A plugin may break the contract, and the host must still get an
 * input that it can apply.
 */
public final class SafeController {
  /** How long a host warms a controller up before its first step. */
  public static final Duration WARM_UP = Duration.ofMillis(500);

  private final Controller controller;
  private final Actuator actuator;
  private final double[] noInput;

  /** What a step gave. */
  public record Step(double[] input, Status status, boolean guaranteed) {}

  public SafeController(Controller controller, Plant plant, Limits limits) {
    this.controller = controller;
    actuator = new Actuator(limits, plant.operatingInput());
    noInput = new double[plant.inputs()];
  }

  public Controller controller() {
    return controller;
  }

  public void setApplied(double[] input) {
    controller.setApplied(input);
    actuator.override(input);
  }

  public Step step(double[] measurement) {
    double[] input = new double[noInput.length];
    Status status = controller.step(measurement, input);
    boolean usable = Vec.isFinite(input);
    double[] command = input.clone();
    actuator.apply(input, noInput);
    // A promise was made for the command, and not for what is left of it.
    boolean asCommanded =
        usable && IntStream.range(0, input.length).allMatch(i -> input[i] == command[i]);
    return new Step(
        input, usable ? status : Status.RECOVERING, asCommanded && controller.guaranteed());
  }
}
