package org.satmpc.tube;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.io.AtomicFiles;
import org.satmpc.io.Json;
import org.satmpc.proof.Assumptions;
import org.satmpc.proof.Proof;
import org.satmpc.proof.ProvenTube;
import org.satmpc.tubefile.Checksum;
import org.satmpc.tubefile.TubeReader;
import org.satmpc.tubefile.TubeWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores a tube with its plant, noise and limits as versioned JSON, exactly. */
public final class TubeFile {
  private static final Logger LOG = LoggerFactory.getLogger(TubeFile.class);

  private static final long MAX_BYTES = 128L << 20;

  /** A byte of JSON can take about this much heap while it is read. */
  private static final int HEAP_PER_BYTE = 16;

  private TubeFile() {}

  /**
   * Writes a tube. The file holds its old content or the new, never a part.
   *
   * @param tube what to store, with its plant, noise and limits
   * @param path the JSON file to create or replace
   */
  public static void write(Tube tube, Path path) throws IOException {
    AtomicFiles.write(Map.of(path, toJson(tube)));
  }

  /**
   * Returns the text of a tube's file.
   *
   * @param tube what to store, with its plant, noise and limits
   */
  public static String toJson(Tube tube) {
    return Json.print(TubeWriter.tree(tube.inner()));
  }

  /**
   * Reads a tube and checks it again: its checksum, its certificate and, unless they were sampled,
   * its margins. A custom noise source is not stored, so it cannot be drawn from after reading.
   *
   * @param path a JSON file from {@link #write}, of 128 MB at most
   * @throws InvalidProblemException if the file is truncated, edited, too large or of a newer
   *     format
   */
  public static Tube read(Path path) throws IOException {
    String name = "The tube file " + path;
    long limit = Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_BYTE);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes((int) limit + 1);
    }
    Checks.require(
        bytes.length <= limit,
        name
            + " is larger than "
            + (limit >> 20)
            + " MB"
            + (limit < MAX_BYTES
                ? ", the most that this heap can read. Give Java more with -Xmx."
                : "."));
    JsonNode tree;
    try {
      tree = Json.strict().readTree(bytes);
    } catch (IOException unreadable) {
      throw new InvalidProblemException(
          name + " is truncated, or is not JSON. Copy or compute it again.");
    }
    Checks.require(
        tree.path("format").isNumber(),
        name
            + (tree.isMissingNode()
                ? " is empty or truncated."
                : " has no format number, so it is not a tube file."));
    Checks.require(
        tree.path("format").asDouble() <= Proof.NEWEST_FORMAT,
        name
            + " has format "
            + tree.path("format")
            + ", which is newer than the format "
            + Proof.NEWEST_FORMAT
            + " of this satmpc. Upgrade, or compute it again.");
    Checks.require(
        tree.path(Checksum.KEY).asText().equals(Checksum.of(tree)),
        name + " was edited or damaged: its checksum does not match. Compute it again.");
    ProvenTube tube;
    try {
      tube = TubeReader.tube(tree);
    } catch (InvalidProblemException | NoSolutionException wrong) {
      throw new InvalidProblemException(
          name + " was edited and fails its check: " + wrong.getMessage() + " Compute it again.");
    }
    Assumptions.warning(tube).ifPresent(LOG::warn);
    Assumptions.offset(tube).ifPresent(LOG::warn);
    return new Tube(tube);
  }
}
