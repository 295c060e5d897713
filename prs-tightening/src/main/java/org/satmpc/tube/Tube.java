package org.satmpc.tube;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.proof.ProvenTube;

/**
 * Probabilistic reachable sets for the error e = x − z under u = sat(v + Ke), from e = 0. With
 * sensors, e is the estimate less z, and the sets hold the true state less z.
 *
 * <p>At each step up to {@link #steps}, row·e stays within the margins of the {@link #faces} with
 * probability at least 1 − ε, for any nominal input v that leaves the {@link #headroom}, also one
 * chosen from past measurements. A tube carries its plant, noise and limits. It is immutable.
 */
public final class Tube {
  private final ProvenTube tube;
  private final List<Face> faces;

  Tube(ProvenTube tube) {
    this.tube = tube;
    faces = tube.faces().stream().map(Face::new).toList();
  }

  /**
   * Returns the plant that the nominal state follows. Under a Markov method, its offset includes
   * the mean of any recorded residuals.
   */
  public Plant plant() {
    return tube.plant();
  }

  /** Returns the declared noise, less any mean that went into the offset of {@link #plant}. */
  public Noise noise() {
    return tube.noise();
  }

  /** Returns the sensors; empty if the state is measured. */
  public Optional<Sensors> sensors() {
    return tube.sensors();
  }

  /**
   * Returns a copy of the steady Kalman gain L, with a row for each state and then for each
   * unmeasured disturbance. It is empty if nothing is estimated.
   */
  public double[][] filterGain() {
    return tube.filterGain();
  }

  /**
   * Returns a copy of Σ, the covariance of that filter's error after a measurement; likewise empty.
   */
  public double[][] filterCovariance() {
    return tube.filterCovariance();
  }

  /** Returns the limits. */
  public Limits limits() {
    return tube.limits();
  }

  /** Returns the method. */
  public TubeMethod method() {
    return TubeMethod.valueOf(tube.method().name());
  }

  /** Tells whether the promise is proven for the declared noise. */
  public boolean proven() {
    return tube.proven();
  }

  /** Says why the promise is unproven, if it is. */
  public Optional<String> caveat() {
    return tube.caveat();
  }

  /** Returns how many steps the promise lasts; empty if for ever. */
  public OptionalInt steps() {
    return tube.steps();
  }

  /**
   * Says why the promise does not last for ever, if its {@link #steps} were chosen and not given.
   */
  public Optional<String> stepsReason() {
    return tube.stepsReason();
  }

  /** Returns the chance that sampling gave valid margins; 1 for the other methods. */
  public double confidence() {
    return tube.confidence();
  }

  /**
   * Returns a copy of K. It acts on the state, and then on any past values that the plant needs.
   */
  public double[][] gain() {
    return tube.gain();
  }

  /** Returns a copy of P. It acts on what K acts on, and then on any unmeasured disturbances. */
  public double[][] shape() {
    return tube.shape();
  }

  /**
   * Returns a copy of the range that each input leaves to the feedback on each side, given or
   * chosen.
   */
  public double[] headroom() {
    return tube.headroom();
  }

  /**
   * Returns a copy of the part of each rate limit that is left to the feedback; 0 where there is
   * none.
   */
  public double[] rateHeadroom() {
    return tube.rateHeadroom();
  }

  /**
   * Tells whether the user gave the {@link #headroom}. A controller keeps a given one at every
   * stage but the first, and lets a chosen one yield. That of a file of format 1 or 2 counts as
   * given.
   */
  public boolean headroomGiven() {
    return tube.headroomGiven();
  }

  /** Tells the same of the {@link #rateHeadroom}. */
  public boolean rateHeadroomGiven() {
    return tube.rateHeadroomGiven();
  }

  /** Returns λ, a bound on the growth of eᵀPe in a noise-free step at any saturation. */
  public double lambda() {
    return tube.lambda();
  }

  /** Returns λ_L, the same without saturation. */
  public double lambdaLinear() {
    return tube.lambdaLinear();
  }

  /** Returns the paper's effective rate λ̂, which is not a proven rate. */
  public double lambdaEffective() {
    return tube.lambdaEffective();
  }

  /** Returns r_L, the level of eᵀPe below which no input saturates. */
  public double linearRadius() {
    return tube.linearRadius();
  }

  /** Returns tr(PW). */
  public double noiseTrace() {
    return tube.noiseTrace();
  }

  /** Returns the faces: for each state limit its upper side, then its lower, where finite. */
  public List<Face> faces() {
    return faces;
  }

  /** Tells whether the sets are ellipsoids, as for the Markov methods, or only bound the faces. */
  public boolean isEllipsoidal() {
    return tube.isEllipsoidal();
  }

  /**
   * Returns the reachable set at a step, for the ε of {@link Limits#violation}, not that of any one
   * limit. Past {@link #steps} nothing is proven, and it is infinite.
   *
   * @param step the tube's age, in steps since the anchoring, from 0
   * @throws IllegalStateException unless {@link #isEllipsoidal}
   */
  public Ellipsoid ellipsoid(int step) {
    return new Ellipsoid(Mat.of(shape()), tube.radius(step));
  }

  /**
   * Returns the set that holds at every step of the promise.
   *
   * @throws IllegalStateException unless {@link #isEllipsoidal}
   */
  public Ellipsoid ultimateEllipsoid() {
    return new Ellipsoid(Mat.of(shape()), tube.radii().ultimate());
  }

  /**
   * Tells whether an error is in the ellipsoid at a step or, without one, within every margin.
   *
   * @param step the tube's age, in steps since the anchoring, from 0
   * @param error x − z in the states' units, with an entry for each row of {@link #shape}
   */
  public boolean contains(int step, double[] error) {
    return isEllipsoidal() ? ellipsoid(step).contains(error) : tube.keepsMargins(step, error);
  }

  ProvenTube inner() {
    return tube;
  }
}
