package org.satmpc.fmi;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.satmpc.error.InvalidProblemException;

/**
 * The loaded copies of a unit's binary, one for each instance that lives at the same time. Many
 * units keep global data, such as OpenModelica's memory pool, without saying so. A copy of the file
 * has globals of its own.
 */
final class Binaries implements AutoCloseable {
  /** RTLD_NOW without RTLD_GLOBAL, since all units export the same names. */
  private static final int LOCAL = 2;

  private final Path original;
  private final String shown;
  private final boolean hasCompanions;
  private final List<Copy> loaded = new ArrayList<>();
  private final Deque<Copy> idle = new ArrayDeque<>();

  /** One loaded copy. */
  static final class Copy {
    private final NativeLibrary library;
    private final Map<String, Optional<Function>> functions = new ConcurrentHashMap<>();

    private Copy(NativeLibrary library) {
      this.library = library;
    }

    Optional<Function> function(String name) {
      return functions.computeIfAbsent(
          name,
          key -> {
            try {
              return Optional.of(library.getFunction(key));
            } catch (UnsatisfiedLinkError missing) {
              return Optional.empty();
            }
          });
    }
  }

  /** Loads the binary at a path within a unit's folder. */
  Binaries(Path folder, String binary) throws IOException {
    original = folder.resolve(binary);
    shown = binary;
    try (Stream<Path> beside = Files.walk(Objects.requireNonNull(original.getParent()));
        Stream<Path> all = Files.walk(folder)) {
      hasCompanions =
          Stream.concat(beside, all.filter(file -> file.startsWith(folder.resolve("resources"))))
              .filter(file -> !file.equals(original))
              .anyMatch(
                  file -> String.valueOf(file.getFileName()).matches(".*\\.(dll|dylib|so[.\\d]*)"));
    }
    idle.push(load(original));
  }

  /** Tells whether the unit brings further libraries, which all copies would share. */
  boolean hasCompanions() {
    return hasCompanions;
  }

  private Copy load(Path file) {
    try {
      Copy copy =
          new Copy(
              NativeLibrary.getInstance(
                  file.toString(),
                  Platform.isWindows() ? Map.of() : Map.of(Library.OPTION_OPEN_FLAGS, LOCAL)));
      loaded.add(copy);
      return copy;
    } catch (UnsatisfiedLinkError unloadable) {
      throw new InvalidProblemException(
          "its binary "
              + shown
              + " does not load: "
              + String.valueOf(unloadable.getMessage())
                  .lines()
                  .limit(2)
                  .collect(Collectors.joining(" ")));
    }
  }

  /**
   * Returns a copy that no instance uses. A new one lies beside the first, to find what it does.
   */
  synchronized Copy take() throws IOException {
    return idle.isEmpty()
        ? load(
            Files.copy(
                original, original.resolveSibling(loaded.size() + "-" + original.getFileName())))
        : idle.pop();
  }

  synchronized void giveBack(Copy copy) {
    idle.push(copy);
  }

  @Override
  public synchronized void close() {
    loaded.forEach(copy -> copy.library.close());
  }
}
