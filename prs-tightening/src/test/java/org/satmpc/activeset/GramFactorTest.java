package org.satmpc.activeset;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.satmpc.linalg.Vec;

/** Each solve is checked by multiplying its answer with the rows themselves. */
class GramFactorTest {
  private final Random random = new Random(5);
  private final List<double[]> held = new ArrayList<>();

  private double[] randomRow(int length) {
    return Vec.of(length, i -> random.nextGaussian());
  }

  private double append(GramFactor factor, double[] row) {
    double[] reduced = new double[held.size() + GramFactor.SLACK];
    for (int a = 0; a < held.size(); a++) {
      reduced[a] = Vec.dot(held.get(a), row);
    }
    double pivot = Vec.dot(row, row) - factor.offer(reduced);
    factor.accept(pivot);
    held.add(row);
    return pivot;
  }

  private void remove(GramFactor factor, int position) {
    factor.remove(position);
    held.remove(position);
  }

  private void assertSolves(GramFactor factor, int length, double tolerance) {
    int size = held.size();
    // What lies past the end must not matter.
    double[] b = Vec.join(randomRow(size), Vec.filled(GramFactor.SLACK, Double.POSITIVE_INFINITY));
    double[] x = new double[b.length];
    factor.solve(-1, b, x);
    double[] y = new double[length];
    for (int a = 0; a < size; a++) {
      Vec.addScaled(-x[a], held.get(a), y);
    }
    assertArrayEquals(
        Arrays.copyOf(b, size), Vec.of(size, a -> Vec.dot(held.get(a), y)), tolerance);
  }

  @Test
  void solvesAfterAnyOrderOfAddingRemovingAndTruncating() {
    GramFactor factor = new GramFactor(19);
    for (int change = 0; change < 3000; change++) {
      int choice = random.nextInt(20);
      if (held.isEmpty() || (choice < 13 && held.size() < 19)) {
        append(factor, randomRow(30));
      } else if (choice < 19) {
        remove(factor, random.nextInt(held.size()));
      } else {
        held.subList(random.nextInt(held.size()), held.size()).clear();
        factor.truncate(held.size());
      }
      assertSolves(factor, 30, 1e-11);
    }
  }

  @Test
  void aPivotIsTheSquaredDistanceFromTheRowsBefore() {
    GramFactor factor = new GramFactor(3);
    assertEquals(4, append(factor, new double[] {2, 0, 0}), 1e-14);
    assertEquals(9, append(factor, new double[] {5, 3, 0}), 1e-14);
    assertEquals(0.25, append(factor, new double[] {1, 7, 0.5}), 1e-13);
  }

  @Test
  void isAccurateAgainOnceANearlyDependentRowHasGone() {
    GramFactor factor = new GramFactor(8);
    double[] first = randomRow(12);
    append(factor, first);
    append(factor, Vec.of(12, i -> first[i] + 1e-5 * random.nextGaussian()));
    for (int a = 2; a < 8; a++) {
      append(factor, randomRow(12));
    }
    remove(factor, 0);
    assertSolves(factor, 12, 1e-13);
  }

  @Test
  void growsPastTheRowsThatItPrepared() {
    GramFactor factor = new GramFactor(701);
    for (int a = 0; a < 701; a++) {
      append(factor, randomRow(900));
    }
    assertSolves(factor, 900, 1e-10);
    remove(factor, 300);
    assertSolves(factor, 900, 1e-10);
  }
}
