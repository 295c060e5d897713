package org.satmpc.model;

import org.ejml.data.DMatrix;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.random.Seeds;
import org.satmpc.text.Text;

/**
 * The additive disturbance w: its covariance W per step, and the law that simulation draws from.
 */
public final class Noise {
  private static final int ESTIMATE_PATHS = 500;
  private static final int ESTIMATE_STEPS = 100;

  /** The family of a noise. The first five are independent in time, with zero mean. */
  public enum Law {
    /** Normal. */
    GAUSSIAN,
    /** Student's t; the parameter is its degrees of freedom. */
    STUDENT_T,
    /** Two-sided exponential. */
    LAPLACE,
    /** Uniform on an interval. */
    UNIFORM,
    /** Rare kicks; the parameter is their rate. */
    IMPULSE,
    /** Recorded residuals; the parameter is the length of a resampled block. */
    RECORDED,
    /** A {@link NoiseSource} of the user's. */
    CUSTOM
  }

  private final Mat covariance;
  private final Law law;
  private final double parameter;
  private final double[][] samples;
  private final NoiseSource source;

  private Noise(Mat covariance, Law law, double parameter, double[][] samples, NoiseSource source) {
    this.covariance = covariance;
    this.law = law;
    this.parameter = parameter;
    this.samples = samples;
    this.source = source;
  }

  private static Noise standard(
      Mat covariance, Law law, double parameter, NoiseSources.UnitLaw unit) {
    return new Noise(
        covariance, law, parameter, new double[0][], NoiseSources.scaled(covariance, unit));
  }

  /**
   * Returns Gaussian noise. The Markov tubes use its covariance alone, and hold for any law.
   *
   * @param covariance W in one step, also for a continuous plant, in the units squared of what it
   *     adds to: the states, the inputs or the readings
   * @throws InvalidProblemException if W is not symmetric and positive semidefinite
   */
  public static Noise withCovariance(double[][] covariance) {
    return standard(
        Checks.semidefinite("noise.covariance", covariance),
        Law.GAUSSIAN,
        0,
        NoiseSources::gaussian);
  }

  /**
   * Returns Gaussian noise, from an EJML matrix.
   *
   * @param covariance W in one step, also for a continuous plant, in the units squared of what it
   *     adds to: the states, the inputs or the readings
   */
  public static Noise withCovariance(DMatrix covariance) {
    return withCovariance(Mat.of(covariance).toArray());
  }

  /**
   * Returns recorded residuals, one per row, resampled in circular blocks. W is their mean wwᵀ.
   *
   * @param samples a row for each step, in time order, and a column for each entry of w, in its
   *     units
   * @param block the length of a run of rows that is drawn together, in steps; 1 for independent
   *     draws
   * @throws InvalidProblemException if there are under two rows, or the block is longer than they
   */
  public static Noise fromSamples(double[][] samples, int block) {
    Mat table = checkedSamples(samples);
    return withCovariance(table.t().outer().times(1.0 / table.rows()).toArray())
        .recorded(samples, block);
  }

  /**
   * Returns any noise process, for the sampled tube. W is estimated from seeded draws and only
   * steers the search for K and P. If the tube is anchored more than once, the process must be
   * stationary from its first step.
   *
   * @param size the number of entries of w, from 1 to 500
   * @param source draws w for each step, in the units of what it adds to; it is not scaled to W
   */
  public static Noise fromSource(int size, NoiseSource source) {
    Checks.range("The size of the noise source", size, 1, Sizes.STATES);
    Mat sum = Mat.zeros(size, size);
    double[][] draws = new double[ESTIMATE_STEPS][size];
    for (int path = 0; path < ESTIMATE_PATHS; path++) {
      NoiseSource.Realisation realisation = source.start(Seeds.stream(-1, path));
      for (double[] w : draws) {
        realisation.next(w);
      }
      sum = sum.plus(Checks.matrix("A draw from the noise source", draws).t().outer());
    }
    return withCovariance(sum.times(1.0 / (ESTIMATE_PATHS * ESTIMATE_STEPS)).toArray())
        .drawnFrom(source);
  }

  /**
   * Returns noise of this covariance with Student-t components, for dof above 2.
   *
   * @param dof the degrees of freedom, finite and not necessarily whole; fewer give heavier tails
   */
  public Noise studentT(double dof) {
    Checks.require(
        dof > 2 && Double.isFinite(dof),
        "noise.dof is " + Text.number(dof) + ", but must be above 2, or the variance is infinite.");
    return standard(covariance, Law.STUDENT_T, dof, bits -> NoiseSources.studentT(bits, dof));
  }

