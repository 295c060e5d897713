package org.satmpc.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Deviations;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.bound.SamplePlan;
import org.satmpc.bound.SampledBound;
import org.satmpc.bound.Schedule;
import org.satmpc.chain.ChainBound;
import org.satmpc.chain.ChainSystem;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.model.Risk;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Design;
import org.satmpc.proof.Method;
import org.satmpc.proof.TubeProblem;

/**
 * A design for the moving states, with a way to estimate its ultimate margins for any room of its
 * guards. Estimates choose among designs, and prove nothing.
 */
final class Candidate {
  private static final long PILOT_SEED = -2;

  /**
   * Under per-face risk, only this many of the worst limits get a chain of their own in an
   * estimate.
   */
  private static final int CHAINED_LIMITS = 2;

  final Design design;
  final double[] margins;
  private final Context context;
  private final ErrorSystem system;
  private @Nullable Certificate certificate;
  private @Nullable Deviations deviations;
  private final boolean byChord;

  private double work;

  /** The last chain's radius over its floor, from which the next search starts. */
  double guess;

  /** What all candidates for one problem share. */
  record Context(TubeProblem problem, ClosedLoop loop, Promise promise) {
    ErrorSystem system(Mat gain) {
      return loop.system(gain, problem.room());
    }
  }

  /** Estimates a design. One that was made for the chord bound is tried with that too. */
  Candidate(Context context, Design design, boolean byChord, double guess) {
    this.context = context;
    this.design = design;
    this.byChord = byChord;
    this.guess = guess;
    system = context.system(design.gain());
    margins = marginsAt(system.room());
  }

  double score() {
    return context.promise().worst(margins);
  }

  LqrFamily.Score rating() {
    double floor = context.promise().worst(chained(system.room(), ChainBound::floor));
    return new LqrFamily.Score(score(), Double.isFinite(floor) ? floor : 0);
  }

  /** Returns what the chains have cost, as {@link ChainBound#work} counts it. */
  double work() {
    return work;
  }

  double[] feedbackDeviations() {
    return system.guardDeviations(context.promise().steps());
  }

  /** Returns the variance of the feedback, summed in scaled units. */
  double effort() {
    double[] deviation = feedbackDeviations();
    return Vec.norm(
        Vec.of(design.gain().rows(), i -> deviation[i] / context.loop().model().inputUnit()[i]));
  }

  /** With no faces, the root of the ellipsoid's radius stands in for a margin. */
  double[] marginsAt(double[] room) {
    Promise promise = context.promise();
    Method method = context.problem().method();
    if (method == Method.MARKOV || system.faces().rows() == 0) {
      double[] chained = chained(room, this::estimate);
      double[] chord =
          byChord && !context.loop().isFiltered()
              ? bySingleShape(MarkovBound.CHORD, room)
              : chained;
      return Vec.of(chained.length, j -> Math.min(chained[j], chord[j]));
    }
    if (method == Method.GAUSSIAN) {
      deviations =
          deviations != null
              ? deviations
              : context.loop().deviations(design.gain(), certificate(room), promise.steps());
      return GaussianBound.ultimate(certificate(room), deviations, promise);
    }
    if (method == Method.SAMPLED) {
      ErrorSystem all = context.loop().sampledSystem(design.gain(), room);
      return Schedule.ultimates(
          new SampledBound(all, certificate(room), promise)
              .margins(
                  context.loop().errors().source(context.problem().noise().source()),
                  SamplePlan.pilot(all, promise),
                  PILOT_SEED,
                  Progress.NONE));
    }
    return bySingleShape(method.markovBound().orElseThrow(), room);
  }

  private Certificate certificate(double[] room) {
    certificate =
        certificate != null
            ? certificate.withRoom(room)
            : Certificate.of(
                context.loop().feedback(design.gain(), room),
                context.loop().onStates(design.shape()),
                new double[0]);
    return certificate;
  }

  private double[] bySingleShape(MarkovBound bound, double[] room) {
    Promise promise = context.promise();
    Rates rates = certificate(room).rates();
    Map<Double, double[]> byViolation = new HashMap<>();
    Function<Double, double[]> margins =
        violation -> within(bound.radius(rates, violation, promise.steps()));
    return Vec.of(
        Math.max(1, system.faces().rows()),
        j -> byViolation.computeIfAbsent(promise.violation(j), margins)[j]);
  }

  private double[] within(double radius) {
    if (system.faces().rows() == 0) {
      return new double[] {Math.sqrt(radius)};
    }
    return Arrays.stream(Spectrum.reach(design.shape(), context.loop().faces()))
        .map(reach -> reach == 0 ? 0 : Math.sqrt(radius) * reach)
        .toArray();
  }

  private double[] chained(double[] room, ToDoubleFunction<ChainBound> radius) {
    Promise promise = context.promise();
    ChainSystem links = ChainSystem.of(system.withRoom(room), promise.steps()).orElse(null);
    if (links == null) {
      return within(Double.POSITIVE_INFINITY);
    }
    // The faces under each ε of their own, and last those under the common one, keyed by NaN.
    Map<Double, List<int[]>> groups = new TreeMap<>();
    for (int[] faces : context.problem().facesByLimit()) {
      groups
          .computeIfAbsent(
              promise.hasOwn(faces[0]) ? promise.violation(faces[0]) : Double.NaN,
              key -> new ArrayList<>())
          .add(faces);
    }
    DoubleSupplier joint =
        () ->
            radius.applyAsDouble(
                new ChainBound(
                    links, context.loop().trueError().around(design.shape()), promise.violation()));
    if (groups.isEmpty()) {
      return within(joint.getAsDouble());
    }
    double[] margins = new double[system.faces().rows()];
    groups.forEach(
        (own, limits) -> {
          double[] all =
              own.isNaN() && context.problem().limits().risk() == Risk.JOINT
                  ? within(joint.getAsDouble())
                  : eachAlone(limits, links, radius);
          limits.stream().flatMapToInt(Arrays::stream).forEach(j -> margins[j] = all[j]);
        });
    return margins;
  }

  /** Estimates all faces' margins from the chains of the worst of some limits, which have one ε. */
  private double[] eachAlone(
      List<int[]> limits, ChainSystem links, ToDoubleFunction<ChainBound> radius) {
    Promise promise = context.promise();
    double[] variances = system.faces().variances(system.covariance(promise.steps()));
    double perVariance =
        limits.stream()
            .map(faces -> faces[0])
            .filter(j -> variances[j] > 0)
            .sorted(Comparator.comparingDouble(j -> -Math.sqrt(variances[j]) / promise.widths()[j]))
            .limit(CHAINED_LIMITS)
            .mapToDouble(
                j ->
                    radius.applyAsDouble(
                            new ChainBound(
                                links,
                                Mat.column(system.faces().row(j)).outer(),
                                promise.violation(j)))
                        / variances[j])
            .max()
            .orElse(0);
    return Vec.of(
        variances.length, j -> variances[j] == 0 ? 0 : Math.sqrt(perVariance * variances[j]));
  }

  private double estimate(ChainBound bound) {
    double radius = bound.estimate(guess, context.loop().timeConstant());
    double own = radius / bound.floor();
    guess = own < 10 ? own : guess;
    work += bound.work();
    return radius;
  }
}
