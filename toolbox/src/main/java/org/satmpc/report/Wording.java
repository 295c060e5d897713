package org.satmpc.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.Risk;
import org.satmpc.model.StateLimit;
import org.satmpc.problem.Schedules;
import org.satmpc.random.Seeds;
import org.satmpc.sim.Summary;
import org.satmpc.sim.World;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/** The sentences that the terminal and the reports share. */
final class Wording {
  private static final int MAX_SCHEDULE_NOTES = 5;

  private Wording() {}

  static String percent(double share) {
    return Text.number(100 * share, 3) + "%";
  }

  /** Says what a tube promises. */
  static String promise(Tube tube) {
    if (tube.faces().isEmpty()) {
      return "There are no state limits, so there is nothing to promise about the state.";
    }

    String duration =
        tube.steps().isPresent()
            ? "for " + Text.count(tube.steps().getAsInt(), "step") + " from each anchoring"
            : "for ever";
    return "At each step, "
        + chances(tube)
        + ", "
        + duration
        + "."
        + tube.stepsReason()
            .map(reason -> " Those tube.steps were chosen, because " + reason + ".")
            .orElse("")
        + (tube.plant().unmeasured().isPresent() || !tube.plant().measuredNames().isEmpty()
            ? " Steps at which a load pushes the plan into its margins are marked, and left out."
            : "");
  }

  /** Says how likely each limit is to hold, the strictest first. */
  private static String chances(Tube tube) {
    List<StateLimit> limits = tube.limits().stateLimits(tube.plant());
    Map<Double, List<String>> own = new TreeMap<>();
    limits.forEach(
        limit ->
            limit
                .violation()
                .ifPresent(
                    violation ->
                        own.computeIfAbsent(violation, key -> new ArrayList<>())
                            .add(limit.name())));
    List<String> clauses = new ArrayList<>();
    own.forEach(
        (violation, names) ->
            clauses.add(
                "each side of " + String.join(" and of ", names) + " holds" + likely(violation)));
    if (limits.stream().anyMatch(limit -> limit.violation().isEmpty())) {
      String other = own.isEmpty() ? "" : "other ";
      clauses.add(
          (tube.limits().risk() == Risk.JOINT
                  ? "all " + other + "state limits hold"
                  : "each side of each " + other + "state limit holds")
              + likely(tube.limits().violation()));
    }
    return String.join(", and ", clauses);
  }

  private static String likely(double violation) {
    return " with probability at least " + Text.number(100 * (1 - violation), 10) + "%";
  }

  /** Says what the promise assumes. */
  static String assumption(Tube tube) {
    String noise =
        switch (tube.method()) {
          case MARKOV, MARKOV_OPEN_LOOP, MARKOV_EFFECTIVE ->
              "zero-mean noise of any law within the stated covariance";
          case GAUSSIAN -> "independent Gaussian noise of the stated covariance";
          case SAMPLED ->
              (tube.noise().law() == Noise.Law.RECORDED
                      ? "noise like the resampled residuals"
                      : "the declared " + Text.word(tube.noise().law()) + " noise")
                  + " (sampled at "
                  + Text.number(100 * tube.confidence(), 10)
                  + "% confidence)";
        };
    if (tube.filterGain().length == 0) {
      return "An exact model and state, and " + noise + ".";
    }
    return "An exact model, and "
        + noise
        + (tube.sensors().isPresent()
            ? ", in the plant and, white and independent of that, in the sensors"
            : "")
        + (tube.plant().unmeasured().isPresent()
            ? ". The unmeasured disturbances drift as declared, and do not jump"
            : "")
        + ". At each anchoring the filter's error has zero mean and its settled size.";
  }

  static String observation(Study study) {
    return byLimit(study, Wording::observation);
  }

