package org.satmpc.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.problem.ProblemSpec;

/**
 * The variances to estimate: every sensor's, and those of the noise and the drift that the problem
 * does not set to zero. Correlations stay as declared.
 */
public final class Unknowns {
  private static final int MOST = 40;

  private final List<Block> blocks = new ArrayList<>();
  private final AugmentedModel model;
  private final Observed declared;
  private final Mat noiseEntry;

  /** The parts of a problem file that have a covariance. */
  public enum Part {
    NOISE,
    SENSORS,
    DRIFT
  }

  /** A covariance whose entries at some places are unknowns, from a first one on. */
  public record Block(Part part, List<String> names, Mat declared, int[] places, int first) {
    /** Returns the covariance for values of all unknowns. */
    public Mat at(double[] variances) {
      double[] deviations = new double[declared.rows()];
      for (int i = 0; i < places.length; i++) {
        deviations[places[i]] = Math.sqrt(variances[first + i]);
      }
      Mat correlation = declared.scaleBoth(Vec.reciprocal(Spectrum.units(declared)));
      IntStream.range(0, deviations.length).forEach(i -> correlation.set(i, i, 1));
      return correlation.scaleBoth(deviations);
    }
  }

  Unknowns(ProblemSpec problem) {
    Plant plant = problem.plant();
    model =
        new AugmentedModel(
            plant, problem.noise(), problem.limits(), problem.sensors().orElse(null));
    declared = Observed.of(model);
    declared.requireDetectable();
    boolean atInputs = problem.inputNoise().isPresent();
    noiseEntry = atInputs ? Mat.of(plant.b()) : Mat.identity(plant.states());
    add(
        Part.NOISE,
        atInputs ? plant.inputNames() : plant.stateNames(),
        problem.inputNoise().orElse(problem.noise()).covariance());
    problem
        .sensors()
        .ifPresent(
            sensors -> add(Part.SENSORS, problem.readingNames(), sensors.noise().covariance()));
    plant.unmeasured().ifPresent(loads -> add(Part.DRIFT, loads.names(), loads.drift()));
    Checks.require(
        count() > 0,
        "There is nothing to fit: the problem's covariances are zero, which means that there is no"
            + " such noise. Put in a guess.");
    Checks.require(
        count() <= MOST,
        "There are "
            + count()
            + " variances to fit; the limit is "
            + MOST
            + ". Set those of states that have no noise to 0, or declare the noise at the inputs.");
  }

  private void add(Part part, List<String> names, double[][] covariance) {
    int[] places =
        IntStream.range(0, covariance.length)
            .filter(i -> part == Part.SENSORS || covariance[i][i] > 0)
            .toArray();
    if (places.length > 0) {
      blocks.add(new Block(part, names, Mat.of(covariance), places, count()));
    }
  }

  public List<Block> blocks() {
    return blocks;
  }

  int count() {
    return blocks.stream().mapToInt(block -> block.places().length).sum();
  }

  AugmentedModel model() {
    return model;
  }

  /** Returns the declared values, with a small one for a sensor that is declared exact. */
  double[] guess() {
    double[] unit = declared.readingUnit();
    return blocks.stream()
        .flatMapToDouble(
            block ->
                Arrays.stream(block.places())
                    .mapToDouble(
                        i ->
                            block.declared().get(i, i) > 0
                                ? block.declared().get(i, i)
                                : 1e-6 * unit[i] * unit[i]))
        .toArray();
  }

  public Predictor predictor(double[] variances) {
    return new Predictor(at(variances), model);
  }

  /** Returns the model with other variances. */
  Observed at(double[] variances) {
    Mat noise = Mat.zeros(declared.size(), declared.size());
    // The filter needs a definite covariance, even where the state is measured exactly.
    Mat sensors =
        Mat.diagonal(
            Arrays.stream(declared.readingUnit()).map(unit -> 1e-18 * unit * unit).toArray());
    for (Block block : blocks) {
      Mat covariance = block.at(variances);
      switch (block.part()) {
        case NOISE -> noise.setBlock(0, 0, noiseEntry.t().around(covariance));
        case SENSORS ->
            sensors =
                sensors.plus(covariance).plus(1e-9, Mat.diagonal(covariance.diagonalEntries()));
        case DRIFT -> noise.setBlock(declared.plantStates(), declared.plantStates(), covariance);
      }
    }
    return new Observed(
        declared.a(),
        declared.c(),
        noise,
        sensors,
        declared.outputs(),
        declared.unit(),
        declared.names(),
        declared.plantStates());
  }
}
