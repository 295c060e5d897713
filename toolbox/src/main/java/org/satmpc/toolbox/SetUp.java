package org.satmpc.toolbox;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.control.Controller;
import org.satmpc.files.FileNames;
import org.satmpc.model.Progress;
import org.satmpc.planner.QpSize;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/** The heavy work of a problem, done once for all of its copies that simulate differently. */
final class SetUp {
  private final ProblemSpec spec;
  private final @Nullable Path storedTube;
  private @Nullable Tube tube;
  private @Nullable Supplier<Controller> controllers;

  SetUp(ProblemSpec spec, @Nullable Path storedTube) {
    this.spec = spec;
    this.storedTube = storedTube;
  }

  @Nullable Path storedTube() {
    return storedTube;
  }

  synchronized Tube tube(Progress progress) {
    if (tube == null) {
      tube = storedTube != null ? read(storedTube) : compute(progress);
    }
    return tube;
  }

  private Tube read(Path file) {
    try {
      return spec.tube().adopt(TubeFile.read(file));
    } catch (IOException error) {
      throw FileNames.unreadable(file, error);
    }
  }

  private Tube compute(Progress progress) {
    progress.report("Computing the tube", 0);
    return spec.tube().progress(progress).compute();
  }

  /** A QP that is too large is refused before the tube is computed. */
  synchronized Supplier<Controller> controllers(Progress progress) {
    if (controllers == null) {
      if (!spec.controller().equals("lqr")) {
        QpSize.require(spec.plant(), spec.limits(), spec.settings().horizon());
      }
      controllers = Study.prepare(spec.controller(), spec, tube(progress), progress);
    }
    return controllers;
  }
}
