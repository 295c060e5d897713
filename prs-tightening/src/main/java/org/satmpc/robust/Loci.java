package org.satmpc.robust;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Finds a stable loop's margins from its characteristic loci: the eigenvalues μ(ω) of its response
 * from a disturbance of the inputs to the command. A factor κ on all inputs puts a pole at the
 * frequency ω just if κ = 1 + 1/μ(ω). That is a gain where μ is real, and a dead time where |κ| =
 * 1, which is where Re μ = −½.
 */
final class Loci {
  private static final int MOST_HALVINGS = 14;

  /** The budget for halving, as {@link FrequencyResponse#work} counts it. */
  private static final double WORK = 4e8;

  private static final int LEAST_HALVED = 60;

  /** A factor on the gains beyond this, up or down, is taken for no limit. */
  private static final double FARTHEST = 1e6;

  private final FrequencyResponse response;
  private final double radius;

  private record Sample(double frequency, Complex[] values) {}

  /** The loci between two frequencies, with the values at the two ends paired. */
  private record Band(Sample low, Sample high, Margins margins) {}

  private Loci(FrequencyResponse response, double radius) {
    this.response = response;
    this.radius = radius;
  }

  /**
   * Starts from some frequencies between 0 and π, and halves the bands that may decide.
   *
   * @param radius that of a circle around all poles; 1 for a stable loop
   */
  static Margins margins(FrequencyResponse response, double radius, DoubleStream frequencies) {
    return new Loci(response, radius).search(frequencies);
  }

  private Margins search(DoubleStream frequencies) {
    List<Band> bands = new ArrayList<>();
    Sample last = sample(0);
    Margins ends = atEnd(last);
    for (double frequency :
        DoubleStream.concat(frequencies.filter(w -> w > 0 && w < Math.PI), DoubleStream.of(Math.PI))
            .sorted()
            .distinct()
            .toArray()) {
      Sample next = sample(frequency);
      bands.add(band(last, next));
      last = next;
    }
    ends = ends.worse(atEnd(last));
    double allowed = Math.max(LEAST_HALVED, WORK / response.work());
    for (int round = 0; round < MOST_HALVINGS; round++) {
      Margins known = worst(bands, ends);
      List<Band> finer = new ArrayList<>();
      for (Band band : bands) {
        if (decides(band, known) || (allowed > 0 && isCoarse(band, known))) {
          Sample middle = sample((band.low().frequency() + band.high().frequency()) / 2);
          finer.add(band(band.low(), middle));
          finer.add(band(middle, band.high()));
          allowed--;
        } else {
          finer.add(band);
        }
      }
      bands = finer;
    }
    return worst(bands, ends);
  }

  private static Margins worst(List<Band> bands, Margins ends) {
    return bands.stream().map(Band::margins).reduce(ends, Margins::worse);
  }

  private Sample sample(double frequency) {
    return new Sample(frequency, response.eigenvalues(Complex.polar(radius, frequency)));
  }

  /** Tells whether a band has a crossing near the worst, and is still wide. */
  private static boolean decides(Band band, Margins known) {
    Margins own = band.margins();
    return band.high().frequency() - band.low().frequency() > 1e-3 * band.high().frequency()
        && (own.leastGain() > 0.98 * known.leastGain()
            || own.mostGain() < 1.02 * known.mostGain()
            || own.delay() < 1.02 * known.delay());
  }

  /** Tells whether a locus that is large enough to matter moves too far for a straight line. */
  private static boolean isCoarse(Band band, Margins known) {
    double matters = Math.max(1 / FARTHEST, 0.25 * Math.min(1, 1 / (known.mostGain() - 1)));
    for (int i = 0; i < band.low().values().length; i++) {
      Complex from = band.low().values()[i];
      Complex to = band.high().values()[i];
      double size = Math.max(from.abs(), to.abs());
      double move = to.minus(from).abs();
      boolean grazes = move > 0.01 && Math.abs(from.re() + 0.5) < move;
      if (grazes || (size > matters && move > 0.2 * size)) {
        return true;
      }
    }
    return false;
  }

  private static Band band(Sample low, Sample high) {
    Complex[] paired = high.values().clone();
    Margins margins = Margins.UNLIMITED;
    for (int i = 0; i < paired.length; i++) {
      Complex from = low.values()[i];
      for (int j = i + 1; j < paired.length; j++) {
        if (paired[j].minus(from).abs() < paired[i].minus(from).abs()) {
          Complex nearer = paired[j];
          paired[j] = paired[i];
          paired[i] = nearer;
        }
      }
      Complex step = paired[i].minus(from);
      if (from.im() * paired[i].im() < 0) {
        margins = margins.worse(ofGain(from.re() - step.re() * from.im() / step.im()));
      }
      if ((from.re() < -0.5) != (paired[i].re() < -0.5)) {
        double share = (-0.5 - from.re()) / step.re();
        double lag = -factor(from.plus(step.times(share))).angle();
        double frequency = low.frequency() + share * (high.frequency() - low.frequency());
        margins = margins.worse(ofDelay((lag > 0 ? lag : lag + 2 * Math.PI) / frequency));
      }
    }
    return new Band(low, new Sample(high.frequency(), paired), margins);
  }

  /** At 0 and π the response is real, so a locus can touch the real axis without crossing it. */
  private static Margins atEnd(Sample end) {
    Margins margins = Margins.UNLIMITED;
    for (Complex value : end.values()) {
      if (Math.abs(value.im()) <= 1e-6 * value.abs()) {
        margins = margins.worse(ofGain(value.re()));
      }
      if (end.frequency() > 0 && value.re() < -0.5) {
        // A share f of a sample's delay scales an alternating input by 1 − 2f.
        margins = margins.worse(ofDelay((1 - factor(value).re()) / 2));
      }
    }
    return margins;
  }

  private static Complex factor(Complex value) {
    return Complex.ONE.plus(Complex.ONE.over(value));
  }

  private static Margins ofGain(double value) {
    double factor = 1 + 1 / value;
    return new Margins(
        factor > 1 / FARTHEST && factor < 1 ? factor : 0,
        factor >= 1 && factor < FARTHEST ? factor : Double.POSITIVE_INFINITY,
        Double.POSITIVE_INFINITY);
  }

  private static Margins ofDelay(double samples) {
    return new Margins(0, Double.POSITIVE_INFINITY, samples);
  }
}
