package org.satmpc.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.satmpc.files.FileNames;

/** Arguments with accents under the POSIX locale, where Java replaces every byte beyond ASCII. */
final class Arguments {
  private static final String LOST = "\uFFFD";

  private Arguments() {}

  /** Reads garbled arguments again from Linux, as UTF-8. */
  static String[] recovered(String[] args) {
    if (Arrays.stream(args).noneMatch(arg -> arg.contains(LOST))) {
      return args;
    }
    try {
      String[] all = Files.readString(Path.of("/proc/self/cmdline")).split("\0", -1);
      return all.length > args.length
          ? Arrays.copyOfRange(all, all.length - 1 - args.length, all.length - 1)
          : args;
    } catch (IOException notAvailable) {
      return args;
    }
  }

  static Path path(String name) {
    boolean folderGarbled = System.getProperty("user.dir", "").contains(LOST);
    return FileNames.resolve(Path.of(folderGarbled ? FileNames.WORKING_FOLDER : ""), name);
  }
}
