package org.satmpc.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.satmpc.control.Target;
import org.satmpc.io.Json;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;

/** A study's results for programs. */
public final class SummaryJson {
  private SummaryJson() {}

  public static String of(Study study) {
    ObjectNode root =
        Json.object()
            .put("name", study.problem().name())
            .put("controller", study.problem().controller())
            .put("method", Text.word(study.tube().method()))
            .put("proven", study.tube().proven())
            .put("violation", study.problem().limits().violation())
            .put("seed", study.problem().simulation().seed());
    root.setAll(results(study, study.summary()));
    root.set("robustness", RobustnessReport.json(study));
    study.target().ifPresent(target -> root.set("target", target(target)));
    ModelsReport.addTo(root, study);
    if (study.summaries().size() > 1) {
      ObjectNode baselines = root.putObject("baselines");
      study.summaries().entrySet().stream()
          .skip(1)
          .forEach(entry -> baselines.set(entry.getKey(), results(study, entry.getValue())));
    }
    return Json.print(root);
  }

  /** Describes a target. */
  public static ObjectNode target(Target target) {
    ObjectNode node = Json.object();
    node.set("state", Json.of(target.state()));
    node.set("output", Json.of(target.output()));
    node.set("input", Json.of(target.input()));
    node.put("reachesSetpoint", target.reachesSetpoint())
        .set("blockedBy", Json.of(target.blockedBy()));
    target.reason().ifPresent(reason -> node.put("reason", reason));
    return node;
  }

  private static ObjectNode results(Study study, Summary summary) {
    ObjectNode node =
        Json.object()
            .put("runs", summary.runs())
            .put("steps", summary.steps())
            .put("verdict", Text.word(Verdict.of(summary, study.problem().limits().violation())))
            .put("violationRate", summary.violationRate())
            .put("violationUpperBound", summary.violationUpperBound())
            .put("worstStep", summary.worstStep())
            .put(
                "promise",
                Text.word(Verdict.ofPromise(summary, study.problem().limits().violation())))
            .put("guaranteedViolationRate", summary.guaranteedViolationRate())
            .put("divergedRuns", summary.divergedRuns())
            .put("inputViolations", summary.inputViolations())
            .put("saturationRate", summary.saturationRate())
            .put("fallbackSteps", summary.fallbackSteps())
            .put("recoveringSteps", summary.recoveringSteps())
            .put("stepsWithoutGuarantee", summary.stepsWithoutGuarantee());
    node.set("meanCost", Json.of(summary.meanCost()));
    summary.bill().ifPresent(bill -> node.set("bill", Json.of(bill)));
    node.putObject("stepMicros")
        .put("median", summary.stepMicros(50))
        .put("p99", summary.stepMicros(99))
        .put("max", summary.stepMicros(100));
    return node;
  }
}
