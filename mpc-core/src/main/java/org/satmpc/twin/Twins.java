package org.satmpc.twin;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.estimator.Estimator;
import org.satmpc.estimator.Observer;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.LimitRow;
import org.satmpc.plant.SteadyStates;
import org.satmpc.plant.Stepper;
import org.satmpc.preview.Biases;
import org.satmpc.tube.Tube;

/**
 * One controller's twins. The filter is linear, so if a model is the true one, the real error less
 * its twin's obeys the tube's error system, and a limited value is the nominal one plus β plus that
 * error. It allocates nothing.
 */
public final class Twins {
  /**
   * What the controllers of one tube share.
   *
   * @param sensors the output that each sensor reads; empty if the state is measured
   * @param gain K
   * @param loadGain the steady answer to a revision of the unmeasured disturbances
   */
  public record Shared(
      AugmentedModel model,
      Stepper stepper,
      LimitRow[] limits,
      int[] sensors,
      double[][] gain,
      double[][] loadGain,
      List<Twin.Model> models) {
    public static Shared of(Tube tube, AugmentedModel model, SteadyStates steady) {
      return new Shared(
          model,
          new Stepper(model.space()),
          model.limits().toArray(LimitRow[]::new),
          model.sensors().map(sensors -> sensors.outputs(model.given())).orElse(new int[0]),
          tube.gain(),
          loadGain(model, steady, Mat.of(tube.gain())),
          tube.plant().models().values().stream()
              .map(plant -> Twin.Model.of(plant, model, tube.limits()))
              .toList());
    }

    /**
     * The outputs stay where they were, as far as they can, and K acts around that steady state.
     */
    private static double[][] loadGain(AugmentedModel model, SteadyStates steady, Mat gain) {
      int n = model.states();
      AugmentedModel.View outputs = model.outputView();
      Mat perLoad = steady.perLoad();
      Svd moves = Svd.of(outputs.rows().times(steady.stateMap(n)));
      Mat drift =
          outputs.rows().times(perLoad.block(0, 0, n, perLoad.cols())).plus(outputs.perLoad());
      Mat point =
          perLoad
              .minus(
                  steady
                      .basis()
                      .times(moves.pseudoInverse(moves.rank(SteadyStates.NEGLIGIBLE)))
                      .times(drift))
              .scaleRows(Vec.join(model.stateUnit(), model.inputUnit()));
      int q = model.space().unmeasured();
      return point
          .block(n, 0, model.inputs(), q)
          .minus(gain.times(point.block(0, 0, n, q)))
          .toArray();
    }

    int readings() {
      return sensors.length > 0 ? sensors.length : model.space().plantStates();
    }
  }

  private final Shared shared;
  private final Observer observer;
  private final Biases biases;
  private final int hard;

  /** The twins at this step, after its input, and as they run ahead. */
  private final Twin[] now;

  private final Twin[] next;
  private final Twin[] ahead;
  private final double[] input;
  private final double[] least;
  private final double[] most;
  private final double[] unexplained;

  /** Creates twins that watch a filter, and note their biases. */
  public Twins(Shared shared, Observer observer, Biases biases, int hard) {
    this.shared = shared;
    this.observer = observer;
    this.biases = biases;
    this.hard = hard;
    Supplier<Twin[]> all =
        () -> shared.models.stream().map(model -> new Twin(model, shared)).toArray(Twin[]::new);
    now = all.get();
    next = all.get();
    ahead = all.get();
    input = new double[shared.model.inputs()];
    least = new double[shared.readings()];
    most = new double[least.length];
    unexplained = new double[shared.model.states()];
  }

