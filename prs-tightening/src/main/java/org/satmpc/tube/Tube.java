package org.satmpc.tube;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Schedule;
import org.satmpc.check.Checks;
import org.satmpc.design.Design;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.text.Text;

/**
 * Probabilistic reachable sets for the error e = x − z under u = sat(v + Ke), from e = 0. With
 * sensors, e is the estimate less z, and the sets hold the true state less z.
 *
 * <p>At each step up to {@link #steps}, row·e stays within the margins of the {@link #faces} with
 * probability at least 1 − ε, for any nominal input v that leaves the {@link #headroom}, also one
 * chosen from past measurements. A tube carries its plant, noise and limits. It is immutable.
 */
public final class Tube {
  private final TubeProblem problem;
  private final Given given;
  private final TubeProblem centred;
  private final ClosedLoop loop;
  private final Design design;
  private final Proof proof;
  private final Certificate certificate;
  private final List<Face> faces;
  private final @Nullable Schedule radii;
  private final Optional<String> caveat;

  Tube(TubeProblem problem, Given given, ClosedLoop loop, Design design, Proof proof) {
    this.given = given;
    this.loop = loop;
    this.problem = problem;
    this.proof = proof;
    centred = problem.centred();
    this.design = design;
    certificate = proof.certificate();
    radii = proof.radii();
    List<TubeProblem.Side> sides = problem.sides();
    List<int[]> places = problem.facesByLimit();
    faces =
        IntStream.range(0, places.size())
            .boxed()
            .flatMap(
                i ->
                    Arrays.stream(places.get(i))
                        .mapToObj(
                            j ->
                                new Face(
                                    sides.get(j),
                                    proof.margins().get(j),
                                    problem.steps(),
                                    loop.cushions()[i])))
            .toList();
    caveat = Assumptions.broken(centred);
  }

  /**
   * Returns the plant that the nominal state follows. Under a Markov method, its offset includes
   * the mean of any recorded residuals.
   */
  public Plant plant() {
    return centred.plant();
  }

  /** Returns the declared noise, less any mean that went into the offset of {@link #plant}. */
  public Noise noise() {
    return centred.noise();
  }

  /** Returns the sensors; empty if the state is measured. */
  public Optional<Sensors> sensors() {
    return Optional.ofNullable(problem.sensors());
  }

  /**
   * Returns a copy of the steady Kalman gain L, with a row for each state and then for each
   * unmeasured disturbance. It is empty if nothing is estimated.
   */
  public double[][] filterGain() {
    return loop.errors().filter().map(filter -> filter.gain().toArray()).orElse(new double[0][]);
  }

  /**
   * Returns a copy of Σ, the covariance of that filter's error after a measurement; likewise empty.
   */
  public double[][] filterCovariance() {
    return loop.errors()
        .filter()
        .map(filter -> filter.covariance().toArray())
        .orElse(new double[0][]);
  }

  /** Returns the limits. */
  public Limits limits() {
    return problem.limits();
  }

  /** Returns the method. */
  public TubeMethod method() {
    return problem.method();
  }

  /** Tells whether the promise is proven for the declared noise. */
  public boolean proven() {
    return caveat.isEmpty();
  }

  /** Says why the promise is unproven, if it is. */
  public Optional<String> caveat() {
    return caveat;
  }

  /** Returns how many steps the promise lasts; empty if for ever. */
  public OptionalInt steps() {
    return problem.steps() == Promise.FOR_EVER
        ? OptionalInt.empty()
        : OptionalInt.of(problem.steps());
  }

  /**
   * Says why the promise does not last for ever, if its {@link #steps} were chosen and not given.
   */
  public Optional<String> stepsReason() {
    return Optional.ofNullable(given.stepsReason()).map(reason -> reason.clause);
  }

  /** Returns the chance that sampling gave valid margins; 1 for the other methods. */
  public double confidence() {
    return method() == TubeMethod.SAMPLED ? problem.confidence() : 1;
  }

  /**
   * Returns a copy of K. It acts on the state, and then on any past values that the plant needs.
   */
  public double[][] gain() {
    return design.gain().toArray();
  }

