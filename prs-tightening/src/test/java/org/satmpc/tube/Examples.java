package org.satmpc.tube;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.random.Seeds;

/** The problems of the examples folder, and an adversary for their tubes. */
final class Examples {
  static final double INF = Double.POSITIVE_INFINITY;
  static final Plant PAPER =
      Plant.discrete(new double[][] {{0.89, 0.1}, {0.1, 0.89}}, new double[][] {{0}, {1}});
  static final Noise UNIT = Noise.withCovariance(Mat.identity(2).toArray());
  static final double[][] GAIN = {{-0.282, -0.8415}};
  static final double[][] SHAPE = {{3.54, 0.67}, {0.67, 3.51}};

  private Examples() {}

  static Limits box(double input, double violation, double... state) {
    return Limits.of(new double[] {-input}, new double[] {input}, violation)
        .withStateBox(Vec.of(state.length, i -> -state[i]), state);
  }

  static TubeDesign free(double violation) {
    return TubeDesign.of(PAPER, UNIT, box(10, violation, 30, 30)).headroom(10);
  }

  static TubeDesign paper(double violation) {
    return free(violation).gain(GAIN).shape(SHAPE);
  }

  static TubeDesign paperEach(Noise noise) {
    return TubeDesign.of(PAPER, noise, box(10, 0.2, 30, 30).withRisk(Risk.EACH))
        .gain(GAIN)
        .shape(SHAPE);
  }

  static TubeDesign scalar(double a, Noise noise, Limits limits) {
    return TubeDesign.of(Plant.discrete(new double[][] {{a}}, new double[][] {{1}}), noise, limits);
  }

  static Noise variance(double variance) {
    return Noise.withCovariance(new double[][] {{variance}});
  }

  static double worst(Tube tube) {
    return tube.faces().stream().mapToDouble(Face::ultimateMargin).max().orElseThrow();
  }

  /**
   * Returns, for each step, the share of runs beyond the scaled margins. The nominal input sits on
   * the limit that Ke points to, which leaves the feedback just its headroom.
   */
  static double[] exitRates(Tube tube, double marginScale, int runs, int steps) {
    double[][] a = tube.plant().a();
    double[][] b = tube.plant().b();
    double[][] gain = tube.gain();
    double[] headroom = tube.headroom();
    double[][] rows = tube.faces().stream().map(Face::row).toArray(double[][]::new);
    boolean joint = tube.limits().risk() == Risk.JOINT;
    double[][] rates = new double[steps][joint ? 1 : rows.length];
    double[] e = new double[a.length];
    double[] next = new double[a.length];
    double[] passed = new double[headroom.length];
    for (int run = 0; run < runs; run++) {
      NoiseSource.Realisation noise = tube.noise().source().start(Seeds.stream(7, run));
      Arrays.fill(e, 0);
      for (int k = 0; k < steps; k++) {
        Arrays.setAll(passed, i -> Vec.clamp(Vec.dot(gain[i], e), -headroom[i], headroom[i]));
        noise.next(next);
        Vec.multiplyAdd(a, e, next);
        Vec.multiplyAdd(b, passed, next);
        Vec.copy(next, e);
        for (int j = 0; j < rows.length; j++) {
          if (Vec.dot(rows[j], e) > marginScale * tube.faces().get(j).margin(k + 1)) {
            rates[k][joint ? 0 : j] += 1.0 / runs;
            if (joint) {
              break;
            }
          }
        }
      }
    }
    return Vec.of(steps, k -> Vec.maxAbs(rates[k]));
  }

  /** Computes a tube whether it fits or not. */
  static Tube unchecked(TubeDesign design) {
    return new Tube(design.inner().computeUnchecked());
  }
}
