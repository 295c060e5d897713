package org.satmpc.host;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.actuator.Actuator;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.mpc.StochasticMpc;

/**
 * Steps any controller for a host. A plugin may break the contract, and the host must still get an
 * input that it can apply.
 */
public final class SafeController {
  /** How long a host warms a controller up before its first step. */
  public static final Duration WARM_UP = Duration.ofMillis(500);

  /** The reason when the plant does not get the controller's input. */
  public static final String NOT_APPLIED = "not-applied";

  /** Users know these by their numbers, from 1, so new ones go to the end. */
  private static final List<String> REASONS =
      List.of(
          "unproven",
          "no-measurement",
          "unknown-input",
          "unknown-disturbance",
          "filter-settling",
          "filter-alarm",
          "correlated-noise",
          "near-limit",
          NOT_APPLIED,
          "tube-exceeded");

  private static final int OTHER_REASON = 99;

  private final Actuator actuator;
  private final double[] noInput;
  private Controller controller;
  private MovedLimits inputLimits;
  private boolean limitsMoved;

  /** Whether the controller refused the moved limits, so that only the actuator here keeps them. */
  private boolean unaware;

  /** What a step gave. It has a reason if it is not guaranteed. */
  public record Step(double[] input, Status status, Optional<String> reason) {
    public boolean guaranteed() {
      return reason.isEmpty();
    }

    /** Returns the reason as a number, for a host that has no strings; 0 if there is none. */
    public int reasonCode() {
      return reason.map(SafeController::code).orElse(0);
    }
  }

  public SafeController(Controller controller, Plant plant, Limits limits) {
    this.controller = controller;
    actuator = new Actuator(limits, plant.operatingInput());
    noInput = new double[plant.inputs()];
    inputLimits = new MovedLimits(plant, limits);
  }

  public static int code(String reason) {
    return REASONS.contains(reason) ? 1 + REASONS.indexOf(reason) : OTHER_REASON;
  }

  public Controller controller() {
    return controller;
  }

  /** Goes on with another controller. If that refuses to take over, nothing changes. */
  public void handOver(Controller fresh) {
    fresh.takeOver(controller);
    controller = fresh;
    if (limitsMoved) {
      setInputLimits(inputLimits);
    }
  }

  /** Returns the inputs' limits from the coming step on. */
  public MovedLimits inputLimits() {
    return inputLimits;
  }

  /** Moves them. They are kept even if the controller refuses them. */
  public void setInputLimits(MovedLimits moved) {
    inputLimits = moved;
    limitsMoved = true;
    try {
      controller.setInputLimits(moved.minRows(), moved.maxRows());
      unaware = false;
    } catch (IllegalArgumentException | UnsupportedOperationException refused) {
      unaware = true;
    }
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
    if (limitsMoved) {
      actuator.setLimits(inputLimits.min(), inputLimits.max());
      inputLimits = inputLimits.next();
    }
    actuator.apply(input, noInput);
    // A promise was made for the command, and not for what is left of it.
    boolean asCommanded =
        usable && IntStream.range(0, input.length).allMatch(i -> input[i] == command[i]);
    if (unaware && !asCommanded) {
      controller.setApplied(input.clone());
    }
    return new Step(
        input,
        usable ? status : Status.RECOVERING,
        asCommanded ? reason() : Optional.of(NOT_APPLIED));
  }

  /** Takes the last step to have applied another input, and says why that is not guaranteed. */
  public Optional<String> replace(double[] input) {
    setApplied(input);
    // A plugin need not judge its step again.
    return controller instanceof StochasticMpc ? reason() : Optional.of(NOT_APPLIED);
  }

  private Optional<String> reason() {
    return controller.guaranteed()
        ? Optional.empty()
        : controller.reason().or(() -> Optional.of("unproven"));
  }
}
