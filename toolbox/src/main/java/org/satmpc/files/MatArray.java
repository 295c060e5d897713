package org.satmpc.files;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;

/** One MATLAB value, of which only the header has been read. */
final class MatArray {
  private static final int STRUCT = 2;
  private static final int OBJECT = 3;
  private static final int SPARSE = 5;
  private static final int LAST_NUMERIC = 15;
  private static final int OPAQUE = 17;
  private static final int COMPLEX = 0x800;

  final String name;

  /** The class of an object, such as ss; else empty. */
  final String objectClass;

  private final MatElement element;
  private final int flags;
  private final int kind;
  private final double[] size;

  MatArray(MatElement element) throws IOException {
    if (element.type != MatElement.MATRIX) {
      throw new IOException("an element is no array");
    }
    this.element = element;
    boolean empty = element.isEmpty();
    flags = empty ? LAST_NUMERIC : (int) element.child().numbers()[0];
    kind = flags & 0xFF;
    size = empty || kind == OPAQUE ? new double[2] : element.child().numbers();
    name = empty ? "" : element.child().text();
    if (kind == OPAQUE) {
      element.child().pass();
    }
    objectClass = kind == OPAQUE || kind == OBJECT ? element.child().text() : "";
  }

  /** Reads this as a matrix or, given a path of fields, what lies at its end. */
  double[][] read(List<String> path, String shown, String file) throws IOException {
    String what = shown + " in " + file;
    Checks.require(
        objectClass.isEmpty(),
        what
            + " is a MATLAB object of class "
            + objectClass
            + ", which only MATLAB can read. Save its matrices, as with "
            + switch (objectClass) {
              case "ss", "tf", "zpk", "idss" ->
                  "[A, B, C, D] = ssdata(" + shown + "); save('model.mat', 'A', 'B', 'C', 'D').";
              case "table", "timetable" ->
                  "data = table2array(" + shown + "); save('data.mat', 'data').";
              case "timeseries" -> "data = " + shown + ".Data; save('data.mat', 'data').";
              default -> "A = " + shown + ".A; save('model.mat', 'A').";
            });
    if (kind == STRUCT) {
      return field(path, shown, file);
    }
    Checks.require(path.isEmpty(), what + " is not a struct, so it has no fields.");
    Checks.require(
        kind >= SPARSE && kind <= LAST_NUMERIC,
        what + " is not a numeric matrix. Save the matrix as a variable of its own.");
    Checks.require(
        (flags & COMPLEX) == 0 && size.length == 2,
        what + " must be real and have two dimensions.");
    Scalars.requireSize(what, size[0], size[1]);
    return kind == SPARSE
        ? sparse()
        : Scalars.matrix(element.child().numbers(), (int) size[0], (int) size[1], true);
  }

  private double[][] field(List<String> path, String shown, String file) throws IOException {
    Checks.require(
        Arrays.stream(size).allMatch(length -> length == 1),
        shown + " in " + file + " is an array of structs. Save the one that you want by itself.");
    int width = (int) element.child().numbers()[0];
    String all = element.child().text();
    List<String> names =
        IntStream.range(0, all.length() / width)
            .mapToObj(
                i -> all.substring(i * width, (i + 1) * width).replaceFirst("(?s)\\x00.*", ""))
            .toList();
    int place = path.isEmpty() ? -1 : names.indexOf(path.get(0));
    Checks.require(
        place >= 0,
        shown
            + " in "
            + file
            + " is a struct with the fields "
            + String.join(", ", names)
            + ". Name one, as in "
            + file
            + "#"
            + shown
            + ".A, or save it with A = "
            + shown
            + ".A.");
    for (int i = 0; i < place; i++) {
      element.child().pass();
    }
    return new MatArray(element.child())
        .read(path.subList(1, path.size()), shown + "." + path.get(0), file);
  }

  private double[][] sparse() throws IOException {
    double[] rows = element.child().numbers();
    double[] starts = element.child().numbers();
    double[] values = element.child().numbers();
    double[][] matrix = new double[(int) size[0]][(int) size[1]];
    for (int j = 0; j < size[1]; j++) {
      for (int k = (int) starts[j]; k < starts[j + 1]; k++) {
        matrix[(int) rows[k]][j] = values[k];
      }
    }
    return matrix;
  }
}
