package org.satmpc.design;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.Promise;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Design;
import org.satmpc.proof.Method;

/** The designs that have been tried for one problem. */
final class Candidates {
  private final Candidate.Context context;
  private final ScaledTask task;
  private final @Nullable Mat shape;
  private final List<Candidate> all = new ArrayList<>();
  private double guess = 1.2;
  private double work;
  private double least = Double.POSITIVE_INFINITY;

  /** Starts an empty list. All designs get the shape, if one is given. */
  Candidates(Candidate.Context context, ScaledTask task, @Nullable Mat shape) {
    this.context = context;
    this.task = task;
    this.shape = shape;
  }

  /** Adds designs that were made for one shape. */
  void addAll(List<Design> designs) {
    designs.forEach(
        design ->
            add(
                new Design(
                    design.gain(), shape != null ? shape : context.loop().padded(design.shape())),
                true));
  }

  /** Adds a gain with the shape that suits the method. */
  Candidate add(Mat gain) {
    return add(new Design(gain, shape != null ? shape : shapeFor(gain)), false);
  }

  Candidate add(Design design, boolean byChord) {
    Candidate candidate = new Candidate(context, design, byChord, guess);
    guess = candidate.guess;
    all.add(candidate);
    work += candidate.work();
    least = Math.min(least, candidate.score());
    return candidate;
  }

  /** Adds a gain, and returns its score. */
  double score(Mat gain) {
    return add(gain).score();
  }

  /** Returns the best score. */
  double least() {
    return least;
  }

  boolean hasFinite() {
    return Double.isFinite(least);
  }

  /** Returns what their chains have cost. */
  double work() {
    return work;
  }

  Candidate best() {
    return all.stream()
        .min(Comparator.comparingDouble(Candidate::score))
        .orElseThrow(
            () ->
                new NoSolutionException(
                    "No gain and shape were found: the plant is barely stabilisable. Check plant.B,"
                        + " or give tube.gain and tube.shape."));
  }

  Candidate gentlestWithin(double allowed) {
    return all.stream()
        .filter(candidate -> candidate.score() <= allowed && Double.isFinite(allowed))
        .min(Comparator.comparingDouble(Candidate::effort))
        .orElseGet(this::best);
  }

  /** Lists the candidates up to a score, with the least feedback first. */
  List<Candidate> byEffort(double allowed) {
    return all.stream()
        .filter(candidate -> candidate.score() <= allowed && Double.isFinite(allowed))
        .map(candidate -> Map.entry(candidate, candidate.effort()))
        .sorted(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .toList();
  }

  private Mat shapeFor(Mat gain) {
    ClosedLoop loop = context.loop();
    Promise promise = context.promise();
    Supplier<Mat> contracted = () -> loop.padded(task.contractedShape(gain));
    if (context.problem().method() != Method.MARKOV) {
      return contracted.get();
    }
    double[] unit = loop.shapeUnit();
    // A face with an ε of its own has a chain of its own, so the shape is for the others, if any.
    int[] others =
        IntStream.range(0, promise.widths().length).filter(j -> !promise.hasOwn(j)).toArray();
    Mat rows =
        promise.widths().length == 0
            ? Mat.diagonal(Vec.reciprocal(unit))
            : loop.faces().scaleRows(Vec.reciprocal(promise.widths()));
    rows = promise.isMixed() && others.length > 0 ? rows.pickRows(others) : rows;
    return FaceShape.of(
            rows, loop.trueError().t().around(context.system(gain).price(promise.steps())), unit)
        .orElseGet(contracted);
  }
}