  /** Returns noise of this covariance with Laplace components. */
  public Noise laplace() {
    return standard(covariance, Law.LAPLACE, 0, NoiseSources::laplace);
  }

  /** Returns noise of this covariance with uniform components. */
  public Noise uniform() {
    return standard(covariance, Law.UNIFORM, 0, NoiseSources::uniform);
  }

  /**
   * Returns noise of this covariance whose components are ±1/√rate with chance rate, else 0.
   *
   * @param rate the probability of a kick in each component at each step, above 0 and at most 1
   */
  public Noise impulse(double rate) {
    Checks.require(
        rate > 0 && rate <= 1,
        "noise.rate is " + Text.number(rate) + ", but must be above 0 and at most 1.");
    return standard(covariance, Law.IMPULSE, rate, bits -> NoiseSources.impulse(bits, rate));
  }

  /**
   * Returns noise that declares this covariance and draws the residuals as they are, in blocks.
   *
   * @param samples a row for each step, in time order, and a column for each entry of w, in its
   *     units
   * @param block the length of a run of rows that is drawn together, in steps; 1 for independent
   *     draws
   */
  public Noise recorded(double[][] samples, int block) {
    Mat table = checkedSamples(samples);
    Checks.require(
        table.cols() == size(),
        "noise.samples has "
            + Text.count(table.cols(), "column")
            + ", but noise.covariance is "
            + size()
            + "×"
            + size()
            + ".");
    Checks.range("noise.block", block, 1, table.rows());
    double[][] copy = table.toArray();
    return new Noise(covariance, Law.RECORDED, block, copy, NoiseSources.resampled(copy, block));
  }

  /**
   * Reads this noise as one that adds to a plant's inputs, and returns what it adds to the state.
   *
   * @param plant the model whose discrete-time B carries the noise to the state, with no dead time
   * @throws InvalidProblemException unless it has one entry for each input
   */
  public Noise atInputs(Plant plant) {
    Checks.size("noise.covariance", covariance, plant.inputs(), plant.inputs());
    Mat entry = Mat.of(plant.b());
    double[][] rows = plant.b();
    NoiseSource mapped =
        random -> {
          NoiseSource.Realisation inner = source.start(random);
          double[] atInputs = new double[entry.cols()];
          return w -> {
            inner.next(atInputs);
            Vec.multiply(rows, atInputs, w);
          };
        };
    double[][] record = samples.length == 0 ? samples : Mat.of(samples).times(entry.t()).toArray();
    return new Noise(
        entry.times(Spectrum.root(covariance)).outer().symmetrised(),
        law,
        parameter,
        record,
        mapped);
  }

  /**
   * Returns noise that declares this covariance and draws from a source; see {@link #fromSource}.
   *
   * @param source draws w for each step, in the units of what it adds to; it is not scaled to W
   */
  public Noise drawnFrom(NoiseSource source) {
    return new Noise(covariance, Law.CUSTOM, 0, new double[0][], source);
  }

  private static Mat checkedSamples(double[][] samples) {
    Checks.require(
        samples.length >= 2, "noise.samples needs at least 2 rows, one residual in each.");
    Checks.require(
        (long) samples.length * samples[0].length <= Sizes.TABLE_VALUES
            && samples[0].length <= Sizes.STATES,
        "noise.samples may have at most "
            + Sizes.TABLE_VALUES
            + " numbers in "
            + Sizes.STATES
            + " columns.");
    return Checks.matrix("noise.samples", samples);
  }

  /** Returns the number of entries of w. */
  public int size() {
    return covariance.rows();
  }

  /** Returns a copy of W. */
  public double[][] covariance() {
    return covariance.toArray();
  }

  /** Returns the family. */
  public Law law() {
    return law;
  }

  /** Returns the number that {@link Law} describes, or 0 if the law has none. */
  public double parameter() {
    return parameter;
  }

  /** Returns a copy of the recorded residuals; empty for other laws. */
  public double[][] samples() {
    return Vec.copy(samples);
  }

  /** Tells whether successive draws are known to be independent. */
  public boolean independentInTime() {
    return law != Law.CUSTOM && (law != Law.RECORDED || parameter == 1);
  }

  /** Returns the process to draw from. */
  public NoiseSource source() {
    return source;
  }
}
