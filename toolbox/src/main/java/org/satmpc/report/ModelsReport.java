package org.satmpc.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.satmpc.io.Json;
import org.satmpc.study.Study;
import org.satmpc.text.Text;

/** How the loop did on each model of a set. */
final class ModelsReport {
  private ModelsReport() {}

  /** Says which model the other figures are about; empty without a set. */
  static Optional<String> note(Study study) {
    return study
        .models()
        .worst()
        .map(
            worst ->
                "The runs took "
                    + study.models().summaries().size()
                    + " models in turn, "
                    + Text.count(study.summary().runs(), "run")
                    + " each. The figures and the verdict are those of the worst: "
                    + worst
                    + ".");
  }

  static List<List<String>> table(Study study) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "model",
            "violations at the worst step",
            "steps without the guarantee",
            "mean cost of a step"));
    study
        .models()
        .summaries()
        .forEach(
            (name, summary) ->
                rows.add(
                    List.of(
                        name,
                        Wording.percent(summary.violationRate()),
                        Long.toString(summary.stepsWithoutGuarantee()),
                        Text.number(summary.meanCost()))));
    return rows;
  }

  static void addTo(ObjectNode root, Study study) {
    study
        .models()
        .worst()
        .ifPresent(
            worst -> {
              root.put("worstModel", worst);
              ObjectNode models = root.putObject("models");
              study
                  .models()
                  .summaries()
                  .forEach(
                      (name, summary) ->
                          models
                              .putObject(name)
                              .put("violationRate", summary.violationRate())
                              .put("stepsWithoutGuarantee", summary.stepsWithoutGuarantee())
                              .set("meanCost", Json.of(summary.meanCost())));
            });
  }
}
