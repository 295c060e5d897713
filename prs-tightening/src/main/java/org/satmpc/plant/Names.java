package org.satmpc.plant;

import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;

/** Words for the parts of a plant. */
public final class Names {
  private Names() {}

  /** Tells whether the outputs are other than the states. */
  public static boolean hasOwnOutputs(Plant plant) {
    return !plant.outputNames().equals(plant.stateNames())
        || plant.unmeasured().stream().anyMatch(loads -> Mat.of(loads.c()).maxAbs() > 0)
        || plant.taps().stream().anyMatch(tap -> Vec.maxAbs(tap.output()) > 0)
        || Mat.of(plant.c())
                .plusIdentity(-1)
                .beside(Mat.of(plant.d()))
                .beside(Mat.column(plant.outputOffset()))
                .maxAbs()
            > 0;
  }

  /** Returns what messages call an output. */
  public static String outputNoun(Plant plant) {
    return hasOwnOutputs(plant) ? "output" : "state";
  }
}