  /** Says something of the whole study or, where limits have their own ε, of each. */
  private static String byLimit(Study study, Function<Summary, String> sentence) {
    List<String> names = study.limitNames();
    return names.isEmpty()
        ? sentence.apply(study.summary())
        : IntStream.range(0, names.size())
            .mapToObj(i -> names.get(i) + ": " + sentence.apply(study.summary().byLimit().get(i)))
            .collect(Collectors.joining(" "));
  }

  private static String observation(Summary summary) {
    return summary.violationRate() == 0
        ? "No run broke a state limit (95% upper bound on the worst step's rate: "
            + percent(summary.violationUpperBound())
            + ")."
        : "At the worst step, "
            + summary.worstStep()
            + ", "
            + percent(summary.violationRate())
            + " of runs broke a state limit (95% upper bound: "
            + percent(summary.violationUpperBound())
            + ").";
  }

  static boolean everGuaranteed(Summary summary) {
    return summary.stepsWithoutGuarantee() < (long) summary.runs() * summary.steps();
  }

  /** Judges all steps and, where that is another question, the promise. */
  static String verdict(Study study) {
    return study.summary().divergedRuns() > 0
        ? verdict(study.summary())
        : byLimit(study, Wording::verdict);
  }

  private static String verdict(Summary summary) {
    double violation = summary.violation();
    if (summary.divergedRuns() > 0) {
      return "The loop diverged in "
          + summary.divergedRuns()
          + " of "
          + Text.count(summary.runs(), "run")
          + ".";
    }
    Verdict promise = Verdict.ofPromise(summary, violation);
    boolean same =
        summary.stepsWithoutGuarantee() == 0 && promise == Verdict.of(summary, violation);
    if (same || !everGuaranteed(summary)) {
      return violations(summary, violation);
    }
    String observed =
        summary.guaranteedViolationRate() == 0
            ? "no guaranteed step broke a limit."
            : percent(summary.guaranteedViolationRate())
                + " of anchorings broke a limit while guaranteed, at the worst age.";
    return violations(summary, violation)
        + " The promise is "
        + Text.word(promise)
        + ": "
        + observed;
  }

  private static String violations(Summary summary, double violation) {
    String allowed = "the allowed " + percent(violation);
    return switch (Verdict.of(summary, violation)) {
      case KEPT -> "Violations stay under " + allowed + ".";
      case BROKEN -> "Violations exceed " + allowed + ".";
      case UNDECIDED ->
          "Violations are consistent with "
              + allowed
              + ", but it takes more runs to show that they stay under it.";
    };
  }

  /** Lists what a reader must know before relying on a study. */
  static List<String> cautions(Study study) {
    List<String> cautions = new ArrayList<>();
    Summary summary = study.summary();
    if (!study.usesTube()) {
      cautions.add(
          "The controller is "
              + study.problem().controller()
              + ". The promise is that of stochastic-mpc, and does not apply to it.");
    } else if (study.tube().proven() && summary.stepsWithoutGuarantee() > 0) {
      cautions.add(
          "The promise did not cover "
              + Text.count(summary.stepsWithoutGuarantee(), "step")
              + " ("
              + percent(
                  summary.stepsWithoutGuarantee() / ((double) summary.runs() * summary.steps()))
              + "). "
              + whyUnanchored(study));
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
    ModelsReport.note(study).ifPresent(cautions::add);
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
    Controller controller = study.controllers().get();
    unreached(study, controller, "The set-point", 0, study.problem().settings().setpoint())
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
    if (study.tube().filterGain().length > 0
        && study.problem().simulation().schedules().limits().isEmpty()) {
      return "It lapses while the measurements stray beyond the noise model, and while a new"
          + " estimate pushes the plan into its margins.";
    }
    Schedules schedules = study.problem().simulation().schedules();
    if (schedules.measured().size() > 1
        || schedules.limits().size() > 1
        || !schedules.inputLimits().isEmpty()) {
      return "A measured disturbance or a moved limit can push the plan into its margins"
          + (schedules.preview() ? "." : ", which simulation.preview may prevent.");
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