  /** Returns a copy of P. It acts on what K acts on, and then on any unmeasured disturbances. */
  public double[][] shape() {
    return design.shape().toArray();
  }

  /**
   * Returns a copy of the range that each input leaves to the feedback on each side, given or
   * chosen.
   */
  public double[] headroom() {
    return Arrays.copyOf(problem.headroom(), problem.plant().inputs());
  }

  /**
   * Returns a copy of the part of each rate limit that is left to the feedback; 0 where there is
   * none.
   */
  public double[] rateHeadroom() {
    return problem.rateHeadroom();
  }

  /**
   * Tells whether the user gave the {@link #headroom}. A controller keeps a given one at every
   * stage but the first, and lets a chosen one yield. That of a file of format 1 or 2 counts as
   * given.
   */
  public boolean headroomGiven() {
    return given.headroom();
  }

  /** Tells the same of the {@link #rateHeadroom}. */
  public boolean rateHeadroomGiven() {
    return given.rateHeadroom();
  }

  /** Returns λ, a bound on the growth of eᵀPe in a noise-free step at any saturation. */
  public double lambda() {
    return certificate.rates().lambda();
  }

  /** Returns λ_L, the same without saturation. */
  public double lambdaLinear() {
    return certificate.rates().linear();
  }

  /** Returns the paper's effective rate λ̂, which is not a proven rate. */
  public double lambdaEffective() {
    return certificate.rates().effective();
  }

  /** Returns r_L, the level of eᵀPe below which no input saturates. */
  public double linearRadius() {
    return certificate.rates().linearRadius();
  }

  /** Returns tr(PW). */
  public double noiseTrace() {
    return certificate.rates().noiseTrace();
  }

  /** Returns the faces: for each state limit its upper side, then its lower, where finite. */
  public List<Face> faces() {
    return faces;
  }

  /** Tells whether the sets are ellipsoids, as for the Markov methods, or only bound the faces. */
  public boolean isEllipsoidal() {
    return radii != null;
  }

  /**
   * Returns the reachable set at a step. Past {@link #steps} nothing is proven, and it is infinite.
   *
   * @throws IllegalStateException unless {@link #isEllipsoidal}
   */
  public Ellipsoid ellipsoid(int step) {
    return new Ellipsoid(design.shape(), at(radii(), step, problem.steps()));
  }

  /**
   * Returns the set that holds at every step of the promise.
   *
   * @throws IllegalStateException unless {@link #isEllipsoidal}
   */
  public Ellipsoid ultimateEllipsoid() {
    return new Ellipsoid(design.shape(), radii().ultimate());
  }

  /** Tells whether an error is in the ellipsoid at a step or, without one, within every margin. */
  public boolean contains(int step, double[] error) {
    Checks.length("The error", error.length, design.shape().rows(), "state");
    double[] along = problem.faces(loop.errors().limitRows()).times(error);
    return isEllipsoidal()
        ? ellipsoid(step).contains(error)
        : IntStream.range(0, along.length).allMatch(j -> along[j] <= faces.get(j).margin(step));
  }

  /** Returns a bound at a step of a promise that ends at the last. */
  static double at(Schedule bounds, int step, int last) {
    if (step < 0) {
      throw new InvalidProblemException("The step is " + step + ", but steps count from 0.");
    }
    return step > last ? Double.POSITIVE_INFINITY : bounds.at(step);
  }

  Schedule radii() {
    if (radii == null) {
      throw new IllegalStateException(
          "A "
              + Text.word(method())
              + " tube has margins on its faces, but no ellipsoid. Use a Markov method, or add the"
              + " direction as a linear limit.");
    }
    return radii;
  }

  /** Returns the problem as it was given. */
  TubeProblem problem() {
    return problem;
  }

  /** Returns the same margins with another record of what was given, which takes today's format. */
  Tube with(Given other) {
    return other.equals(given)
        ? this
        : new Tube(problem, other, loop, design, proof.inNewestFormat());
  }

  /** Returns the same tube, with its steps marked as chosen. */
  Tube because(StepsReason reason) {
    return with(given.withStepsReason(reason));
  }

  Given given() {
    return given;
  }

  ClosedLoop loop() {
    return loop;
  }

  Proof proof() {
    return proof;
  }
}
