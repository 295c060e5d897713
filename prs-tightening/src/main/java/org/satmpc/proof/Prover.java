package org.satmpc.proof;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.SamplePlan;
import org.satmpc.bound.SampledBound;
import org.satmpc.bound.Schedule;
import org.satmpc.chain.Chain;
import org.satmpc.chain.ChainBound;
import org.satmpc.chain.ChainSystem;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.model.Progress;
import org.satmpc.model.Risk;

/**
 * Computes the margins of a design. They hold for any K and P, so a poor search cannot falsify a
 * tube.
 */
public final class Prover {
  /** The margins use paths that played no loop in choosing K and P. */
  private static final long MARGIN_SEED = -3;

  private static final Schedule UNBOUNDED = new Schedule(new double[1], Double.POSITIVE_INFINITY);

  private final TubeProblem problem;
  private final Promise promise;
  private final ErrorSystem system;
  private final ClosedLoop loop;
  private final Mat gain;
  private final Mat shape;

  /** For all states, as the tube reports it; and for those that move, as the bounds use it. */
  private final Certificate certificate;

  private final Certificate moving;

  /** Certifies a design, with a known multiplier unless that is empty. */
  public Prover(TubeProblem problem, ClosedLoop loop, Design design, double[] multiplier) {
    this.problem = problem;
    this.loop = loop;
    gain = loop.gainOf(design.gain());
    promise = problem.promise(loop.model());
    system = loop.system(gain, problem.room());
    shape = loop.shapeOf(design.shape());
    int states = loop.model().states();
    certificate =
        Certificate.of(
            loop.wholeFeedback(design.gain(), problem.room()),
            design.shape().block(0, 0, states, states),
            multiplier);
    moving =
        loop.isEverything() ? certificate : Certificate.of(system, shape, certificate.multiplier());
  }

  public Certificate certificate() {
    return certificate;
  }

  /**
   * Searches for a proof.
   *
   * @param guess the radius that the design expects of a chain, relative to its floor
   */
  public Proof prove(double guess, Progress progress) {
    return switch (problem.method()) {
      case GAUSSIAN -> gaussian(GaussianBound.TIGHTER);
      case SAMPLED -> {
        if (problem.sides().isEmpty()) {
          yield new Proof(certificate, List.of(), null);
        }
        ErrorSystem all = loop.sampledSystem(gain, problem.room());
        SamplePlan plan = SamplePlan.of(all, promise, problem.confidence());
        yield new Proof(
            certificate,
            new SampledBound(all, moving, promise)
                .margins(
                    loop.errors().source(problem.noise().source()), plan, MARGIN_SEED, progress),
            null);
      }
      default -> markov((bound, index) -> bound.search(guess, loop.timeConstant()), false);
    };
  }

  /** Computes again, with no search, what a stored proof of any method but sampled may claim. */
  public Proof recheck(Proof stored, double rounding) {
    if (problem.method() == Method.GAUSSIAN) {
      return gaussian(
          (step, unsaturated, drifting) ->
              IntStream.range(0, unsaturated.length)
                  .allMatch(
                      j -> stored.margins().get(j).at(step) >= unsaturated[j] * (1 - rounding)));
    }
    return markov(
        (bound, index) -> {
          List<Chain> chains =
              index < 0
                  ? stored.chains()
                  : index < stored.limitChains().size()
                      ? stored.limitChains().get(index)
                      : List.of();
          return new ChainBound.Proven(bound.check(chains), chains);
        },
        true);
  }

  private Proof gaussian(GaussianBound.Choice choice) {
    return new Proof(
        certificate,
        GaussianBound.margins(
            moving, loop.deviations(gain, moving, promise.steps()), promise, choice),
        null);
  }

