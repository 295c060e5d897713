package org.satmpc.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Riccati;
import org.satmpc.linalg.Vec;

/**
 * Searches among LQR gains, which give the least variances for their effort. The weights on the
 * faces and the inputs are balanced without saturation, which is cheap. That leaves one number to
 * search for at any size of plant: the weight on all inputs, on a ladder of eight rungs a decade.
 */
public final class LqrFamily {
  /** Gains within this factor of the best score count as equally good, and the gentlest wins. */
  public static final double NEAR_BEST = 1.015;

  private static final int DECADE = 8;
  private static final int FURTHEST_RUNG = 24 * DECADE;

  /** The share of the weights that keeps the states which no face sees from drifting. */
  private static final double EVERY_STATE = 1e-5;

  /** Room beyond this many units is as good as endless. */
  private static final double AMPLE_ROOM = 100;

  private final ScaledTask task;
  private final ErrorSystem system;
  private final int steps;
  private final Goal goal;
  private final boolean large;
  private final double[] faceWeights;

  /** For each guard: those of the inputs, and then those of their rates. */
  private final double[] inputWeights;

  private final double[] room;
  private final Map<Integer, Optional<Rung>> rungs = new HashMap<>();
  private final Map<Integer, Score> scores = new HashMap<>();
  private Mat stateWeight;
  private double bestScore = Double.POSITIVE_INFINITY;

  /**
   * What a search is for.
   *
   * @param score judges a gain in the user's units, where less is better
   * @param usage where to start: the deviation of the feedback over its room
   * @param joint whether one ellipsoid must fit all faces, or each face counts by itself
   * @param shape the ellipsoid in the user's units, if it is given
   */
  public record Goal(
      Function<Mat, Score> score, double usage, boolean joint, @Nullable Mat shape) {}

  /**
   * How good a gain is.
   *
   * @param floor what the value would be if nothing saturated; it rises as gains get gentler
   */
  public record Score(double value, double floor) {}

  /** A gain, with its covariance and each guard's deviation over its room. */
  private record Rung(Mat gain, Mat covariance, double[] usage) {}

  private LqrFamily(ScaledTask task, Goal goal) {
    this.task = task;
    this.goal = goal;
    system = task.system();
    steps = task.steps();
    large = system.size() > 40;
    faceWeights = Vec.filled(system.faces().rows(), 1);
    room =
        Arrays.stream(Vec.join(system.room(), task.rates().room()))
            .map(own -> Math.min(own, AMPLE_ROOM))
            .toArray();
    inputWeights = Vec.of(room.length, i -> Math.pow(room[i], -2));
    Mat given = goal.shape();
    Mat weight = given == null ? weightOnFaces() : given.scaleBoth(task.plant().stateUnit());
    stateWeight =
        weight.times(
            1
                / weight.dot(
                    Lyapunov.partial(
                            system.open().times(0.5), system.noise().outer(), system.size())
                        .plusIdentity(1e-12)));
  }

  /** Scores some gains. The goal's function keeps what it wants of them. */
  public static LqrFamily search(ScaledTask task, Goal goal) {
    LqrFamily family = new LqrFamily(task, goal);
    family.run();
    return family;
  }

  /** Returns the floor of the highest gains, which no gain passes without neglecting some state. */
  public double leastFloor() {
    int rung = start();
    while (change(rung, rung - 2 * DECADE) > 0.01) {
      rung -= 2 * DECADE;
    }
    return scored(rung).floor();
  }

  private void run() {
    int rung = start();
    boolean balances = room.length > 1 || (goal.shape() == null && system.faces().rows() > 1);
    if (balances) {
      balance(rung);
    }
    rung = descend(climb(rung), large ? DECADE / 2 : 1);
    if (balances && !large) {
      balance(rung);
      rung = descend(descend(rung, 2), 1);
    }
  }

  /**
   * Scores gentler and gentler gains until none can be near the best, and returns the best. High
   * gains can ruin a bound, so there is no slope to follow down from them.
   */
  private int climb(int from) {
    int best = from;
    int last = from;
    for (int rung = from;
        rung <= last + 6 * DECADE && at(rung).isPresent();
        rung += large ? DECADE / 2 : 2) {
      if (rung == from || change(last, rung) > (large ? 0.3 : 0.15)) {
        last = rung;
        best = score(rung) < score(best) ? rung : best;
        if (scored(rung).floor() > NEAR_BEST * bestScore || usage(rung) < 0.01 * usage(best)) {
          break;
        }
      }
    }
    return best;
  }

  private void forget() {
    rungs.clear();
    scores.clear();
  }

