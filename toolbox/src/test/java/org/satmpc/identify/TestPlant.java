package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/** A true plant in continuous time, integrated finely and by other means than the product's. */
final class TestPlant {
  private static final int SUBSTEPS = 20;

  /**
   * gain·(lead·s + 1)·exp(−delay·s) over some lags. A lag of 0 is an integrator, and a negative one
   * unstable.
   */
  record Branch(double gain, double lead, double delay, double... lags) {}

  private final Branch[][] branches;
  private final double[][][] states;
  private final List<double[]> past = new ArrayList<>();

  TestPlant(Branch[]... branches) {
    this.branches = branches;
    states = new double[branches.length][branches[0].length][8];
  }

  static TestPlant of(double gain, double lead, double delay, double... lags) {
    return new TestPlant(new Branch[] {new Branch(gain, lead, delay, lags)});
  }

  /** Draws lags with dead time; some have an inverse response, and a quarter are two by two. */
  static TestPlant ordinary(RandomGenerator random) {
    int size = random.nextInt(4) == 0 ? 2 : 1;
    return ofSize(size, random);
  }

  static TestPlant ofSize(int size, RandomGenerator random) {
    Branch[][] branches = new Branch[size][size];
    double unit = Math.pow(10, random.nextDouble(-2, 2));
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double slow = random.nextDouble(5, 40);
        double[] lags =
            Vec.of(1 + random.nextInt(3), k -> k == 0 ? slow : slow * random.nextDouble(0.1, 0.6));
        double lead =
            lags.length > 1 && random.nextInt(6) == 0 ? -slow * random.nextDouble(0.1, 0.4) : 0;
        double gain =
            unit
                * (i == j ? random.nextDouble(1, 2) : random.nextDouble(0.2, 0.5))
                * (random.nextInt(4) == 0 ? -1 : 1);
        branches[i][j] = new Branch(gain, lead, random.nextInt(160) / 20.0, lags);
      }
    }
    return new TestPlant(branches);
  }

  TestPlant atRest() {
    return new TestPlant(branches);
  }

  int inputs() {
    return branches[0].length;
  }

  int outputs() {
    return branches.length;
  }

  /** Holds an input for one step, and returns the outputs after it. */
  double[] step(double... input) {
    past.add(input.clone());
    double[] outputs = new double[outputs()];
    for (int i = 0; i < outputs.length; i++) {
      for (int j = 0; j < input.length; j++) {
        Branch branch = branches[i][j];
        double[] x = states[i][j];
        int last = branch.lags.length - 1;
        for (int sub = 0; sub < SUBSTEPS; sub++) {
          double time = past.size() - 1 + (sub + 0.5) / SUBSTEPS - branch.delay;
          double drive = time < 0 ? 0 : past.get((int) time)[j];
          for (int k = 0; k <= last; k++) {
            double lag = branch.lags[k];
            double before = x[k];
            x[k] += lag == 0 ? drive / SUBSTEPS : (drive - x[k]) * -Math.expm1(-1 / lag / SUBSTEPS);
            drive = (before + x[k]) / 2;
          }
        }
        outputs[i] +=
            branch.gain
                * (x[last]
                    + (branch.lead == 0
                        ? 0
                        : branch.lead * (x[last - 1] - x[last]) / branch.lags[last]));
      }
    }
    return outputs;
  }

  /** Returns the answers to a unit step, by output, input and step. */
  double[][][] responses(int steps) {
    double[][][] responses = new double[outputs()][inputs()][steps];
    for (int j = 0; j < inputs(); j++) {
      TestPlant plant = atRest();
      for (int k = 0; k < steps; k++) {
        double[] outputs = plant.step(Mat.identity(inputs()).row(j));
        for (int i = 0; i < outputs.length; i++) {
          responses[i][j][k] = outputs[i];
        }
      }
    }
    return responses;
  }

  /**
   * Returns the largest error of some step responses, as a share of their output's largest true
   * one.
   */
  double error(double[][][] found, int steps) {
    double[][][] truth = responses(steps);
    return IntStream.range(0, outputs())
        .mapToDouble(
            i ->
                Mat.of(found[i]).block(0, 0, inputs(), steps).minus(Mat.of(truth[i])).maxAbs()
                    / Mat.of(truth[i]).maxAbs())
        .max()
        .orElseThrow();
  }

  double size(int output) {
    return Arrays.stream(branches[output])
        .mapToDouble(branch -> Math.abs(branch.gain))
        .max()
        .orElseThrow();
  }
}
