package org.satmpc.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.control.Controller;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/** What a user asks of a study, in the order of asking, with the answers in plain words. */
final class Answers {
  /** So many outputs and limits get a sentence. */
  private static final int MOST_NAMED = 4;

  /** An output has arrived within this share of its way, or within its own scatter. */
  private static final double ARRIVED = 0.02;

  private final Study study;
  private final ProblemSpec problem;
  private final Optional<Trace> trace;
  private final List<String> changes = new ArrayList<>();

  private Answers(Study study, Optional<Trace> trace) {
    this.study = study;
    this.trace = trace;
    problem = study.problem();
  }

  /** Returns each question with its sentences. Without a trace, the first two say less. */
  static Map<String, List<String>> of(Study study, Optional<Trace> trace) {
    Answers answers = new Answers(study, trace);
    Map<String, List<String>> all = new LinkedHashMap<>();
    all.put("Does it reach the set-point?", answers.setpoint());
    all.put("How near the limits?", answers.nearness());
    all.put("How often beyond them?", answers.violations());
    all.put("How robust?", answers.robustness());
    all.put("What to change?", answers.changes.isEmpty() ? List.of("Nothing.") : answers.changes);
    return all;
  }

  private List<String> setpoint() {
    int last = study.summary().steps() - 1;
    double[] setpoint = problem.setpointAt(last);
    Controller controller = study.controllers().get();
    problem.simulation().schedules().tell(controller, setpoint, last, 1);
    controller.setSetpoint(setpoint);
    Optional<Target> blocked = controller.target().filter(target -> !target.reachesSetpoint());
    List<Ending> endings =
        trace.stream()
            .flatMap(
                known ->
                    IntStream.range(0, setpoint.length)
                        .mapToObj(i -> Ending.of(problem, known, i, setpoint[i])))
            .filter(Ending::hasGoal)
            .toList();
    List<Ending> missed = endings.stream().filter(ending -> !ending.arrived()).toList();
    List<String> sentences = new ArrayList<>();
    if (trace.isPresent() && endings.isEmpty()) {
      return List.of("There is none: every output is free.");
    }
    if (trace.isPresent()
        ? missed.isEmpty() && blocked.stream().allMatch(target -> target.blockedBy().isEmpty())
        : blocked.isEmpty()) {
      sentences.add(trace.isPresent() ? "Yes." : "It is within reach.");
    } else if (blocked.isPresent()) {
      sentences.add(
          (trace.isPresent() && missed.isEmpty() ? "Nearly" : "No")
              + ": it is "
              + blocked.get().reason().orElseThrow()
              + ".");
      adviseOnBlock(blocked.get());
    } else {
      sentences.add("Not by the end of the runs.");
      changes.add(
          Vec.maxAbs(problem.settings().price()) > 0
              ? "A price pulls the plant off its aim. A larger controller.Q holds it nearer."
              : "If the plant is still on its way, raise simulation.steps, or controller.Q for a"
                  + " faster loop. If it has settled, disturbances.unmeasured removes the"
                  + " offset.");
    }
    Stream.concat(missed.stream(), endings.stream().filter(Ending::arrived))
        .limit(MOST_NAMED)
        .map(Ending::sentence)
        .forEach(sentences::add);
    Optional.ofNullable(problem.simulation().setpoints().floorKey(last))
        .ifPresent(
            step ->
                sentences.add(
                    "That is the set-point of step " + step + " in simulation.setpoints."));
    return sentences;
  }

  /** Where one output is over the last twentieth of the runs, and where it should be. */
  private record Ending(String name, double mean, double min, double max, double tolerance) {
    static Ending of(ProblemSpec problem, Trace trace, int output, double setpoint) {
      int steps = trace.steps().length;
      double[] late =
          trace.runs().stream()
              .flatMap(run -> run.stream().skip(steps - 1 - steps / 20))
              .mapToDouble(sample -> sample.output()[output])
              .toArray();
      double mean = Arrays.stream(late).average().orElseThrow();
      double scatter =
          Math.sqrt(
              Arrays.stream(late)
                  .map(value -> (value - mean) * (value - mean))
                  .average()
                  .orElseThrow());
      double way = Vec.maxAbs(trace.percentile(sample -> sample.output()[output] - mean, 50));
      double min = problem.settings().zoneMin()[output];
      double max = problem.settings().zoneMax()[output];
      boolean zoned = Double.isFinite(min) || Double.isFinite(max);
      return new Ending(
          problem.plant().outputNames().get(output),
          mean,
          zoned ? min : setpoint,
          zoned ? max : setpoint,
          Math.max(ARRIVED * way, scatter));
    }

    boolean hasGoal() {
      return !Double.isNaN(min);
    }