  /** Returns the rung whose usage is about the goal's, or from which the gain hardly changes. */
  private int start() {
    int rung = 0;
    while (at(rung).isEmpty() && rung < FURTHEST_RUNG) {
      rung += 2 * DECADE;
    }
    int stride = usage(rung) > goal.usage() ? DECADE : -DECADE;
    while (usage(rung) > goal.usage() == stride > 0 && change(rung, rung + stride) > 0.01) {
      rung += stride;
    }
    return stride < 0 && usage(rung) > goal.usage() ? rung + DECADE / 2 : rung;
  }

  /** Returns how far the guards' usage moves between two rungs, relative to the first. */
  private double change(int rung, int other) {
    return at(rung)
        .flatMap(
            one ->
                at(other)
                    .map(
                        two ->
                            Vec.maxAbs(
                                    Vec.of(
                                        one.usage().length, i -> two.usage()[i] - one.usage()[i]))
                                / usage(rung)))
        .orElse(0.0);
  }

  private double usage(int rung) {
    return at(rung).map(known -> Vec.maxAbs(known.usage())).orElse(Double.NaN);
  }

  /** Walks to higher or gentler gains while the score falls. */
  private int descend(int from, int stride) {
    int rung = from;
    int step = score(rung - stride) < score(rung) ? -stride : stride;
    while (score(rung + step) < (1 - 2e-4) * score(rung)) {
      rung += step;
    }
    return rung;
  }

  private double score(int rung) {
    return scored(rung).value();
  }

  private Score scored(int rung) {
    Score score =
        scores.computeIfAbsent(
            rung,
            key ->
                at(key)
                    .map(known -> goal.score().apply(task.unscaled(known.gain())))
                    .orElse(new Score(Double.POSITIVE_INFINITY, 0)));
    bestScore = Math.min(bestScore, score.value());
    return score;
  }

  private Optional<Rung> at(int rung) {
    return Math.abs(rung) > FURTHEST_RUNG
        ? Optional.empty()
        : rungs.computeIfAbsent(rung, this::solve);
  }

  private Optional<Rung> solve(int rung) {
    // The guards are rows·u − last·x. Writing u = hold·x + ũ removes the cross term from their
    // cost.
    Mat weights = Mat.diagonal(inputWeights).times(Math.pow(10, (double) rung / DECADE));
    int m = system.guardCount();
    Mat rows = Mat.identity(m).above(task.rates().inputs());
    Mat last = Mat.zeros(m, system.size()).above(task.rates().last());
    Mat inputWeight = rows.around(weights);
    Mat hold = inputWeight.solve(rows.t().times(weights).times(last));
    return Riccati.roughGain(
            system.withGuards(hold).closed(),
            system.entry(),
            stateWeight.plus(rows.times(hold).minus(last).around(weights)),
            inputWeight)
        .map(hold::plus)
        .map(
            gain -> {
              Mat covariance = system.withGuards(gain).covariance(steps);
              double[] variances = rows.times(gain).minus(last).variances(covariance);
              return new Rung(
                  gain,
                  covariance,
                  Vec.of(variances.length, i -> Math.sqrt(variances[i]) / room[i]));
            })
        .filter(known -> known.covariance().isFinite());
  }

  /**
   * Shifts weight to the faces that limit the score, and from the inputs that have room to spare.
   */
  private void balance(int rung) {
    for (int round = 0; round < (large ? 2 : 6) && at(rung).isPresent(); round++) {
      Rung known = at(rung).orElseThrow();
      Mat weight = goal.shape() != null ? stateWeight : weightFor(known);
      double factor = stateWeight.dot(known.covariance()) / weight.dot(known.covariance());
      stateWeight = factor > 0 && Double.isFinite(factor) ? weight.times(factor) : stateWeight;
      double most = Vec.maxAbs(known.usage());
      if (round < 3 && most > 0) {
        Arrays.setAll(
            inputWeights, i -> inputWeights[i] * Math.sqrt(Math.max(0.2, known.usage()[i] / most)));
      }
      forget();
    }
  }

  private Mat weightFor(Rung known) {
    if (goal.joint()) {
      return FaceShape.of(
              system.faces(),
              system.withGuards(known.gain()).price(steps),
              Vec.filled(system.size(), 1))
          .orElse(stateWeight);
    }
    double[] variances = system.faces().variances(known.covariance());
    double most = Math.max(Vec.maxAbs(variances), Double.MIN_NORMAL);
    Arrays.setAll(faceWeights, j -> faceWeights[j] * Math.max(0.2, variances[j] / most));
    return weightOnFaces();
  }

  private Mat weightOnFaces() {
    Mat weight = system.faces().around(Mat.diagonal(faceWeights));
    return weight.plusIdentity(weight.maxAbs() > 0 ? EVERY_STATE * weight.maxAbs() : 1);
  }
}
