package org.satmpc.report;

import java.util.stream.DoubleStream;
import org.satmpc.linalg.Vec;

/** A linear scale from values to pixels, with round tick marks. */
record Axis(double min, double max, double from, double to) {
  /** Covers some values with a little room to spare. */
  static Axis covering(DoubleStream values, double spare, double from, double to) {
    var range = values.filter(value -> Math.abs(value) < 1e150).summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    double size = Math.max(Math.abs(low), Math.abs(high));
    double room =
        high - low > 1e-12 * size && size > 1e-200
            ? spare * (high - low)
            : size > 1e-200 ? 0.1 * size : 1;
    return new Axis(low == 0 && high > 0 ? 0 : low - room, high + room, from, to);
  }

  /** Returns a value's pixel, within a range that any browser can draw. */
  double pixel(double value) {
    return Vec.clamp(from + (value - min) / (max - min) * (to - from), -1e4, 1e4);
  }

  /** Returns ticks at least some pixels apart, and at whole numbers if asked. */
  double[] ticks(double spacing, boolean whole) {
    double rough = Math.max(whole ? 1 : 0, (max - min) * spacing / Math.abs(to - from));
    double decade = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        decade
            * DoubleStream.of(1, 2, 5, 10)
                .filter(factor -> factor * decade >= rough)
                .findFirst()
                .orElse(10);
    double first = Math.ceil(min / step);
    return Vec.of(
        Math.max(0, (int) (Math.floor(max / step + 1e-9) - first) + 1), i -> (first + i) * step);
  }
}
