package org.satmpc.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5File;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sources;

/** Reads one real matrix, dense or sparse, from a MAT file of version 5 to 7. */
public final class MatFiles {
  private static final int MAX_MEGABYTES = 1024;
  private static final int HEADER_BYTES = 128;
  private static final String SAVE_AGAIN =
      "Save it again in MATLAB or Octave with save('model.mat', '-v7').";
  private static final Set<MatlabType> NOT_NUMERIC =
      Set.of(
          MatlabType.Cell,
          MatlabType.Structure,
          MatlabType.Object,
          MatlabType.Character,
          MatlabType.Function,
          MatlabType.Opaque);

  private MatFiles() {}

  /** Reads a variable or, if the name is empty, the only one. */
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
    String header =
        StandardCharsets.ISO_8859_1
            .decode(bytes.slice(0, Math.min(HEADER_BYTES, bytes.limit())))
            .toString();
    Checks.require(
        !header.startsWith("MATLAB 7.3"),
        file + " is a version 7.3 MAT file, which is HDF5. " + SAVE_AGAIN);
    Checks.require(
        header.length() == HEADER_BYTES && (header.endsWith("IM") || header.endsWith("MI")),
        file + " is not a MAT file of version 5 to 7. " + SAVE_AGAIN);
    Map<String, Mat5Reader.EntryHeader> found = new LinkedHashMap<>();
    try {
      // The first pass reads headers alone, so that nothing large is unpacked before it is checked.
      open(
              bytes,
              entry -> {
                found.put(entry.getName(), entry);
                return false;
              })
          .close();
      found.remove("");
      String name =
          variable.isEmpty() && found.size() == 1 ? found.keySet().iterator().next() : variable;
      Mat5Reader.EntryHeader entry = found.get(name);
      if (entry == null) {
        throw new InvalidProblemException(
            (name.isEmpty()
                    ? "name a variable, as in " + file + "#A."
                    : file + " has no variable " + Numbers.quote(name) + ".")
                + " It holds: "
                + String.join(", ", found.keySet())
                + ".");
      }
      requireRealMatrix(entry, name + " in " + file);
      try (Mat5File contents = open(bytes, other -> other.getName().equals(name))) {
        Matrix matrix = contents.getMatrix(name);
        return IntStream.range(0, matrix.getNumRows())
            .mapToObj(i -> Vec.of(matrix.getNumCols(), j -> matrix.getDouble(i, j)))
            .toArray(double[][]::new);
      }
    } catch (InvalidProblemException wrong) {
      throw wrong;
    } catch (IOException | RuntimeException | OutOfMemoryError damaged) {
      // The library sizes small arrays by what the file says, so damage can show as lack of memory.
      throw new InvalidProblemException(file + " is damaged or truncated. " + SAVE_AGAIN);
    }
  }

  private static void requireRealMatrix(Mat5Reader.EntryHeader entry, String what) {
    int[] size = entry.getDimensions();
    Checks.require(
        !NOT_NUMERIC.contains(entry.getType()),
        what
            + " is not a numeric matrix. Save the matrix as a variable of its own, as with A ="
            + " sys.A.");
    Checks.require(
        !entry.isComplex() && size.length == 2, what + " must be real and have two dimensions.");
    Checks.require(
        size[0] > 0 && size[1] > 0 && (long) size[0] * size[1] <= Sizes.TABLE_VALUES,
        what
            + " is "
            + size[0]
            + "×"
            + size[1]
            + ", but must have from 1 to "
            + Sizes.TABLE_VALUES
            + " entries.");
  }

  private static Mat5File open(ByteBuffer bytes, Mat5Reader.EntryFilter filter) throws IOException {
    return Mat5.newReader(Sources.wrap(bytes.duplicate()))
        .disableSubsystemProcessing()
        .setBufferAllocator(new BoundedAllocator())
        .setEntryFilter(filter)
        .readMat();
  }

  private static final class BoundedAllocator implements BufferAllocator {
    @Override
    public ByteBuffer allocate(int size) {
      if (size > Double.BYTES * Sizes.TABLE_VALUES) {
        throw new IllegalArgumentException("The data is larger than its matrix.");
      }
      return ByteBuffer.allocate(size);
    }

    @Override
    public void release(ByteBuffer buffer) {
      // Heap buffers are left to the garbage collector.
    }
  }
}
