package org.satmpc.bound;

/** Keeps the n largest values offered, rounded up to float to halve the memory. */
final class Largest {
  /** A min-heap. It starts full of zeros, since a margin is never negative. */
  private final float[] heap;

  Largest(int count) {
    heap = new float[count];
  }

  /** Offers a value; NaN counts as infinite. */
  void offer(double value) {
    if (value <= heap[0]) {
      return;
    }
    float rounded = Double.isNaN(value) ? Float.POSITIVE_INFINITY : (float) value;
    if (rounded < value) {
      rounded = Math.nextUp(rounded);
    }
    int hole = 0;
    for (int child = 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) {
        child++;
      }
      if (heap[child] >= rounded) {
        break;
      }
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = rounded;
  }

  /** Returns the n-th largest value, or 0 if that is more. */
  double nth() {
    return heap[0];
  }
}
