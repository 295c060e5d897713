package org.satmpc.model;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * What drives a plant beyond its B and D: measured disturbances, and dead times.
 *
 * @param taps those of the measured disturbances, and those of the inputs if any has a dead time
 * @param operating the measured disturbances at the operating point
 */
record Signals(List<String> measured, double[] operating, List<Tap> taps, boolean delayed) {
  static final Signals NONE = new Signals(List.of(), new double[0], List.of(), false);

  /** Lists the taps that are not zero, given the plant's B and D. */
  List<Tap> all(Mat b, Mat d) {
    Stream<Tap> prompt =
        IntStream.range(0, delayed ? 0 : b.cols())
            .mapToObj(
                i ->
                    new Tap(
                        i,
                        0,
                        b.pickCols(new int[] {i}).t().row(0),
                        d.pickCols(new int[] {i}).t().row(0)));
    return Stream.concat(prompt, taps.stream()).filter(tap -> !tap.isZero()).toList();
  }

  Signals withDelays(double[] delays, Plant plant, Hold hold) {
    Checks.length("plant.delay", delays.length, plant.inputs(), "input");
    Checks.require(!delayed, "The plant has its dead times already.");
    Mat columns = hold.dt() > 0 ? hold.b() : Mat.of(plant.b());
    Mat through = Mat.of(plant.d()).t();
    Stream<Tap> own =
        IntStream.range(0, delays.length)
            .boxed()
            .flatMap(
                i ->
                    hold
                        .delayed(
                            i,
                            columns.pickCols(new int[] {i}),
                            through.row(i),
                            delays[i],
                            "plant.delay of " + plant.inputNames().get(i))
                        .stream());
    return Vec.maxAbs(Checks.finite("plant.delay", delays)) == 0
        ? this
        : new Signals(measured, operating, Stream.concat(own, taps.stream()).toList(), true);
  }

  Signals withMeasured(List<String> names, double[][] b, double[][] d, Plant plant, Hold hold) {
    String key = "disturbances.measured";
    int count = Checks.range("The number of " + key + ".names", names.size(), 1, Sizes.INPUTS);
    Mat entry = Checks.matrix(key + ".B", b);
    Mat through = Checks.matrix(key + ".D", d);
    Checks.size(key + ".B", entry, plant.states(), count);
    Checks.size(key + ".D", through, plant.outputs(), count);
    Mat columns = hold.sampled(entry).t();
    Stream<Tap> own =
        IntStream.range(0, count)
            .mapToObj(i -> new Tap(plant.inputs() + i, 0, columns.row(i), through.t().row(i)));
    return new Signals(
        Checks.names(key + ".names", names, count, "disturbance"),
        new double[count],
        Stream.concat(taps.stream().filter(tap -> tap.signal() < plant.inputs()), own).toList(),
        delayed);
  }

  Signals around(double[] values) {
    Checks.length(
        "plant.operatingPoint.disturbance", values.length, measured.size(), "measured disturbance");
    return new Signals(
        measured, Checks.finite("plant.operatingPoint.disturbance", values), taps, delayed);
  }
}
