package org.satmpc.bound;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Progress;
import org.satmpc.random.Seeds;

/**
 * Margins under any noise, from simulated paths of ℓ, the error without saturation, and of D, which
 * bounds on every path what saturation can add under any admissible nominal input:
 *
 * <pre>D⁺ = min(√λ D + Σ bᵢ(|Kᵢℓ| − mᵢ)₊,  √λ_L D + Σ bᵢ(|Kᵢℓ| + ‖Kᵢ‖*D − mᵢ)₊).</pre>
 *
 * Paths advance in batches, with one array over the batch for each quantity.
 */
public final class SampledBound {
  private static final int BATCH = 512;

  private final Promise promise;
  private final double[][] closed;
  private final double[][] gain;
  private final double[][] faces;
  private final double[] room;
  private final boolean drawsStart;
  private final double[] inputNorms;
  private final double[] gainNorms;
  private final double[] faceNorms;
  private final double saturatedGain;
  private final double linearGain;

  private double[][] linear;
  private double[][] nextLinear;
  private final double[] drift = new double[BATCH];
  private final double[] viaLipschitz = new double[BATCH];
  private final double[] viaLinear = new double[BATCH];
  private final double[] values = new double[BATCH];
  private final double[] disturbance;

  /**
   * Prepares for a loop in the user's units, which are those of the noise source. If the system has
   * a Σ₀, the source's first draw is ξ₀.
   */
  public SampledBound(ErrorSystem system, Certificate certificate, Promise promise) {
    this.promise = promise;
    room = system.room();
    drawsStart = system.start().cols() > 0;
    closed = system.closed().toArray();
    gain = system.guards().toArray();
    faces = system.faces().toArray();
    inputNorms = certificate.system().entry().t().rowNorms();
    gainNorms = certificate.system().guards().rowNorms();
    faceNorms = certificate.system().faces().rowNorms();
    saturatedGain = Math.sqrt(certificate.rates().lambda());
    linearGain = Math.sqrt(certificate.rates().linear());
    linear = new double[closed.length][BATCH];
    nextLinear = new double[closed.length][BATCH];
    disturbance = new double[closed.length];
  }

  /** Returns each face's margins. */
  public List<Schedule> margins(NoiseSource source, SamplePlan plan, long seed, Progress progress) {
    Largest[][] tails = new Largest[faces.length][promise.steps() + 1];
    for (int j = 0; j < faces.length; j++) {
      int rank = plan.forFace(j).rank();
      Arrays.setAll(tails[j], k -> new Largest(rank));
    }
    int[] counted = new int[faces.length];
    for (long first = 0; first < plan.paths() && faces.length > 0; first += BATCH) {
      progress.report("Sampling the tube", (double) first / plan.paths());
      NoiseSource.Realisation[] paths =
          new NoiseSource.Realisation[(int) Math.min(BATCH, plan.paths() - first)];
      for (int p = 0; p < paths.length; p++) {
        paths[p] = source.start(Seeds.stream(seed, first + p));
      }
      for (int j = 0; j < faces.length; j++) {
        counted[j] = (int) Math.min(paths.length, plan.forFace(j).paths() - first);
      }
      simulate(paths, counted, tails);
    }
    return Arrays.stream(tails)
        .map(face -> Schedule.runningMaximum(Vec.of(face.length, k -> face[k].nth()), 0))
        .toList();
  }

  /** Offers each face the first paths of a batch, as many as it still counts. */
  private void simulate(NoiseSource.Realisation[] paths, int[] counted, Largest[][] tails) {
    Arrays.fill(drift, 0);
    for (double[] state : linear) {
      Arrays.fill(state, 0);
    }
    for (int k = drawsStart ? 0 : 1; k <= promise.steps(); k++) {
      advanceDrift();
      advanceLinear(paths);
      for (int j = 0; j < faces.length; j++) {
        project(faces[j], values);
        Vec.addScaled(faceNorms[j], drift, values);
        for (int p = 0; p < counted[j]; p++) {
          tails[j][k].offer(values[p]);
        }
      }
    }
  }

  private void advanceDrift() {
    Arrays.fill(viaLipschitz, 0);
    Arrays.fill(viaLinear, 0);
    for (int i = 0; i < gain.length; i++) {
      project(gain[i], values);
      addExcess(room[i], inputNorms[i], gainNorms[i]);
    }
    for (int p = 0; p < BATCH; p++) {
      double next =
          Math.min(
              saturatedGain * drift[p] + viaLipschitz[p], linearGain * drift[p] + viaLinear[p]);
      // Rounding a decayed drift up keeps it out of the slow subnormal range.
      drift[p] = next > 0 && next < 1e-200 ? 1e-200 : next;
    }
  }

  private void addExcess(double headroom, double inputNorm, double gainNorm) {
    for (int p = 0; p < BATCH; p++) {
      double excess = Math.abs(values[p]) - headroom;
      viaLipschitz[p] += inputNorm * Math.max(0, excess);
      viaLinear[p] += inputNorm * Math.max(0, excess + gainNorm * drift[p]);
    }
  }

  private void advanceLinear(NoiseSource.Realisation[] paths) {
    double[][] next = nextLinear;
    for (int i = 0; i < closed.length; i++) {
      project(closed[i], next[i]);
    }
    for (int p = 0; p < paths.length; p++) {
      paths[p].next(disturbance);
      for (int i = 0; i < closed.length; i++) {
        next[i][p] += disturbance[i];
      }
    }
    nextLinear = linear;
    linear = next;
  }

  private void project(double[] row, double[] out) {
    Arrays.fill(out, 0);
    Vec.addCombination(row, linear, row.length, out);
  }
}
