package org.satmpc.toolbox;

import org.satmpc.error.NoSolutionException;
import org.satmpc.identify.Identified;
import org.satmpc.report.IdentificationPage;
import org.satmpc.report.IdentificationReport;

/** What logs say of a plant: a problem to run, or the reason why they give none. */
public final class IdentifiedPlant {
  private final Identified result;

  IdentifiedPlant(Identified result) {
    this.result = result;
  }

  /**
   * Returns the verdict: one of {@link FittedNoise#finding}, too-little-movement or moved-together.
   */
  public String finding() {
    return result.finding();
  }

  /** Tells whether the logs gave a model. */
  public boolean hasModel() {
    return result.found().isPresent();
  }

  /**
   * Returns the commented problem file.
   *
   * @throws NoSolutionException if there is no model, with the test that would give one
   */
  public String problemText() {
    return IdentificationReport.problem(
        result,
        result
            .found()
            .orElseThrow(
                () ->
                    new NoSolutionException(
                        "The log gives no model. " + result.doubt().orElseThrow().advice())));
  }

  /** Returns what {@code satmpc identify} prints. */
  public String text() {
    return IdentificationReport.text(result);
  }

  /** Returns what it prints with {@code --json}. */
  public String json() {
    return IdentificationReport.json(result);
  }

  /** Returns a page of HTML with the fits, the step responses and the residuals. */
  public String report() {
    return IdentificationPage.of(result);
  }
}
