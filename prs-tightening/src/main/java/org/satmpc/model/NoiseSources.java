package org.satmpc.model;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.TSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/** The samplers behind the built-in laws. */
final class NoiseSources {
  private NoiseSources() {}

  /** A scalar law of zero mean and unit variance. */
  @FunctionalInterface
  interface UnitLaw {
    ContinuousSampler sampler(UniformRandomProvider bits);
  }

  /** Returns w = Fξ, where FFᵀ = W and ξ has independent entries of the unit law. */
  static NoiseSource scaled(Mat covariance, UnitLaw law) {
    double[][] columns = Spectrum.root(covariance).t().toArray();
    return random -> {
      ContinuousSampler sampler = law.sampler(random::nextLong);
      return w -> {
        Arrays.fill(w, 0);
        for (double[] column : columns) {
          Vec.addScaled(sampler.sample(), column, w);
        }
      };
    };
  }

  static ContinuousSampler gaussian(UniformRandomProvider bits) {
    return ZigguratSampler.NormalizedGaussian.of(bits);
  }

  static ContinuousSampler studentT(UniformRandomProvider bits, double dof) {
    ContinuousSampler t = TSampler.of(bits, dof);
    double scale = Math.sqrt((dof - 2) / dof);
    return () -> scale * t.sample();
  }

  static ContinuousSampler laplace(UniformRandomProvider bits) {
    ContinuousSampler size = ZigguratSampler.Exponential.of(bits, Math.sqrt(0.5));
    return () -> bits.nextBoolean() ? size.sample() : -size.sample();
  }

  static ContinuousSampler uniform(UniformRandomProvider bits) {
    return () -> Math.sqrt(3) * (2 * bits.nextDouble() - 1);
  }

  static ContinuousSampler impulse(UniformRandomProvider bits, double rate) {
    double kick = 1 / Math.sqrt(rate);
    return () -> bits.nextDouble() >= rate ? 0 : bits.nextBoolean() ? kick : -kick;
  }

  /**
   * Returns the circular block bootstrap. It starts at a random place in its first block, which
   * makes it stationary, so that one tube serves an anchor at any step.
   */
  static NoiseSource resampled(double[][] samples, int block) {
    return random ->
        new NoiseSource.Realisation() {
          private int row = random.nextInt(samples.length);
          private int left = 1 + random.nextInt(block);

          @Override
          public void next(double[] w) {
            Vec.copy(samples[row], w);
            row = (row + 1) % samples.length;
            if (--left == 0) {
              row = random.nextInt(samples.length);
              left = block;
            }
          }
        };
  }
}
