package org.satmpc.study;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.satmpc.problem.Simulation;
import org.satmpc.sim.Summary;

/**
 * A Monte Carlo study whose runs take the models of a set in turn.
 *
 * @param summaries by the model's name; empty without a set
 */
public record ModelRuns(Map<String, Summary> summaries) {
  private static final Comparator<Summary> WORSE =
      Comparator.comparingLong(Summary::inputViolations)
          .thenComparingInt(Summary::divergedRuns)
          .thenComparing(summary -> Verdict.of(summary))
          .thenComparingDouble(summary -> summary.violationRate() / summary.violation())
          .thenComparingDouble(summary -> summary.guaranteedViolationRate() / summary.violation())
          .thenComparingLong(Summary::stepsWithoutGuarantee)
          .thenComparingDouble(Summary::meanCost);

  /** Simulates each model for its share of the runs, rounded up. */
  static ModelRuns of(Simulation simulation, BiFunction<String, Simulation, Summary> simulate) {
    Map<String, Summary> summaries = new LinkedHashMap<>();
    for (String name : simulation.models().keySet()) {
      summaries.put(name, simulate.apply(name, simulation.on(name)));
    }
    return new ModelRuns(summaries);
  }

  /** Names the model with the most violations. */
  public Optional<String> worst() {
    return summaries.entrySet().stream()
        .max(Map.Entry.comparingByValue(WORSE))
        .map(Map.Entry::getKey);
  }
}
