package org.satmpc.identify;

import java.util.List;
import java.util.Optional;
import org.satmpc.fit.NoiseFit;
import org.satmpc.text.Text;

/**
 * What logs gave: a model, or the reason why there is none.
 *
 * @param dt the time of a step
 * @param account what was read
 */
public record Identified(
    Task task, double dt, List<String> account, Optional<Found> found, Optional<Doubt> doubt) {

  /**
   * A model, as a problem.
   *
   * @param text the problem file, without its opening comment
   * @param delays in steps, by output and signal; NaN where there is no path
   * @param responses to unit steps, by output, signal and step
   * @param settling about the steps that those take
   */
  public record Found(
      String text,
      int order,
      boolean readable,
      double[][] delays,
      double[][][] responses,
      int settling,
      Uncertainty uncertainty,
      NoiseFit noise,
      Validation validation,
      List<String> warnings) {}

  /** Returns the word for the verdict. */
  public String finding() {
    return found
        .map(model -> Text.word(model.noise.finding()))
        .orElseGet(() -> doubt.orElseThrow().finding());
  }
}
