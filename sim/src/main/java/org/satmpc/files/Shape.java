package org.satmpc.files;

/** The size that a table is expected to have; 0 where it is not known. */
public record Shape(int rows, int cols, boolean square) {
  public static final Shape ANY_SQUARE = new Shape(0, 0, true);

  public static Shape of(int rows, int cols) {
    return new Shape(rows, cols, false);
  }

  /** Tells whether a table has this size. A vector may lie either way. */
  boolean fits(double[][] table) {
    return fitsAsItLies(table)
        || (Math.min(rows, cols) == 1
            && !square
            && table.length == cols
            && table[0].length == rows);
  }

  boolean fitsAsItLies(double[][] table) {
    int height = table.length;
    int width = table[0].length;
    return (!square || height == width)
        && (rows == 0 || rows == height)
        && (cols == 0 || cols == width);
  }
}
