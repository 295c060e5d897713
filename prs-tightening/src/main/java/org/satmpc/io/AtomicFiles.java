package org.satmpc.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes files so that a reader sees the old content or the new, never a part. */
public final class AtomicFiles {
  private AtomicFiles() {}

  /**
   * Writes every text beside its target first, and replaces the targets only once all are on disk.
   */
  public static void write(Map<Path, String> texts) throws IOException {
    Map<Path, Path> targetsByDraft = new LinkedHashMap<>();
    try {
      for (Map.Entry<Path, String> entry : texts.entrySet()) {
        Path target = resolve(entry.getKey());
        Path draft = target.resolveSibling(".satmpc-" + java.util.UUID.randomUUID() + ".part");
        targetsByDraft.put(draft, target);
        Files.writeString(
            draft,
            entry.getValue(),
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE,
            StandardOpenOption.SYNC);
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

  /** Follows a link to its file, and refuses to rename over a folder or a device. */
  private static Path resolve(Path target) throws IOException {
    if (!Files.exists(target)) {
      return target.toAbsolutePath();
    }
    if (!Files.isRegularFile(target)) {
      throw new IOException(target.getFileName() + " exists and is not a plain file");
    }
    return target.toRealPath();
  }
}
