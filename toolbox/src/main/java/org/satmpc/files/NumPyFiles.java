package org.satmpc.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;

/**
 * Reads a real array of up to two dimensions from NumPy's .npy or .npz. Nothing is ever unpickled.
 */
final class NumPyFiles {
  private static final String MAGIC = "\u0093NUMPY";
  private static final int MAX_HEADER = 65_536;
  private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|=])(f[48]|[iu][1248]|b1)'");
  private static final Pattern SHAPE =
      Pattern.compile("'shape': *\\((?:(\\d{1,15})L?, *(?:(\\d{1,15})L?,? *)?)?\\)");

  private NumPyFiles() {}

  static double[][] readArray(Path path) {
    try (InputStream in = Files.newInputStream(path)) {
      return parse(in, FileNames.show(path));
    } catch (IOException error) {
      throw FileNames.unreadable(path, error);
    }
  }

  /** Reads an array of an archive or, if the name is empty, the only one. */
  static double[][] readArchive(Path path, String name) {
    String file = FileNames.show(path);
    try (ZipFile zip = new ZipFile(path.toFile())) {
      List<String> names =
          zip.stream().map(entry -> entry.getName().replaceFirst("\\.npy$", "")).toList();
      String wanted = name.isEmpty() && names.size() == 1 ? names.get(0) : name;
      ZipEntry entry = zip.getEntry(wanted + ".npy");
      Checks.require(
          entry != null,
          (name.isEmpty()
                  ? "name an array, as in " + file + "#A."
                  : file + " has no array " + Numbers.quote(name) + ".")
              + " It holds: "
              + names.stream().limit(50).collect(Collectors.joining(", "))
              + ".");
      try (java.util.zip.CheckedInputStream in =
          new java.util.zip.CheckedInputStream(
              zip.getInputStream(entry), new java.util.zip.CRC32())) {
        double[][] array = parse(in, wanted + " in " + file);
        Checks.require(
            in.getChecksum().getValue() == Objects.requireNonNull(entry).getCrc(),
            file + " is damaged.");
        return array;
      }
    } catch (ZipException notZip) {
      throw new InvalidProblemException(
          file + " is not an archive that numpy.savez wrote, or is damaged.");
    } catch (IOException error) {
      throw FileNames.unreadable(path, error);
    }
  }

  /** A vector comes as a column. */
  static double[][] parse(InputStream in, String what) throws IOException {
    String start = new String(in.readNBytes(MAGIC.length() + 2), StandardCharsets.ISO_8859_1);
    Checks.require(
        start.length() == MAGIC.length() + 2 && start.startsWith(MAGIC),
        what + " is not an array that numpy.save wrote.");
    int width = start.charAt(MAGIC.length()) == 1 ? 2 : 4;
    double length =
        Scalars.decode(take(in, width, what).order(ByteOrder.LITTLE_ENDIAN), 'u', width)[0];
    Checks.require(
        length <= MAX_HEADER, what + " has a header beyond the limit of " + MAX_HEADER + " bytes.");
    String header = StandardCharsets.ISO_8859_1.decode(take(in, (int) length, what)).toString();
    Matcher type = TYPE.matcher(header);
    Checks.require(
        type.find(), what + " must hold plain real numbers. Save it with .astype(float).");
    Matcher shape = SHAPE.matcher(header);
    Checks.require(shape.find(), what + " must have at most two dimensions.");
    Checks.require(header.matches("(?s).*'fortran_order': *(True|False).*"), what + " is damaged.");
    double rows = Double.parseDouble(Objects.requireNonNullElse(shape.group(1), "1"));
    double cols = Double.parseDouble(Objects.requireNonNullElse(shape.group(2), "1"));
    Scalars.requireSize(what, rows, cols);
    int size = type.group(2).charAt(1) - '0';
    ByteBuffer data =
        take(in, (int) (rows * cols * size), what)
            .order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    Checks.require(
        in.read() < 0,
        what + " goes on after its array. Save one array in a file, or use numpy.savez.");
    return Scalars.matrix(
        Scalars.decode(data, type.group(2).charAt(0), size),
        (int) rows,
        (int) cols,
        header.matches("(?s).*'fortran_order': *True.*"));
  }

  private static ByteBuffer take(InputStream in, int count, String what) throws IOException {
    byte[] bytes = in.readNBytes(count);
    Checks.require(bytes.length == count, what + " is truncated.");
    return ByteBuffer.wrap(bytes);
  }
}
