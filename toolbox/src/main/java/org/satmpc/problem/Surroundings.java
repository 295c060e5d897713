package org.satmpc.problem;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What is needed to read the files that a problem names. */
final class Surroundings {
  final Path folder;

  /** The names of the states and those of the inputs, once known, to check a table's labels by. */
  final List<List<String>> names = new ArrayList<>();

  Surroundings(Path folder) {
    this.folder = folder;
  }
}
