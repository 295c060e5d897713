package org.satmpc.files;

/** The size that a table is expected to have; 0 where it is not known. */
public record Shape(int rows, int cols, boolean square) {
  public static final Shape ANY_SQUARE = new Shape(0, 0, true);

  public static Shape of(int rows, int cols) {
    return new Shape(rows, cols, false);
  }

  /** Tells whether a table has this size. A vector may lie either way. */
  boolean fits(double[][] table) {
    int height = table.length;
    int width = table[0].length;
    if (square && height != width) {
      return false;
    }
    boolean turnedVector = Math.min(rows, cols) == 1 && height == cols && width == rows;
    return turnedVector || ((rows == 0 || rows == height) && (cols == 0 || cols == width));
  }
}
