package org.satmpc.fmi;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.files.Numbers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A unit's files, unpacked into a temporary folder that goes on closing, or when the JVM ends in
 * any way.
 */
public final class Archive implements AutoCloseable {
  private static final long MAX_BYTES = 1L << 30;
  private static final int MAX_ENTRIES = 20_000;
  private static final Logger LOG = LoggerFactory.getLogger(Archive.class);

  private final Path folder;
  private final Thread cleaner = new Thread(this::delete);
  private final Optional<Process> watcher;

  /** Creates an empty folder. */
  public Archive() throws IOException {
    folder = Files.createTempDirectory("satmpc-unit");
    Runtime.getRuntime().addShutdownHook(cleaner);
    watcher = watch(folder);
  }

  /**
   * Native code can end the JVM without its hooks. A shell then sees its input end, and removes the
   * folder.
   */
  private static Optional<Process> watch(Path folder) {
    try {
      return Optional.of(
          new ProcessBuilder("/bin/sh", "-c", "read -r line; rm -rf -- \"$0\"", folder.toString())
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start());
    } catch (IOException noShell) {
      return Optional.empty();
    }
  }

  /** Unpacks a file. No entry may lie outside the folder, and none becomes a link. */
  void unpack(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      Checks.require(
          zip.size() <= MAX_ENTRIES,
          "it has " + zip.size() + " entries; the limit is " + MAX_ENTRIES + ".");
      String tooLarge = "it unpacks to more than the limit of " + (MAX_BYTES >> 20) + " MB.";
      Checks.require(zip.stream().mapToDouble(ZipEntry::getSize).sum() <= MAX_BYTES, tooLarge);
      for (ZipEntry entry : zip.stream().toList()) {
        Path target = FileNames.resolve(folder, entry.getName().replace('\\', '/')).normalize();
        Checks.require(
            target.startsWith(folder),
            "its entry " + Numbers.quote(entry.getName()) + " lies outside the archive.");
        boolean isFolder = entry.isDirectory() || entry.getName().endsWith("\\");
        Files.createDirectories(isFolder ? target : Objects.requireNonNull(target.getParent()));
        if (!isFolder) {
          copy(zip, entry, target);
        }
      }
    }
  }

  private static void copy(ZipFile zip, ZipEntry entry, Path target) throws IOException {
    try (InputStream in = zip.getInputStream(entry);
        OutputStream out = Files.newOutputStream(target)) {
      byte[] buffer = new byte[1 << 16];
      long left = entry.getSize();
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        left -= count;
        Checks.require(
            left >= 0, "its entry " + Numbers.quote(entry.getName()) + " is larger than it says.");
        out.write(buffer, 0, count);
      }
    }
  }

  public Path folder() {
    return folder;
  }

  private void delete() {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException | UncheckedIOException error) {
      LOG.warn("The temporary folder {} could not be removed: {}", folder, error.toString());
    }
  }

  @Override
  public void close() {
    try {
      if (Runtime.getRuntime().removeShutdownHook(cleaner)) {
        delete();
        watcher.ifPresent(Process::destroy);
      }
    } catch (IllegalStateException ending) {
      // The hook is deleting it.
    }
  }
}