  /**
   * Before the filter's correction, tells it how much of its innovations some model explains.
   *
   * @param held an input that has been applied for a long time; null after a step
   */
  public void beforeCorrection(double @Nullable [] held) {
    Estimator filter = observer.estimator();
    Arrays.fill(least, 0);
    Arrays.fill(most, 0);
    for (int j = 0; j < now.length; j++) {
      Twin twin = now[j];
      twin.copy(next[j]);
      twin.measure(filter.loads());
      if (held != null) {
        twin.rest(held);
      } else if (filter.isStarting()) {
        twin.rejoin(filter.state());
      }
      if (filter.isDeclared()) {
        twin.declare(filter.state());
      }
      if (held != null || filter.isStarting()) {
        twin.startFilter(filter.state(), filter.loads());
      }
      twin.innovate();
      for (int i = 0; i < least.length; i++) {
        least[i] = Math.min(least[i], twin.innovation[i]);
        most[i] = Math.max(most[i], twin.innovation[i]);
      }
    }
    filter.allowFor(least, most);
  }

  /** Goes on with the twins of another controller on the same tube. */
  public void takeOver(Twins other) {
    for (int j = 0; j < now.length; j++) {
      now[j].copy(other.now[j]);
      next[j].copy(other.next[j]);
    }
    biases.takeOver(other.biases);
  }

  /** Puts each model at rest under the last input, beside a filter that is in mid-run. */
  public void restart(double[] last) {
    for (Twin twin : now) {
      twin.measure(observer.estimator().loads());
      twin.rest(last);
      twin.startFilter(observer.estimator().state(), observer.estimator().loads());
    }
    apply(last);
  }

  /** Forgets the biases. The models stay where the inputs have taken them. */
  public void reset() {
    biases.clearAll();
  }

  /** Corrects the filter's copies as the real one was. */
  public void afterCorrection() {
    for (Twin twin : now) {
      twin.correct(observer.estimator(), false);
    }
  }

  /** Returns a scaled error, less as much of each entry as some model explains. */
  public double[] unexplained(double[] error) {
    for (int i = 0; i < error.length; i++) {
      double low = 0;
      double high = 0;
      for (Twin twin : now) {
        double own = (twin.estimate[i] - twin.reference[i]) / shared.model.stateUnit()[i];
        low = own < low ? own : low;
        high = own > high ? own : high;
      }
      unexplained[i] = error[i] - Vec.clamp(error[i], low, high);
    }
    return unexplained;
  }

  /** Sets every ē to 0. */
  public void anchor() {
    for (Twin twin : now) {
      Vec.copy(twin.estimate, twin.reference);
    }
  }

  /** Takes the input of this step, which may be given again, and notes the biases after it. */
  public void apply(double[] applied) {
    biases.clear(-1);
    for (int j = 0; j < now.length; j++) {
      Twin twin = next[j];
      twin.copy(now[j]);
      for (int i = 0; i < input.length; i++) {
        input[i] = applied[i] - twin.feedback(i);
      }
      twin.advance(applied, input, twin.loads);
      noteBias(-1, twin, twin.loads);
      ahead[j].copy(twin);
    }
  }

  /**
   * Runs the twins a step further ahead, under u = v + Kē + K_d·Δd̂, and notes their biases for the
   * next plan. They depend on its inputs, for which those of the last plan stand in.
   */
  public void foresee(int stage, double[] planned) {
    biases.clear(stage);
    for (int j = 0; j < ahead.length; j++) {
      Twin twin = ahead[j];
      double[] before = next[j].loads;
      twin.innovate();
      twin.correct(observer.estimator(), true);
      for (int i = 0; i < input.length; i++) {
        input[i] = planned[i] + twin.feedback(i);
        for (int d = 0; d < shared.loadGain[i].length; d++) {
          input[i] += shared.loadGain[i][d] * (twin.loads[d] - before[d]);
        }
      }
      twin.advance(input, planned, before);
      noteBias(stage, twin, before);
    }
  }

  private void noteBias(int stage, Twin twin, double[] loads) {
    for (int i = 0; i < shared.limits.length; i++) {
      biases.cover(stage, hard + i, twin.bias(i, loads));
    }
  }
}
