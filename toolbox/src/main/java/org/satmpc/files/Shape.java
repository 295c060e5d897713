package org.satmpc.files;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.error.InvalidProblemException;

/**
 * What a table is expected to be like. A size of 0 is not known.
 *
 * @param names lists of names whose order the table's labels must keep, if they use them
 */
public record Shape(int rows, int cols, boolean square, List<List<String>> names) {
  public static Shape of(int rows, int cols) {
    return new Shape(rows, cols, false, List.of());
  }

  public static Shape square(int size) {
    return new Shape(size, size, true, List.of());
  }

  public Shape labelledBy(List<List<String>> known) {
    return new Shape(rows, cols, square, known);
  }

  /** Refuses labels that are the plant's names in another order, since only position counts. */
  void requireOrder(List<String> labels) {
    List<String> given = folded(labels);
    Stream<List<String>> defaults =
        Stream.of("x", "u")
            .map(
                prefix ->
                    IntStream.rangeClosed(1, given.size()).mapToObj(i -> prefix + i).toList());
    for (List<String> order :
        Stream.concat(names.stream(), names.isEmpty() ? defaults : Stream.empty()).toList()) {
      if (order.size() == given.size()
          && !folded(order).equals(given)
          && Set.copyOf(folded(order)).equals(Set.copyOf(given))) {
        throw new InvalidProblemException(
            "the labels are in the order "
                + String.join(", ", labels)
                + ", but the plant's is "
                + String.join(", ", order)
                + ". Reorder the table.");
      }
    }
  }

  private static List<String> folded(List<String> labels) {
    return labels.stream().map(label -> label.toLowerCase(Locale.ROOT)).toList();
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
