package org.satmpc.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.satmpc.io.Json;
import org.satmpc.robust.Margins;
import org.satmpc.study.Loops;
import org.satmpc.study.Retuning;
import org.satmpc.study.Study;
import org.satmpc.text.Text;

/** A study's gain and delay margins as a table, a warning and JSON. */
final class RobustnessReport {
  private static final String OFF_LIMITS = "away from the limits";
  private static final String ON_LIMITS = "on the limits";

  private RobustnessReport() {}

  static List<List<String>> table(Study study) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("loop", "gain margin", "delay margin"));
    Optional<Loops> loops = study.robustness().loops();
    loops.ifPresent(known -> rows.add(row(study, OFF_LIMITS, known.offLimits())));
    loops.flatMap(Loops::onLimits).ifPresent(known -> rows.add(row(study, ON_LIMITS, known)));
    return rows;
  }

  static Optional<String> warning(Study study) {
    return study
        .robustness()
        .loops()
        .map(
            loops ->
                Optional.of(loops)
                    .filter(l -> l.worse().isThin())
                    .map(l -> thin(study, l) + " " + advice(study).orElseThrow()))
        .orElseGet(
            () ->
                study
                    .robustness()
                    .failure()
                    .map(why -> "The gain and delay margins could not be computed: " + why));
  }

  /** Says how robust the worse loop is, and warns if that is too little. */
  static Optional<String> sentence(Study study) {
    return study
        .robustness()
        .loops()
        .map(
            loops ->
                loops.worse().isThin()
                    ? "Warning: " + thin(study, loops)
                    : "The loop stays stable for " + range(study, loops.worse()) + ".")
        .or(() -> warning(study).map(why -> "Warning: " + why));
  }

  /** Names a setting that widens thin margins. */
  static Optional<String> advice(Study study) {
    return study
        .robustness()
        .loops()
        .filter(loops -> loops.worse().isThin())
        .map(
            loops ->
                study
                    .robustness()
                    .remedy()
                    .map(remedy -> advice(study, remedy))
                    .orElse(
                        "No smaller controller.Q or drift that was tried widens the gain and delay"
                            + " margins. A shorter sample time or dead time may."));
  }

  static JsonNode json(Study study) {
    Loops loops = study.robustness().loops().orElse(null);
    if (loops == null) {
      return NullNode.getInstance();
    }
    ObjectNode node = json(study, loops.worse());
    node.set("offLimits", json(study, loops.offLimits()));
    loops.onLimits().ifPresent(margins -> node.set("onLimits", json(study, margins)));
    warning(study).ifPresent(text -> node.put("warning", text));
    return node;
  }

  private static ObjectNode json(Study study, Margins margins) {
    ObjectNode node = Json.object();
    node.set("gain", Json.of(new double[] {margins.leastGain(), margins.mostGain()}));
    node.set("delay", Json.of(study.robustness().deadTime(margins)));
    return node;
  }

  private static List<String> row(Study study, String loop, Margins margins) {
    return List.of(loop, gains(margins), delay(study, margins));
  }

  private static String thin(Study study, Loops loops) {
    boolean on = loops.onLimits().filter(Margins::isThin).isPresent();
    String where =
        on && loops.offLimits().isThin()
            ? "on the limits and away from them"
            : on ? ON_LIMITS : OFF_LIMITS;
    return "The loop's gain and delay margins are thin "
        + where
        + ": it is stable only for "
        + range(study, loops.worse())
        + ". A plant with shorter lags, more gain or more dead time than the model may oscillate.";
  }

  private static String advice(Study study, Retuning remedy) {
    List<String> changes = new ArrayList<>();
    if (remedy.weight() != 1) {
      changes.add("controller.Q multiplied by " + Text.number(remedy.weight()));
    }
    if (remedy.drift() != 1) {
      changes.add("disturbances.unmeasured.drift multiplied by " + Text.number(remedy.drift()));
    }
    if (remedy.lqrGain()) {
      changes.add("tube.gain: lqr");
    }
    return "With "
        + String.join(" and ", changes)
        + ", the loop bears "
        + range(study, remedy.loops().worse())
        + (remedy.loops().worse().isThin() ? ", which is still thin." : ".");
  }

  private static String range(Study study, Margins margins) {
    return "gains of " + gains(margins) + " and an added dead time of " + delay(study, margins);
  }

  private static String gains(Margins margins) {
    return "×" + Text.number(margins.leastGain(), 3) + " to ×" + Text.number(margins.mostGain(), 3);
  }

  private static String delay(Study study, Margins margins) {
    if (Double.isInfinite(margins.delay())) {
      return "any length";
    }
    String steps = Text.number(margins.delay(), 3) + " steps";
    return study.problem().continuous()
        ? Text.number(study.robustness().deadTime(margins), 3) + " (" + steps + ")"
        : steps;
  }
}
