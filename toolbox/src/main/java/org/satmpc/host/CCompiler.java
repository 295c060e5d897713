package org.satmpc.host;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;

/** The machine's C compiler: the one that CC names, or else cc, gcc or clang. */
public final class CCompiler {
  private CCompiler() {}

  private static List<String> candidates() {
    String named = Objects.requireNonNullElse(System.getenv("CC"), "").strip();
    return named.isEmpty() ? List.of("cc", "gcc", "clang") : List.of(named);
  }

  /** Returns the command of the first that starts. */
  public static Optional<List<String>> find() {
    for (String candidate : candidates()) {
      List<String> command =
          Files.isExecutable(Path.of(candidate))
              ? List.of(candidate)
              : List.of(candidate.split(" +"));
      try {
        new ProcessBuilder(Stream.concat(command.stream(), Stream.of("--version")).toList())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start()
            .onExit()
            .join();
        return Optional.of(command);
      } catch (IOException absent) {
        // The next may be there.
      }
    }
    return Optional.empty();
  }

  /** Compiles one file, in a folder that may be written to. */
  public static byte[] sharedLibrary(Path source) throws IOException {
    List<String> compiler =
        find()
            .orElseThrow(
                () ->
                    new InvalidProblemException(
                        "A unit needs a C compiler, and none was found ("
                            + String.join(", ", candidates())
                            + "). Install gcc or clang, or name one in the variable CC."));
    Path library = source.resolveSibling("library.out");
    Process process =
        new ProcessBuilder(
                Stream.concat(
                        compiler.stream(),
                        Stream.of(
                            "-O2",
                            "-shared",
                            "-fPIC",
                            "-o",
                            library.toString(),
                            source.toString(),
                            "-lm"))
                    .toList())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    Checks.require(
        process.onExit().join().exitValue() == 0 && Files.exists(library),
        "The C compiler " + compiler.get(0) + " failed:\n" + output);
    return Files.readAllBytes(library);
  }
}