  /**
   * Takes the better of the chord bound and the chain at each step. Both are about one ellipsoid,
   * so that is one set of chance ε. A face with an ε of its own takes the best of the bounds within
   * that.
   *
   * @param chains finds the chains for a state limit, or for the ellipsoid at index −1
   * @param everyBound lists the chord's radii even if its ultimate one is the larger
   */
  private Proof markov(
      BiFunction<ChainBound, Integer, ChainBound.Proven> chains, boolean everyBound) {
    MarkovBound single = problem.method().markovBound().orElseThrow();
    ChainSystem links =
        single == MarkovBound.CHORD ? ChainSystem.of(system, promise.steps()).orElse(null) : null;
    if (links == null) {
      Map<Double, Schedule> byViolation = new HashMap<>();
      Function<Double, Schedule> radii =
          violation ->
              loop.isFiltered()
                  ? UNBOUNDED
                  : single.radii(moving.rates(), promise.withViolation(violation));
      return new Proof(
          certificate,
          margins(j -> byViolation.computeIfAbsent(promise.violation(j), radii)),
          byViolation.computeIfAbsent(promise.violation(), radii));
    }
    ChainBound.Proven joint =
        chains.apply(
            new ChainBound(links, loop.trueError().around(shape), promise.violation()), -1);
    boolean chordHelps =
        !loop.isFiltered()
            && (everyBound
                || single.radius(moving.rates(), promise.violation(), promise.steps())
                    <= joint.radii().ultimate());
    Schedule radii =
        chordHelps ? joint.radii().least(single.radii(moving.rates(), promise)) : joint.radii();
    Schedule nothing =
        new Schedule(new double[] {Double.POSITIVE_INFINITY}, Double.POSITIVE_INFINITY);
    // The ellipsoid says nothing about a face that is to be broken more rarely.
    List<Schedule> margins =
        new ArrayList<>(margins(j -> promise.violation(j) < promise.violation() ? nothing : radii));
    List<List<Chain>> limitChains = new ArrayList<>();
    boolean each = problem.limits().risk() == Risk.EACH;
    if (each || promise.isMixed()) {
      for (int[] faces : problem.facesByLimit()) {
        if (!each && !promise.hasOwn(faces[0])) {
          limitChains.add(List.of());
          continue;
        }
        Mat row = Mat.column(system.faces().row(faces[0]));
        ChainBound.Proven own =
            chains.apply(
                new ChainBound(links, row.outer(), promise.violation(faces[0])),
                limitChains.size());
        limitChains.add(own.chains());
        Arrays.stream(faces)
            .forEach(j -> margins.set(j, margins.get(j).least(own.radii().map(Math::sqrt))));
      }
    }
    if (promise.isMixed() && !loop.isFiltered()) {
      tightenByChord(margins, everyBound);
    }
    return new Proof(certificate, margins, radii, joint.chains(), limitChains, Proof.NEWEST_FORMAT);
  }

  /** Lets each face that has an ε of its own use the chord bound for that. */
  private void tightenByChord(List<Schedule> margins, boolean everyBound) {
    double[] reach = Spectrum.reach(shape, loop.faces());
    Map<Double, Schedule> radii = new HashMap<>();
    for (int j = 0; j < reach.length; j++) {
      double violation = promise.violation(j);
      if (promise.hasOwn(j)
          && (everyBound
              || reach[j]
                      * Math.sqrt(
                          MarkovBound.CHORD.radius(moving.rates(), violation, promise.steps()))
                  <= margins.get(j).ultimate())) {
        Schedule chord =
            radii.computeIfAbsent(
                violation,
                own -> MarkovBound.CHORD.radii(moving.rates(), promise.withViolation(own)));
        margins.set(j, margins.get(j).least(along(reach[j], chord)));
      }
    }
  }

  /** Returns each face's margins, given the radii of an ellipsoid for it. */
  private List<Schedule> margins(IntFunction<Schedule> radii) {
    double[] reach = Spectrum.reach(shape, loop.faces());
    return IntStream.range(0, reach.length).mapToObj(j -> along(reach[j], radii.apply(j))).toList();
  }

  private static Schedule along(double reach, Schedule radii) {
    return radii.map(r -> reach == 0 ? 0 : Math.sqrt(r) * reach);
  }
}
