package org.satmpc.problem;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Clocks;
import org.satmpc.files.DataFile;
import org.satmpc.files.FileNames;
import org.satmpc.files.MatrixText;
import org.satmpc.files.NamedTable;
import org.satmpc.files.Node;
import org.satmpc.files.Numbers;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * One key's value, read as what the key needs. Each method throws an error that names the key. An
 * expected size of 0 means that it is not known, because of an error elsewhere.
 */
record Value(String key, int line, Node node, Surroundings surroundings) {

  private static final int FEWEST_TIMES = 10;
  private static final Pattern SEVERAL = Pattern.compile("[;\\n]|[\\d.]\\s+[-+.\\d]");

  String text() {
    if (node instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    throw wrong("must be text. Put it in quotes if it has brackets or colons.");
  }

  boolean is(String word) {
    return node instanceof Node.Scalar scalar
        && Spelling.match(scalar.text(), List.of(word)).isPresent();
  }

  <E extends Enum<E>> E choice(List<E> choices) {
    return Spelling.choice(key, text(), choices);
  }

  List<String> names() {
    return items().stream().map(Value::text).toList();
  }

  /** Returns a list's entries, or else this alone. */
  List<Value> items() {
    return (node instanceof Node.Items list ? list.items() : List.of(node))
        .stream().map(item -> new Value(key, line, item, surroundings)).toList();
  }

  double number() {
    return entry(
        node instanceof Node.Items list && list.items().size() == 1 ? list.items().get(0) : node,
        Double.NaN);
  }

  long whole() {
    if (node instanceof Node.Scalar scalar
        && scalar.text().matches("[-+]?\\d{1,19}")
        && new BigDecimal(scalar.text()).toBigInteger().bitLength() < Long.SIZE) {
      return Long.parseLong(scalar.text());
    }
    double number = number();
    if (number != Math.rint(number) || Math.abs(number) > 1e15) {
      throw wrong(
          "is " + Text.number(number) + ", but must be a whole number of at most 15 digits.");
    }
    return (long) number;
  }

  int whole(int min, int max) {
    return Checks.range(key, whole(), min, max);
  }

  /**
   * Reads a list, a row or a column, or one number for all entries. Null becomes {@code ifNull}.
   */
  double[] vector(int length, String noun, double ifNull) {
    if (isNumber()) {
      return Vec.filled(Math.max(1, length), number());
    }
    double[][] table = table(length == 0 ? Shape.of(0, 1) : Shape.of(length, 1), ifNull);
    double[] vector =
        asVector(table).orElseThrow(() -> wrong("must be a list of numbers, but is a matrix."));
    Checks.length(key, vector.length, length == 0 ? vector.length : length, noun);
    return vector;
  }

  /** Reads a vector with no null or infinite entry. */
  double[] finite(int length, String noun) {
    return Checks.finite(key, vector(length, noun, Double.NaN));
  }

  /**
   * Reads any number of rows of a known length. A flat list is one row, or a column if rows have
   * one entry.
   */
  double[][] rows(int length) {
    if (isNumber()) {
      return square(length);
    }
    double[][] table = table(Shape.of(0, length), Double.NaN);
    return isFlatList() && length == 1 ? Mat.column(table[0]).toArray() : table;
  }

  /** Reads a matrix of a known size, for which 0 may stand. */
  double[][] matrixOrZero(int rows, int cols) {
    return isNumber() && number() == 0 ? new double[rows][cols] : matrix(Shape.of(rows, cols));
  }

  /** Reads a matrix, its diagonal, or a multiple of the identity. */
  double[][] square(int size) {
    if (isNumber()) {
      return Mat.identity(Math.max(1, size)).map(one -> one == 0 ? 0 : number()).toArray();
    }
    double[][] table = table(Shape.square(size), Double.NaN);
    // Where the size is unknown, one row from a file is more likely a truncated matrix.
    Optional<double[]> diagonal =
        asVector(table).filter(entries -> isFlatList() || entries.length == size);
    if (diagonal.isPresent() && diagonal.get().length > Sizes.STATES) {
      throw wrong("has " + diagonal.get().length + " entries; the limit is " + Sizes.STATES + ".");
    }
    if (diagonal.isPresent() && size > 0 && diagonal.get().length != size) {
      throw wrong(
          "lists a diagonal of "
              + Text.count(diagonal.get().length, "entry")
              + ", but this plant needs it to be "
              + size
              + "×"
              + size
              + ".");
    }
    return diagonal.map(entries -> Mat.diagonal(entries).toArray()).orElse(table);
  }

  /** Reads a matrix. A vector is laid the way that the expected shape calls for. */
  double[][] matrix(Shape shape) {
    if (isNumber()) {
      return square(shape.cols() == 0 || shape.cols() == shape.rows() ? shape.rows() : 1);
    }
    double[][] table = table(shape, Double.NaN);
    double[] vector = asVector(table).orElse(null);
    if (vector == null || vector.length == 0) {
      return table;
    }
    if (shape.rows() == 1) {
      return isFlatList() || vector.length == shape.cols() ? new double[][] {vector} : table;
    }
    if (isFlatList() && shape.rows() == vector.length && shape.cols() == vector.length) {
      return square(vector.length);
    }
    return isFlatList() || (shape.cols() <= 1 && shape.rows() == vector.length)
        ? Mat.column(vector).toArray()
        : table;
  }

  boolean isNumber() {
    return node instanceof Node.Scalar scalar && Numbers.parseAlone(scalar.text()).isPresent();
  }

  double[] amounts(int inputs, double ifNull) {
    Checks.require(
        !hasPercentSign(),
        key + " is in the input's own units, so a percentage is ambiguous. Give the amount.");
    return vector(inputs, "input", ifNull);
  }

  boolean flag() {
    Checks.require(
        is("true") || is("false") || is("yes") || is("no"), key + " must be true or false.");
    return is("true") || is("yes");
  }

  /** Returns the table that this names, if it is a file with names above its columns. */
  Optional<NamedTable> namedTable() {
    return node instanceof Node.Scalar scalar
            && !isNumber()
            && !scalar.text().strip().startsWith("[")
        ? external(
            () ->
                Optional.of(
                        DataFile.of(surroundings.folder, scalar.text().strip().replace('\\', '/')))
                    .filter(file -> Files.isRegularFile(file.path()))
                    .flatMap(NamedTable::ifNamed))
        : Optional.empty();
  }

  /** Returns a record with a row for each step, and a column for each of some signals. */
  double[][] samples(List<String> names) {
    double[][] samples =
        namedTable()
            .flatMap(table -> external(() -> table.signals(names)))
            .orElseGet(() -> matrix(Shape.of(0, names.size())));
    for (int j = 0; samples.length > 0 && j < samples[0].length; j++) {
      int column = j;
      if (Clocks.risesEvenly(
          Arrays.stream(samples)
              .mapToDouble(row -> column < row.length ? row[column] : 0)
              .toArray(),
          FEWEST_TIMES)) {
        throw wrong(
            "has a column, "
                + (j + 1)
                + ", that rises evenly as a time does. Give residuals only, or name the columns.");
      }
    }
    return samples;
  }

  private boolean hasPercentSign() {
    List<Node> items = node instanceof Node.Items list ? list.items() : List.of(node);
    return items.stream()
        .anyMatch(
            item -> item instanceof Node.Scalar scalar && scalar.text().strip().endsWith("%"));
  }

  /** Returns how many entries a vector has, or 0 if it is one number for all or is unreadable. */
  int lengthHint() {
    try {
      return isNumber() ? 0 : vector(0, "", Double.NaN).length;
    } catch (InvalidProblemException reportedWhenRead) {
      return 0;
    }
  }

  private boolean isFlatList() {
    return node instanceof Node.Items list
        && list.items().stream()
            .noneMatch(item -> item instanceof Node.Items || holdsSeveral(item));
  }

  private static boolean holdsSeveral(Node item) {
    return item instanceof Node.Scalar scalar && SEVERAL.matcher(scalar.text()).find();
  }

  private static Optional<double[]> asVector(double[][] table) {
    return table.length == 1
        ? Optional.of(table[0])
        : Arrays.stream(table).allMatch(row -> row.length == 1)
            ? Optional.of(Vec.of(table.length, i -> table[i][0]))
            : Optional.empty();
  }

  private double[][] table(Shape shape, double ifNull) {
    if (node instanceof Node.Items list) {
      List<Node> items = list.items();
      if (isFlatList()) {
        return new double[][] {row(list, ifNull)};
      }
      // Unquoted MATLAB text, [1, 2; 3, 4], reaches here cut up at its commas.
      if (items.stream().allMatch(Node.Scalar.class::isInstance)
          && items.stream().anyMatch(item -> ((Node.Scalar) item).text().contains(";"))) {
        return external(
            () ->
                MatrixText.parse(
                    items.stream()
                        .map(item -> ((Node.Scalar) item).text())
                        .collect(Collectors.joining(",", "[", "]"))));
      }
      return items.stream().map(item -> row(item, ifNull)).toArray(double[][]::new);
    }
    if (!(node instanceof Node.Scalar scalar)) {
      throw wrong("must be a list of numbers, MATLAB text, or the path of a file.");
    }
    String text = scalar.text().strip();
    return external(
        () ->
            text.startsWith("[")
                ? MatrixText.parse(text)
                : fromFile(text.replace('\\', '/'), shape));
  }

  private double[][] fromFile(String name, Shape shape) {
    DataFile file = DataFile.of(surroundings.folder, name);
    Checks.require(
        !name.isEmpty() && Files.exists(file.path()),
        Numbers.quote(name)
            + " is not a number or a matrix, and there is no such file beside the problem file."
            + (name.contains("(")
                ? " Expressions are not evaluated: a list is a diagonal, and a number a multiple of"
                    + " I."
                : ""));
    return file.matrix(shape.labelledBy(surroundings.names));
  }

  private <T> T external(Supplier<T> reader) {
    try {
      return reader.get();
    } catch (InvalidProblemException wrong) {
      throw new InvalidProblemException(key + ": " + wrong.getMessage());
    }
  }

  private double[] row(Node row, double ifNull) {
    List<Node> items = row instanceof Node.Items list ? list.items() : List.of(row);
    return items.stream()
        .flatMapToDouble(
            item ->
                holdsSeveral(item) && item instanceof Node.Scalar several
                    ? Arrays.stream(
                        external(
                            () -> MatrixText.parse("[" + several.text().replace(';', '?') + "]"))[
                            0])
                    : DoubleStream.of(entry(item, ifNull)))
        .toArray();
  }

  private double entry(Node item, double ifNull) {
    if (item instanceof Node.Scalar scalar) {
      return Spelling.match(scalar.text(), List.of("none", "null")).isPresent()
          ? ifNull
          : Numbers.parseAlone(scalar.text())
              .orElseThrow(
                  () ->
                      wrong("has " + Numbers.quote(scalar.text()) + " where a number should be."));
    }
    if (item instanceof Node.Empty) {
      return ifNull;
    }
    throw wrong("has a list or keys where a number should be.");
  }

  private InvalidProblemException wrong(String complaint) {
    return new InvalidProblemException(key + " " + complaint);
  }

  /** Returns a file's path, which is relative to the problem file. */
  Path path() {
    return FileNames.resolve(surroundings.folder, text().strip().replace('\\', '/'));
  }

  /** Returns that of a file which must exist. */
  Path file() {
    Checks.require(
        Files.isRegularFile(path()),
        key + " is " + Numbers.quote(text()) + ", but there is no such file.");
    return path();
  }

  /** Returns numbers under names, with 1 and 0 for true and false. */
  Map<String, Double> numbersByName() {
    if (!(node instanceof Node.Keys keys)) {
      throw wrong("must hold names with their values.");
    }
    Map<String, Double> numbers = new LinkedHashMap<>();
    for (Node.Entry entry : keys.entries()) {
      Value value = new Value(key + "." + entry.key(), entry.line(), entry.value(), surroundings);
      numbers.put(
          entry.key(), value.is("true") ? 1 : value.is("false") ? 0 : value.finite(1, "value")[0]);
    }
    return numbers;
  }
}