    boolean arrived() {
      return Math.abs(mean - Vec.clamp(mean, min, max)) <= tolerance;
    }

    String sentence() {
      return name
          + " ends at "
          + Text.number(mean)
          + (min == max
              ? ", for a set-point of " + Text.number(min, 6)
              : ", for a zone from " + Text.number(min, 6) + " to " + Text.number(max, 6))
          + ".";
    }
  }

  private void adviseOnBlock(Target target) {
    Tube tube = study.tube();
    boolean byMargin = tube.faces().stream().map(Face::name).anyMatch(target.blockedBy()::contains);
    if (byMargin
        && study.usesTube()
        && tube.isEllipsoidal()
        && tube.noise().law() == Noise.Law.GAUSSIAN) {
      changes.add(
          "If the noise is really Gaussian, tube.method: gaussian lets the plant run nearer its"
              + " limit.");
    } else if (!byMargin && !target.blockedBy().isEmpty()) {
      changes.add(
          "The set-point needs more than "
              + String.join(" and ", target.blockedBy())
              + " allows. Widen that, or move the set-point.");
    }
  }

  private List<String> nearness() {
    if (study.tube().faces().isEmpty()) {
      return List.of("There are none on the states or the outputs.");
    }
    if (trace.isEmpty()) {
      return List.of("The table of margins below has what plans keep from each.");
    }
    List<Approach> all = Approach.all(study, trace.get());
    List<Approach> near = all.stream().filter(Approach::isNear).toList();
    if (near.isEmpty()) {
      return List.of(
          "None is approached. The nearest is "
              + all.get(0).face().name()
              + ", at a distance of "
              + Text.number(all.get(0).nearest(), 3)
              + ".");
    }
    List<String> sentences =
        new ArrayList<>(near.stream().limit(MOST_NAMED).map(this::sentence).toList());
    if (near.size() > MOST_NAMED) {
      sentences.add(
          "The runs also come near " + Text.count(near.size() - MOST_NAMED, "more limit") + ".");
    }
    return sentences;
  }

  private String sentence(Approach approach) {
    DoubleFunction<String> distance =
        gap ->
            gap < 0
                ? "goes " + Text.number(-gap, 3) + " beyond it"
                : "comes within " + Text.number(gap, 3);
    return approach.face().name()
        + (approach.moves() ? "" : " is " + Text.number(approach.bound()[0], 6) + ", and")
        + " has a margin of "
        + Text.number(approach.face().ultimateMargin(), 3)
        + ". The median run "
        + distance.apply(approach.median())
        + ", and the nearest of the first "
        + trace.orElseThrow().runs().size()
        + " "
        + distance.apply(approach.nearest())
        + ".";
  }

  private List<String> violations() {
    Summary summary = study.summary();
    List<String> sentences = new ArrayList<>();
    sentences.add(
        (study.tube().faces().isEmpty() ? "" : Wording.observation(study) + " ")
            + (summary.inputViolations() == 0
                ? "No input left its limits."
                : "Inputs were beyond their limits at "
                    + Text.count(summary.inputViolations(), "step")
                    + "."));
    Cautions.lapses(study).ifPresent(sentences::add);
    sentences.add("Verdict: " + Wording.verdict(study));
    Verdict verdict = Verdict.of(summary);
    if (verdict == Verdict.BROKEN && study.usesTube()) {
      changes.add(
          problem.simulation().differs()
              ? "The simulated plant is not the model. Cover it with plant.uncertainty or larger"
                  + " covariances, and set tube.adapt."
              : summary.stepsWithoutGuarantee() > 0
                  ? "Start further from the limits, announce changes with simulation.preview, or"
                      + " give the inputs more range."
                  : "Check the covariances, and use tube.method: markov.");
    } else if (verdict == Verdict.UNDECIDED && summary.violationRate() > 0) {
      changes.add("To decide the verdict, raise --runs.");
    } else if (verdict == Verdict.UNDECIDED) {
      // With no violation, the bound is 1 − doubt^(1/runs).
      double factor =
          Math.log1p(-Math.min(0.999, summary.violationUpperBound()))
              / Math.log1p(-summary.violation());
      changes.add(
          "To decide the verdict, try --runs "
              + (long)
                  (100
                      * Math.ceil(
                          factor
                              * summary.runs()
                              * Math.max(1, study.models().summaries().size())
                              / 100))
              + ".");
    }
    return sentences;
  }

  private List<String> robustness() {
    RobustnessReport.advice(study).ifPresent(changes::add);
    return Stream.concat(
            RobustnessReport.sentence(study).stream(), ModelsReport.note(study).stream())
        .toList();
  }
}
