package org.satmpc.proof;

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
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.text.Text;

/** A tube with its problem and its proof. The exported {@code Tube} documents its accessors. */
public final class ProvenTube {
  private final TubeProblem problem;
  private final Given given;
  private final TubeProblem centred;
  private final ClosedLoop loop;
  private final Design design;
  private final Proof proof;
  private final Certificate certificate;
  private final List<FaceMargins> faces;
  private final @Nullable Schedule radii;
  private final Optional<String> caveat;

  public ProvenTube(TubeProblem problem, Given given, ClosedLoop loop, Design design, Proof proof) {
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
                                new FaceMargins(
                                    sides.get(j),
                                    proof.margins().get(j),
                                    problem.steps(),
                                    loop.cushions()[i])))
            .toList();
    caveat = Assumptions.broken(centred);
  }

  public Plant plant() {
    return centred.plant();
  }

  public Noise noise() {
    return centred.noise();
  }

  public Optional<Sensors> sensors() {
    return Optional.ofNullable(problem.sensors());
  }

  public double[][] filterGain() {
    return loop.errors().filter().map(filter -> filter.gain().toArray()).orElse(new double[0][]);
  }

  public double[][] filterCovariance() {
    return loop.errors()
        .filter()
        .map(filter -> filter.covariance().toArray())
        .orElse(new double[0][]);
  }

  public Limits limits() {
    return problem.limits();
  }

  public Method method() {
    return problem.method();
  }

  public boolean proven() {
    return caveat.isEmpty();
  }

  public Optional<String> caveat() {
    return caveat;
  }

  public OptionalInt steps() {
    return problem.steps() == Promise.FOR_EVER
        ? OptionalInt.empty()
        : OptionalInt.of(problem.steps());
  }

  public Optional<String> stepsReason() {
    return Optional.ofNullable(given.stepsReason()).map(reason -> reason.clause);
  }

  public double confidence() {
    return method() == Method.SAMPLED ? problem.confidence() : 1;
  }

  public double[][] gain() {
    return design.gain().toArray();
  }

  public double[][] shape() {
    return design.shape().toArray();
  }

  public double[] headroom() {
    return Arrays.copyOf(problem.headroom(), problem.plant().inputs());
  }

  public double[] rateHeadroom() {
    return problem.rateHeadroom();
  }

  public boolean headroomGiven() {
    return given.headroom();
  }

  public boolean rateHeadroomGiven() {
    return given.rateHeadroom();
  }

  public double lambda() {
    return certificate.rates().lambda();
  }

  public double lambdaLinear() {
    return certificate.rates().linear();
  }

  public double lambdaEffective() {
    return certificate.rates().effective();
  }

  public double linearRadius() {
    return certificate.rates().linearRadius();
  }

  public double noiseTrace() {
    return certificate.rates().noiseTrace();
  }

  public List<FaceMargins> faces() {
    return faces;
  }

  public boolean isEllipsoidal() {
    return radii != null;
  }

  public double radius(int step) {
    return at(radii(), step, problem.steps());
  }

  /** Tells whether an error keeps every face's margin at a step. */
  public boolean keepsMargins(int step, double[] error) {
    Checks.length("The error", error.length, design.shape().rows(), "state");
    double[] along = problem.faces(loop.errors().limitRows()).times(error);
    return IntStream.range(0, along.length).allMatch(j -> along[j] <= faces.get(j).margin(step));
  }

  /** Returns a bound at a step of a promise that ends at the last. */
  static double at(Schedule bounds, int step, int last) {
    if (step < 0) {
      throw new InvalidProblemException("The step is " + step + ", but steps count from 0.");
    }
    return step > last ? Double.POSITIVE_INFINITY : bounds.at(step);
  }

  public Schedule radii() {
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
  public TubeProblem problem() {
    return problem;
  }

  /** Returns the same margins with another record of what was given, which takes today's format. */
  public ProvenTube with(Given other) {
    return other.equals(given)
        ? this
        : new ProvenTube(problem, other, loop, design, proof.inNewestFormat());
  }

  /** Returns the same tube, with its steps marked as chosen. */
  public ProvenTube because(StepsReason reason) {
    return with(given.withStepsReason(reason));
  }

  public Given given() {
    return given;
  }

  public ClosedLoop loop() {
    return loop;
  }

  public Proof proof() {
    return proof;
  }
}
