package org.satmpc.linalg;

import java.util.stream.IntStream;

/**
 * A row for the products of a step, which is quick where it picks out one entry, as most limits do.
 */
public final class Row {
  private final double[] entries;

  /** The place of the only entry that is not zero, or −1. */
  private final int only;

  private final double factor;

  public Row(double[] entries) {
    this.entries = entries.clone();
    int[] places = IntStream.range(0, entries.length).filter(i -> entries[i] != 0).toArray();
    only = places.length == 1 ? places[0] : -1;
    factor = only < 0 ? 0 : entries[only];
  }

  /** Returns the inner product with the start of x. */
  public double dot(double[] x) {
    return only < 0 ? Vec.dot(entries, x) : factor * x[only];
  }
}
