package org.satmpc.files;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;

/** A matrix in MATLAB's notation, such as [.89 .1; .1 .89], or as NumPy prints it. */
public final class MatrixText {
  private static final Pattern CONTINUATION = Pattern.compile("\\.\\.\\.[^\\n]*\\n?");
  private static final Pattern COMMENT = Pattern.compile("(?<![\\d.])%[^\\n]*");
  private static final Pattern ANY_COMMENT = Pattern.compile("%[^\\n]*");

  /**
   * A % after a number starts a comment, as in MATLAB, unless that would take another percentage or
   * the closing bracket with it.
   */
  private static final Pattern PERCENTAGES =
      Pattern.compile(
          "(?m)^[^%\\n]*+(?<=[\\d.])%(?:[-+\\d.eE,;\\h]*+(?<=[\\d.])%|[-+\\d.eE,;\\h]*+])");

  private static final Pattern ROW = Pattern.compile("[^;\\n]+");
  private static final Pattern ENTRY = Pattern.compile("[^\\h,]+");
  private static final Pattern INNER_ROW = Pattern.compile("\\[([^\\[\\]]*+)\\]");

  private MatrixText() {}

  /** Parses text that starts with a bracket. Rows may still differ in length. */
  public static double[][] parse(String text) {
    String body =
        (PERCENTAGES.matcher(text).find() ? COMMENT : ANY_COMMENT)
            .matcher(text)
            .replaceAll("")
            .strip();
    body = body.endsWith(";") ? body.substring(0, body.length() - 1).strip() : body;
    boolean transposed = body.endsWith("]'");
    Checks.require(
        body.startsWith("[") && (transposed || body.endsWith("]")),
        "the matrix " + Numbers.quote(text) + " has no closing bracket.");
    body = body.substring(1, body.length() - (transposed ? 2 : 1)).strip();
    if (body.startsWith("[")) {
      // NumPy wraps long rows, so there only a bracket ends one.
      body = INNER_ROW.matcher(body.replace('\n', ' ')).replaceAll("$1;");
    } else {
      body = CONTINUATION.matcher(body).replaceAll(" ");
    }
    List<double[]> rows = new ArrayList<>();
    int count = 0;
    for (Matcher row = ROW.matcher(body); row.find(); ) {
      double[] entries =
          ENTRY
              .matcher(row.group())
              .results()
              .limit(Sizes.TABLE_VALUES + 1L)
              .mapToDouble(entry -> number(entry.group()))
              .toArray();
      count += entries.length;
      Checks.require(
          count <= Sizes.TABLE_VALUES,
          "the matrix has more than " + Sizes.TABLE_VALUES + " entries.");
      if (entries.length > 0) {
        rows.add(entries);
      }
    }
    double[][] matrix = rows.toArray(double[][]::new);
    Checks.require(matrix.length > 0, "the matrix is empty.");
    Checks.require(
        !transposed || rows.stream().allMatch(row -> row.length == matrix[0].length),
        "the rows of the matrix differ in length.");
    return transposed ? Mat.of(matrix).t().toArray() : matrix;
  }

  private static double number(String entry) {
    return Numbers.parse(entry)
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    Numbers.quote(entry)
                        + " in the matrix is not a number. Expressions are not evaluated."));
  }
}
