package org.satmpc.engine;

import java.util.ArrayList;
import java.util.List;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.text.Text;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/**
 * The limits on the nominal input and state, tightened by headroom and margins. An output is one
 * input or one state limit, inputs first. Each has a scale, in which QP rows are measured.
 */
final class TightenedConstraints {
  /** Steady states keep this share of the margin clear, and at least a small share of the scale. */
  private static final double INSIDE_MARGIN = 0.01;

  private static final double INSIDE_SCALE = 1e-4;

  /** Plans keep this far from state limits, so that no solver tolerance crosses one. */
  private static final double STATE_BACK_OFF = 1e-6;

  /**
   * Each stage keeps this much further from its limits than the one before. The shifted plan is
   * then strictly feasible, even where the last one rode a limit, and nothing is ever relaxed.
   */
  private static final double STAGE_BACK_OFF = 1e-8;

  private static final int GRADED_STAGES = 2000;

  final int inputs;

  /** Maps a scaled state to the state outputs, each over its scale. */
  final Mat stateRows;

  private final List<Output> outputs = new ArrayList<>();

  /** One output, in the user's units. Margins are listed by age, and the last is the ultimate. */
  record Output(
      String name,
      double min,
      double max,
      double[] lowerMargins,
      double[] upperMargins,
      double scale) {
    double lowerMargin(long age) {
      return lowerMargins[(int) Math.min(age, lowerMargins.length - 1)];
    }

    double upperMargin(long age) {
      return upperMargins[(int) Math.min(age, upperMargins.length - 1)];
    }

    /** Returns the lower limit under the ultimate margin. */
    double lower() {
      return min + lowerMargin(Long.MAX_VALUE);
    }

    double upper() {
      return max - upperMargin(Long.MAX_VALUE);
    }

    /** Returns the lower limit for a steady state, strictly inside. */
    double steadyLower() {
      return lower() + inside(lowerMargin(Long.MAX_VALUE));
    }

    double steadyUpper() {
      return upper() - inside(upperMargin(Long.MAX_VALUE));
    }

    private double inside(double margin) {
      return Math.max(
          INSIDE_SCALE * scale, Math.min(INSIDE_MARGIN * margin, 0.1 * (upper() - lower())));
    }

    private Output scaledTo(double spread) {
      return new Output(
          name, min, max, lowerMargins, upperMargins, Math.min(spread, (upper() - lower()) / 2));
    }
  }

  /**
   * Builds the corridor of a tube, or that of its bare limits.
   *
   * @param stateSpread how far each scaled state swings in closed loop
   */
  TightenedConstraints(Tube tube, boolean tightened, ScaledPlant plant, double[] stateSpread) {
    inputs = plant.inputs();
    for (int i = 0; i < inputs; i++) {
      double[] headroom = {tightened ? tube.headroom()[i] : 0};
      Output input =
          new Output(
                  tube.plant().inputNames().get(i),
                  tube.limits().inputMin()[i],
                  tube.limits().inputMax()[i],
                  headroom,
                  headroom,
                  0)
              .scaledTo(plant.inputUnit()[i]);
      if (input.scale() <= 1e-6 * plant.inputUnit()[i]) {
        throw new NoSolutionException(
            "The headroom of "
                + input.name()
                + ", "
                + Text.number(headroom[0])
                + ", takes its whole range and leaves the planner none.\n"
                + "Such a tube can be computed, but no controller runs on it. Lower"
                + " tube.headroom.");
      }
      outputs.add(input);
    }
    List<double[]> rows = new ArrayList<>();
    List<Face> faces = tightened ? tube.faces() : List.of();
    for (StateLimit limit : tube.limits().stateLimits(tube.plant())) {
      double[] given = limit.row();
      double[] row = Vec.of(given.length, j -> given[j] * plant.stateUnit()[j]);
      Output output =
          new Output(
                  limit.name(),
                  limit.min(),
                  limit.max(),
                  margins(faces, limit, false),
                  margins(faces, limit, true),
                  0)
              .scaledTo(Vec.norm(Vec.of(row.length, j -> row[j] * stateSpread[j])));
      outputs.add(output);
      rows.add(Vec.of(row.length, j -> row[j] / output.scale()));
    }
    stateRows = Mat.ofRows(rows, plant.states());
  }

  private static double[] margins(List<Face> faces, StateLimit limit, boolean upper) {
    return faces.stream()
        .filter(face -> face.isUpper() == upper && face.limit().name().equals(limit.name()))
        .findFirst()
        .map(face -> Vec.of(face.margins().length + 1, face::margin))
        .orElse(new double[1]);
  }

  int width() {
    return outputs.size();
  }

  Output output(int index) {
    return outputs.get(index);
  }

  /** Returns the age from which every margin is the ultimate one. */
  int settledAge() {
    return outputs.stream()
        .mapToInt(
            output -> Math.max(output.lowerMargins().length, output.upperMargins().length) - 1)
        .max()
        .orElse(0);
  }

  /** Returns how far a plan keeps from a limit at a stage, in the output's scale. */
  double backOff(int output, int stage) {
    return (output < inputs ? 0 : STATE_BACK_OFF) + STAGE_BACK_OFF * Math.min(stage, GRADED_STAGES);
  }

  /** Names one side of an output, and says so where headroom narrows it. */
  String name(int output, boolean upper) {
    boolean headroom = output < inputs && output(output).upperMargin(0) > 0;
    return output(output).name() + (upper ? " max" : " min") + (headroom ? " (headroom)" : "");
  }
}
