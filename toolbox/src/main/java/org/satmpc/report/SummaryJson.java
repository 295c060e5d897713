package org.satmpc.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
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
            .put("violation", study.summary().violation())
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

  private static ObjectNode violations(Summary summary, ObjectNode node) {
    return node.put("verdict", Text.word(Verdict.of(summary)))
        .put("violationRate", summary.violationRate())
        .put("violationUpperBound", summary.violationUpperBound())
        .put("worstStep", summary.worstStep())
        .put("promise", Text.word(Verdict.ofPromise(summary)))
        .put("guaranteedViolationRate", summary.guaranteedViolationRate());
  }

  private static ObjectNode results(Study study, Summary summary) {
    ObjectNode node = Json.object().put("runs", summary.runs()).put("steps", summary.steps());
    violations(summary, node)
        .put("divergedRuns", summary.divergedRuns())
        .put("inputViolations", summary.inputViolations())
        .put("saturationRate", summary.saturationRate())
        .put("fallbackSteps", summary.fallbackSteps())
        .put("recoveringSteps", summary.recoveringSteps())
        .put("stepsWithoutGuarantee", summary.stepsWithoutGuarantee());
    node.set("meanCost", Json.of(summary.meanCost()));
    summary.bill().ifPresent(bill -> node.set("bill", Json.of(bill)));
    if (!summary.byLimit().isEmpty()) {
      node.put("violation", summary.violation());
      ArrayNode limits = node.putArray("limits");
      List<String> names = study.limitNames();
      for (int i = 0; i < names.size(); i++) {
        Summary part = summary.byLimit().get(i);
        violations(
            part, limits.addObject().put("name", names.get(i)).put("violation", part.violation()));
      }
    }
    node.putObject("stepMicros")
        .put("median", summary.stepMicros(50))
        .put("p99", summary.stepMicros(99))
        .put("max", summary.stepMicros(100));
    return node;
  }
}
