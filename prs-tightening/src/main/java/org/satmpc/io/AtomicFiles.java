package org.satmpc.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes files so that a reader sees the old content or the new, never a part. */
public final class AtomicFiles {
  private static final int MOST_LINKS = 40;

  private AtomicFiles() {}

  /**
   * Writes every text beside its target first, and replaces the targets only once all are on disk.
   */
  public static void write(Map<Path, String> texts) throws IOException {
    writeBytes(encoded(texts));
  }

  public static Map<Path, byte[]> encoded(Map<Path, String> texts) {
    Map<Path, byte[]> bytes = new LinkedHashMap<>();
    texts.forEach((path, text) -> bytes.put(path, text.getBytes(StandardCharsets.UTF_8)));
    return bytes;
  }

  /** Does the same for bytes. A file that is replaced keeps its permissions. */
  public static void writeBytes(Map<Path, byte[]> texts) throws IOException {
    Map<Path, Path> targetsByDraft = new LinkedHashMap<>();
    try {
      for (Map.Entry<Path, byte[]> entry : texts.entrySet()) {
        Path target = resolve(entry.getKey());
        Path draft = target.resolveSibling(".satmpc-" + java.util.UUID.randomUUID() + ".part");
        targetsByDraft.put(draft, target);
        Files.createFile(draft);
        // The draft is opened first, since those permissions may forbid writing.
        try (OutputStream out =
            Files.newOutputStream(draft, StandardOpenOption.WRITE, StandardOpenOption.SYNC)) {
          if (Files.exists(target)
              && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
          }
          out.write(entry.getValue());
        }
      }
      for (Map.Entry<Path, Path> move : targetsByDraft.entrySet()) {
        Files.move(move.getKey(), move.getValue(), StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      for (Path draft : targetsByDraft.keySet()) {
        Files.deleteIfExists(draft);
      }
    }
  }

  /**
   * Follows a link to its file, even if that is not there yet, and refuses to rename over a folder
   * or a device.
   */
  private static Path resolve(Path target) throws IOException {
    if (!Files.exists(target)) {
      Path end = target.toAbsolutePath();
      for (int links = 0; Files.isSymbolicLink(end); links++) {
        if (links == MOST_LINKS) {
          throw new IOException(target.getFileName() + " is a loop of links");
        }
        end = end.resolveSibling(Files.readSymbolicLink(end));
      }
      return end;
    }
    if (!Files.isRegularFile(target)) {
      throw new IOException(target.getFileName() + " exists and is not a plain file");
    }
    return target.toRealPath();
  }
}
