package org.satmpc.files;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Vec;

/** Numbers in binary. */
final class Scalars {
  private Scalars() {}

  /** Decodes floats (f), signed (i) or unsigned (u) numbers of some bytes each. */
  static double[] decode(ByteBuffer bytes, char kind, int size) {
    return Vec.of(
        bytes.remaining() / size,
        i -> {
          if (kind == 'f') {
            return size == Float.BYTES ? bytes.getFloat() : bytes.getDouble();
          }
          long whole =
              size == 1
                  ? bytes.get()
                  : size == 2 ? bytes.getShort() : size == 4 ? bytes.getInt() : bytes.getLong();
          return kind == 'u' && whole < 0
              ? whole + Math.scalb(1.0, Byte.SIZE * size)
              : (double) whole;
        });
  }

  static void requireSize(String what, double rows, double cols) {
    Checks.require(
        rows > 0 && cols > 0 && rows * cols <= Sizes.TABLE_VALUES,
        what
            + " is "
            + (long) rows
            + "×"
            + (long) cols
            + ", but must have from 1 to "
            + Sizes.TABLE_VALUES
            + " entries.");
  }

  /** Lays values out in rows, given by columns or by rows. */
  static double[][] matrix(double[] values, int rows, int cols, boolean byColumns) {
    return IntStream.range(0, rows)
        .mapToObj(i -> Vec.of(cols, j -> values[byColumns ? j * rows + i : i * cols + j]))
        .toArray(double[][]::new);
  }
}
