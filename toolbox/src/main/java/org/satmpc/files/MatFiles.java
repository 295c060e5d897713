package org.satmpc.files;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.InflaterInputStream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;

/**
 * Reads one real matrix, dense or sparse, from a MAT file of version 5 to 7: a variable, or a field
 * of a struct.
 */
public final class MatFiles {
  private static final int MAX_MEGABYTES = 1024;
  private static final int HEADER_BYTES = 128;
  private static final String SAVE_AGAIN =
      "Save it again in MATLAB or Octave with save('model.mat', '-v7').";

  private MatFiles() {}

  /** Reads a variable, or a field as in sys.A; or, if the name is empty, the only variable. */
  public static double[][] read(Path path, String variable) {
    String file = FileNames.show(path);
    try (FileChannel channel = FileChannel.open(path)) {
      Checks.require(
          channel.size() <= (long) MAX_MEGABYTES << 20,
          file + " is larger than the limit of " + MAX_MEGABYTES + " MB.");
      return parse(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()), file, variable);
    } catch (IOException error) {
      throw FileNames.unreadable(path, error);
    }
  }

  static double[][] parse(ByteBuffer bytes, String file, String variable) {
    String start =
        StandardCharsets.ISO_8859_1
            .decode(bytes.slice(0, Math.min(5 * HEADER_BYTES, bytes.limit())))
            .toString();
    Checks.require(
        !start.startsWith("MATLAB 7.3")
            && !start.startsWith("\u0089HDF")
            && !start.startsWith("\u0089HDF", 4 * HEADER_BYTES),
        file + " is HDF5, as a version 7.3 MAT file is, and that is not supported. " + SAVE_AGAIN);
    boolean little = start.startsWith("\0\1IM", HEADER_BYTES - 4);
    Checks.require(
        little || start.startsWith("\1\0MI", HEADER_BYTES - 4),
        file + " is not a MAT file of version 5 to 7. " + SAVE_AGAIN);
    ByteOrder order = little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    try {
      Map<String, Integer> places = new LinkedHashMap<>();
      List<String> listed = new ArrayList<>();
      for (int at = HEADER_BYTES;
          at < bytes.limit();
          at = next(bytes.duplicate().order(order), at)) {
        MatArray array = open(bytes, at, order);
        // The variable with no name holds the objects' data.
        if (!array.name.isEmpty()) {
          places.put(array.name, at);
          listed.add(
              array.name
                  + (array.objectClass.isEmpty()
                      ? ""
                      : " (an object of class " + array.objectClass + ")"));
        }
      }
      List<String> path =
          variable.isEmpty() && places.size() == 1
              ? List.copyOf(places.keySet())
              : List.of(variable.split("\\.", -1));
      Integer at = places.get(path.get(0));
      if (at == null) {
        throw new InvalidProblemException(
            (variable.isEmpty()
                    ? "name a variable, as in " + file + "#A."
                    : file + " has no variable " + Numbers.quote(path.get(0)) + ".")
                + " It holds: "
                + listed.stream().limit(50).collect(Collectors.joining(", "))
                + "."
                + (listed.stream().anyMatch(name -> name.endsWith(")"))
                    ? " Only MATLAB can read an object: save its matrices, as with [A, B] ="
                        + " ssdata(sys)."
                    : ""));
      }
      double[][] matrix =
          open(bytes, at, order).read(path.subList(1, path.size()), path.get(0), file);
      // Only the end of compressed data has the checksum that shows damage.
      unpacked(bytes, at, order).transferTo(OutputStream.nullOutputStream());
      return matrix;
    } catch (IOException | IndexOutOfBoundsException | ArithmeticException damaged) {
      throw new InvalidProblemException(file + " is damaged or truncated. " + SAVE_AGAIN);
    }
  }

  private static int next(ByteBuffer bytes, int at) throws IOException {
    long length = Integer.toUnsignedLong(bytes.getInt(at + 4));
    if (at + 8 + length > bytes.limit()) {
      throw new IOException("the file ends within a variable");
    }
    return (int) (at + 8 + length + (bytes.getInt(at) == MatElement.COMPRESSED ? 0 : -length & 7));
  }

  private static MatArray open(ByteBuffer bytes, int at, ByteOrder order) throws IOException {
    InputStream in = unpacked(bytes, at, order);
    return new MatArray(in instanceof MatElement plain ? plain : new MatElement(in, order));
  }

  private static InputStream unpacked(ByteBuffer bytes, int at, ByteOrder order)
      throws IOException {
    ByteBuffer rest = bytes.slice(at, bytes.limit() - at);
    MatElement element =
        new MatElement(
            new InputStream() {
              @Override
              public int read() {
                return rest.hasRemaining() ? rest.get() & 0xFF : -1;
              }

              @Override
              public int read(byte[] into, int offset, int length) {
                int count = Math.min(length, rest.remaining());
                rest.get(into, offset, count);
                return count == 0 && length > 0 ? -1 : count;
              }
            },
            order);
    return element.type == MatElement.COMPRESSED ? new InflaterInputStream(element) : element;
  }
}
