package org.satmpc.host;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/**
 * The process behind one instance of an exported unit. It first writes one byte, to say that it is
 * ready. Then both sides send doubles in the machine's order. A request is 1 for a fresh controller
 * or else 0, the measurement, the measured disturbances, the set-point and the {@link
 * UnitAdjustments}. The answer is the input, the scale of margins that adapt, whether it is
 * guaranteed, the status and the reason.
 */
public final class UnitServer {
  /** The statuses, by their numbers in a unit. */
  static final List<Status> STATUSES =
      List.of(Status.OPTIMAL, Status.FALLBACK, Status.RECOVERING, Status.NO_MEASUREMENT);

  /** From this magnitude on, an input stands for NaN, which a description may not hold. */
  static final double NONE = 1e300;

  private UnitServer() {}

  /** Serves the unit whose resources are in a folder, until the input ends. */
  public static void main(String[] args) throws IOException {
    System.setOut(System.err);
    Path folder = Path.of(args[0]);
    Tube tube = TubeFile.read(folder.resolve("tube.json"));
    JsonNode tuning = Json.strict().readTree(Files.readString(folder.resolve("controller.json")));
    ControllerSettings settings = Tuning.settings(tuning, tube.plant());
    Supplier<Controller> controllers = Tuning.provider(tuning).prepare(tube, settings);
    int scales = settings.adaptsMargins() ? 1 : 0;
    SafeController safe = new SafeController(controllers.get(), tube.plant(), tube.limits());
    safe.controller().warmUp(SafeController.WARM_UP);
    Adjustments adjustments = new Adjustments(safe, settings);
    UnitAdjustments adjustable = new UnitAdjustments(tube.plant(), tube.limits(), settings);
    double[] measurement = new double[safe.controller().measurements()];
    double[] disturbance = new double[tube.plant().measuredNames().size()];
    double[] setpoint = new double[tube.plant().outputs()];
    int received =
        measurement.length + disturbance.length + setpoint.length + adjustable.declared().length;
    ByteBuffer request =
        ByteBuffer.allocate(Double.BYTES * (1 + received)).order(ByteOrder.nativeOrder());
    ByteBuffer answer =
        ByteBuffer.allocate(Double.BYTES * (tube.plant().inputs() + scales + 3))
            .order(ByteOrder.nativeOrder());
    try (OutputStream out = new FileOutputStream(FileDescriptor.out)) {
      out.write(1);
      while (System.in.readNBytes(request.array(), 0, request.capacity()) == request.capacity()) {
        DoubleBuffer values = request.asDoubleBuffer();
        for (int i = 0; i < values.limit(); i++) {
          values.put(i, Math.abs(values.get(i)) < NONE ? values.get(i) : Double.NaN);
        }
        if (values.get() == 1) {
          safe = new SafeController(controllers.get(), tube.plant(), tube.limits());
          adjustments = new Adjustments(safe, settings);
        }
        values.get(measurement).get(disturbance).get(setpoint);
        safe.controller().setDisturbance(disturbance);
        safe.controller().setSetpoint(setpoint);
        adjustable.read(values, adjustments);
        SafeController.Step step = safe.step(measurement);
        answer
            .asDoubleBuffer()
            .put(step.input())
            .put(Vec.filled(scales, safe.controller().marginScale()))
            .put(step.guaranteed() ? 1 : 0)
            .put(STATUSES.indexOf(step.status()))
            .put(step.reasonCode());
        out.write(answer.array());
      }
    }
  }
}
