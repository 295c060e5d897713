package org.satmpc.files;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.text.Text;

/** File names with accents, also under a locale in which Java cannot spell them. */
public final class FileNames {
  /** Linux's name for the working folder, for when Java cannot spell the real one. */
  public static final String WORKING_FOLDER = "/proc/self/cwd";

  private FileNames() {}

  /** Resolves a name against a folder. */
  public static Path resolve(Path folder, String name) {
    try {
      return folder.resolve(name);
    } catch (InvalidPathException unspellable) {
      Checks.require(
          name.indexOf('\0') < 0 && File.separatorChar == '/',
          Numbers.quote(name) + " is not a possible file name.");
      // A URI carries the UTF-8 bytes to the file system untouched by the locale.
      StringBuilder escaped =
          new StringBuilder(
              name.startsWith("/") ? "file://" : folder.toAbsolutePath().toUri() + "/");
      for (byte b : name.getBytes(StandardCharsets.UTF_8)) {
        escaped.append(b == '/' ? "/" : "%" + HexFormat.of().toHexDigits(b));
      }
      return Path.of(URI.create(escaped.toString().replaceAll("(?<=[^:/])/+", "/")));
    }
  }

  /** Returns a path as the user would write it. */
  public static String show(Path path) {
    String name = path.toString().contains("\uFFFD") ? path.toUri().getPath() : path.toString();
    return name.replace(WORKING_FOLDER + "/", "");
  }

  public static InvalidProblemException unreadable(Path path, IOException error) {
    return new InvalidProblemException(
        "Cannot read " + show(path) + ": " + Text.reason(error) + ".");
  }

  /** Returns an error in the content of a file. */
  public static InvalidProblemException wrong(String file, String complaint) {
    return new InvalidProblemException("In " + file + ", " + complaint);
  }

  /** Returns a file's name without its folder and its ending. */
  public static String stem(Path path) {
    return show(path).replaceFirst("(?s).*[/\\\\]", "").replaceFirst("(?<=.)\\.[^.]*$", "");
  }
}
