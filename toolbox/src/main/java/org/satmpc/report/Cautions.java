package org.satmpc.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.Schedules;
import org.satmpc.random.Seeds;
import org.satmpc.sim.Summary;
import org.satmpc.sim.World;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.text.Text;

/** The fine print of a study. */
final class Cautions {
  private static final int MAX_SCHEDULE_NOTES = 5;

  private Cautions() {}

  /** Lists what a reader must know before relying on a study. */
  static List<String> of(Study study) {
    List<String> cautions = new ArrayList<>();
    Summary summary = study.summary();
    if (!study.usesTube()) {
      cautions.add(
          "The controller is "
              + study.problem().controller()
              + ". The promise is that of stochastic-mpc, and does not apply to it.");
    }
    study
        .problem()
        .simulation()
        .unit()
        .ifPresent(
            unit -> {
              List<String> leftOut =
                  unit.leftOut(study.problem().plant(), study.problem().simulation().noise());
              cautions.add(
                  "The plant is the unit "
                      + unit.file().getFileName()
                      + ", and the promise is about the linear model."
                      + (leftOut.isEmpty()
                          ? ""
                          : " Only inputs and sensors can be disturbed from outside a unit, so it"
                              + " ran without "
                              + String.join(" and ", leftOut)
                              + "."));
            });

    if (study.problem().simulation().differs()) {
      cautions.add(
          "The simulated plant or noise is not the model's, and the promise is about the model.");
    }
    study.problem().simulation().schedules().firstJump().stream()
        .filter(step -> step < summary.steps())
        .forEach(
            step ->
                cautions.add(
                    "An unmeasured disturbance jumps at step "
                        + step
                        + ". That is outside the noise model, so the verdict on the promise leaves"
                        + " out the steps from there on."));
    if (study.usesTube()
        && !study.tube().faces().isEmpty()
        && !study.tube().plant().models().isEmpty()) {
      cautions.add("For the set of models, plans keep a further quarter of each ultimate margin.");
    }
    Controller controller = study.controllers().get();
    unreached(
            study,
            controller,
            study.problem().simulation().setpoints().isEmpty()
                ? "The set-point"
                : "The first set-point, controller.setpoint,",
            0,
            study.problem().settings().setpoint())
        .ifPresent(cautions::add);
    study.problem().simulation().setpoints().entrySet().stream()
        .flatMap(
            change -> {
              String subject = "The set-point of step " + change.getKey();
              return change.getKey() >= summary.steps()
                  ? Stream.of(subject + " comes after the end of the runs.")
                  : unreached(study, controller, subject, change.getKey(), change.getValue())
                      .stream();
            })
        .limit(MAX_SCHEDULE_NOTES)
        .forEach(cautions::add);
    return cautions;
  }

  /** Says how many steps the promise did not cover, and why, if there were any. */
  static Optional<String> lapses(Study study) {
    Summary summary = study.summary();
    long steps = summary.stepsWithoutGuarantee();
    return !study.usesTube()
            || !study.tube().proven()
            || study.tube().faces().isEmpty()
            || steps == 0
        ? Optional.empty()
        : Optional.of(
            "The promise did not cover "
                + Text.count(steps, "step")
                + " ("
                + Wording.percent(steps / ((double) summary.runs() * summary.steps()))
                + "). "
                + whyUnanchored(study));
  }

  private static Optional<String> unreached(
      Study study, Controller controller, String subject, int step, double[] setpoint) {
    study.problem().simulation().schedules().tell(controller, setpoint, step, 1);
    controller.setSetpoint(setpoint);
    List<String> names = study.problem().plant().outputNames();
    return controller
        .target()
        .filter(target -> !target.reachesSetpoint())
        .map(
            target -> {
              double[] output = target.output();
              double rounding = 1e-12 * Vec.maxAbs(output);
              String where =
                  IntStream.range(0, output.length)
                      .filter(
                          i ->
                              Math.abs(setpoint[i] - output[i])
                                  > rounding + 1e-9 * Math.abs(setpoint[i]))
                      .limit(4)
                      .mapToObj(
                          i ->
                              names.get(i)
                                  + " = "
                                  + Text.number(Math.abs(output[i]) < rounding ? 0 : output[i], 5))
                      .collect(Collectors.joining(", "));
              return subject
                  + " is "
                  + target.reason().orElseThrow()
                  + "; the target is "
                  + where
                  + ".";
            });
  }

  /** Gives the likeliest reason for steps without the guarantee. */
  private static String whyUnanchored(Study study) {
    World.Run start = study.world().start(Seeds.stream(0, 0));
    start.end();
    if (study.tube().faces().stream()
        .anyMatch(
            face ->
                (face.isUpper() ? 1 : -1)
                        * Trace.valueOf(face.limit(), start.state(), start.output())
                    > face.bound())) {
      return "The runs start outside the state limits.";
    }
    if (study.summary().divergedRuns() > 0) {
      return "The state went where the inputs cannot bring it back.";
    }
    Schedules schedules = study.problem().simulation().schedules();
    List<String> causes = new ArrayList<>();
    if (schedules.measured().size() > 1
        || schedules.limits().size() > 1
        || !schedules.inputLimits().isEmpty()) {
      causes.add(
          "A measured disturbance or a moved limit can push the plan into its margins"
              + (schedules.preview() ? "." : ", which simulation.preview may prevent."));
    }
    if (study.tube().filterGain().length > 0) {
      causes.add(
          "The promise lapses while the measurements stray beyond the noise model, and while a new"
              + " estimate pushes the plan into its margins.");
    }
    if (!causes.isEmpty()) {
      return String.join(" ", causes);
    }
    ControllerSettings settings = study.problem().settings();
    boolean solverAtFault =
        study.summary().fallbackSteps() > 0
            || settings.iterationBudget().isPresent()
            || settings.timeBudget().isPresent()
            || !settings.solver().name().equals("active-set");
    return (solverAtFault
            ? "The solver or its budget may have failed to find a plan. Otherwise the"
            : "The")
        + " plant started, or was pushed, where no input could keep it clear of a limit by its"
        + " margin.";
  }
}
