package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Riccati;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Stability;
import org.satmpc.proof.Design;

/** Riccati and Lyapunov designs to start a search from, over a wide range of gains. */
final class Starts {
  private static final double[] INPUT_WEIGHTS = {1e-2, 1, 1e2, 1e4, 1e6, 1e9, 1e12};
  private static final double[] DAMPINGS = {0.3, 3, 30, 1e3, 1e6};

  private final ErrorSystem system;
  private final Mat stateWeight;

  private Starts(ErrorSystem system) {
    this.system = system;
    Mat faces = system.faces().t().outer();
    stateWeight = faces.times(1 / Math.max(faces.maxAbs(), Double.MIN_NORMAL)).plusIdentity(0.01);
  }

  /** Lists starts for a scaled loop that keep the given parts. */
  static List<Design> of(ErrorSystem system, @Nullable Mat gain, @Nullable Mat shape) {
    Starts starts = new Starts(system);
    List<Design> designs = gain == null ? starts.free(shape) : starts.around(gain);
    return designs.stream()
        .map(design -> shape == null ? design : new Design(design.gain(), shape))
        .filter(design -> design.gain().isFinite() && isUsable(design.shape()))
        .toList();
  }

  /** Tells whether a shape is safely positive definite. */
  static boolean isUsable(Mat shape) {
    return shape.cholesky().isPresent() && Spectrum.ofCorrelation(shape).min() > 1e-12;
  }

  private List<Design> free(@Nullable Mat givenShape) {
    List<Design> designs = new ArrayList<>();
    for (double weight : INPUT_WEIGHTS) {
      Riccati.solve(
              system.open(),
              system.entry(),
              stateWeight,
              Mat.identity(system.guardCount()).times(weight))
          .ifPresent(lqr -> designs.add(new Design(lqr.gain(), lqr.cost())));
    }
    // Where A contracts P, so does every vertex of a gain that descends gently along P.
    for (Mat shape : givenShape == null ? contractedBy(system.open()) : List.of(givenShape)) {
      double[] curvature = Spectrum.units(system.entry().around(shape));
      for (double damping : DAMPINGS) {
        Mat inputWeight = Mat.identity(system.guardCount()).scaleBoth(curvature).times(damping);
        designs.add(
            new Design(Riccati.gainFor(system.open(), system.entry(), inputWeight, shape), shape));
      }
    }
    return designs;
  }

  private List<Design> around(Mat gain) {
    List<Mat> shapes = new ArrayList<>(contractedBy(system.withGuards(gain).closed()));
    shapes.addAll(contractedBy(system.open()));
    shapes.add(Mat.identity(system.size()));
    return shapes.stream().map(shape -> new Design(gain, shape)).toList();
  }

  /** Returns the cost to go and the inverse covariance of some dynamics, if they are stable. */
  private List<Mat> contractedBy(Mat dynamics) {
    if (!Stability.isStable(dynamics)) {
      return List.of();
    }
    Mat noise = system.noise().outer();
    Mat drive = noise.times(1 / Math.max(noise.maxAbs(), Double.MIN_NORMAL)).plusIdentity(0.01);
    return Stream.concat(
            Lyapunov.solve(dynamics.t(), stateWeight).stream(),
            Lyapunov.solve(dynamics, drive)
                .map(covariance -> covariance.inverse().symmetrised())
                .stream())
        .toList();
  }
}
