package org.satmpc.files;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.satmpc.check.Checks;

/**
 * A file of numbers, or a part of one, as in model.mat#A.
 *
 * @param kind mat, npy, npz or xlsx; empty for text
 */
public record DataFile(Path path, String kind, String part) {
  private static final Pattern NAME =
      Pattern.compile("(?is)(.*\\.(mat|npy|npz|xlsx|xls|ods))(?:#(.*))?");
  private static final int MAX_MEGABYTES = 32;

  /** Resolves a name against a folder. */
  public static DataFile of(Path folder, String name) {
    Matcher match = NAME.matcher(name);
    if (!match.matches()) {
      return new DataFile(FileNames.resolve(folder, name), "", "");
    }
    String kind = match.group(2).toLowerCase(Locale.ROOT);
    Checks.require(
        !kind.equals("xls") && !kind.equals("ods"),
        "."
            + kind
            + " files are not supported. Save "
            + Numbers.quote(name)
            + " as .xlsx or as CSV.");
    return new DataFile(
        FileNames.resolve(folder, match.group(1)),
        kind,
        Objects.requireNonNullElse(match.group(3), ""));
  }

  /** Takes a path whose last name may end in a part. */
  public static DataFile of(Path path) {
    String name = String.valueOf(path.getFileName());
    return NAME.matcher(name).matches()
        ? of(Objects.requireNonNullElse(path.getParent(), Path.of("")), name)
        : new DataFile(path, "", "");
  }

  /** Tells whether it can have names above its columns. */
  public boolean isTable() {
    return kind.isEmpty() || kind.equals("xlsx");
  }

  String text() {
    return text(MAX_MEGABYTES, false);
  }

  /** Returns the text of a log, which may be larger. A sheet's cells mean what they show. */
  public String shown() {
    return text(2 * MAX_MEGABYTES, true);
  }

  private String text(int megabytes, boolean shown) {
    Checks.require(
        isTable(),
        FileNames.show(path) + " has no names for its columns. Give a CSV file or a sheet.");
    return kind.isEmpty() ? TextFiles.read(path, megabytes) : Workbooks.text(path, part, shown);
  }

  /** Reads it as a matrix. The expected shape decides what nothing else does. */
  public double[][] matrix(Shape shape) {
    return switch (kind) {
      case "mat" -> MatFiles.read(path, part);
      case "npy" -> NumPyFiles.readArray(path);
      case "npz" -> NumPyFiles.readArchive(path, part);
      default -> Tables.read(text(), path, shape);
    };
  }
}
