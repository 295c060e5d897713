package org.satmpc.log;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Names;
import org.satmpc.files.Numbers;

/**
 * A log's rows of data, without what stands above and below them.
 *
 * @param named whether the file names the columns; if not, they are 1, 2, 3 and so on
 * @param under the rows between the names and the data, which may hold units
 */
record Table(Names names, boolean named, char separator, List<Line> under, List<Line> rows) {
  private static final int SAMPLES = 200;

  int width() {
    return names.all().size();
  }

  int[] allRows() {
    return IntStream.range(0, rows.size()).toArray();
  }

  String name(int column) {
    return names.all().get(column);
  }

  String bare(int column) {
    return Names.bare(name(column));
  }

  String cell(int row, int column) {
    return rows.get(row).cell(column);
  }

  /** Returns some cells that are not empty, from all over a column. */
  List<String> sample(int column) {
    int stride = 1 + rows.size() / SAMPLES;
    return IntStream.iterate(0, row -> row < rows.size(), row -> row + stride)
        .mapToObj(row -> cell(row, column))
        .filter(cell -> !cell.isEmpty())
        .toList();
  }

  boolean mostly(int column, Predicate<String> test) {
    List<String> sample = sample(column);
    return 2 * sample.stream().filter(test).count() > sample.size();
  }

  long line(int row) {
    return rows.get(row).number();
  }

  InvalidProblemException wrong(String complaint) {
    return names.wrong(complaint);
  }

  /** Returns an error that quotes a cell, and goes on with a complaint. */
  InvalidProblemException wrong(int row, int column, String complaint) {
    return wrong("line " + line(row) + " has " + Numbers.quote(cell(row, column)) + complaint);
  }
}
