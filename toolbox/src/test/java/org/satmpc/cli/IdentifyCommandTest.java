package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.ControllerSettings;
import org.satmpc.model.Plant;
import org.satmpc.toolbox.Problem;

class IdentifyCommandTest {
  @TempDir Path folder;

  /** Logs a heater of 0.004 degrees for each watt, with a lag of 100 s and 30 s of dead time. */
  private Path log(double size) throws IOException {
    RandomGenerator random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder("time,<b>power,T\n");
    IntToDoubleFunction power = k -> 3000 + size * (Math.max(0, k) / 40 * 3 % 5);
    double temperature = 32;
    for (int k = 0; k < 500; k++) {
      text.append(
          10 * k
              + ","
              + power.applyAsDouble(k)
              + ","
              + (temperature + 0.05 * random.nextGaussian())
              + "\n");
      temperature += -Math.expm1(-0.1) * (20 + 0.004 * power.applyAsDouble(k - 3) - temperature);
    }
    return Files.writeString(folder.resolve("log.csv"), text);
  }

  private Outcome identify(Path log, Object... more) {
    return satmpc(
        Stream.concat(
                Stream.of("identify", log, "--inputs", "<b>power", "--outputs", "T"),
                Stream.of(more))
            .toArray());
  }

  @Test
  void aLogBecomesAProblemThatRunsAndIsNeverOverwritten() throws IOException {
    Path problem = folder.resolve("heater.yaml");
    JsonNode json =
        identify(log(500), "-o", problem, "--out", folder, "--json", "--train", "60%").json();
    assertEquals(1, json.get("order").asInt());
    assertEquals(30, json.at("/delays/0").asDouble(), 2);
    assertEquals(200, json.at("/stepResponse/0/0").size());
    assertEquals(0.004 * -Math.expm1(-1), json.at("/stepResponse/0/0/12").asDouble(), 1e-4);
    assertTrue(
        json.at("/fit/tenSteps/0").asDouble() > 95
            && json.at("/baseline/tenSteps/0").asDouble() < 60,
        json.toString());
    String page = Files.readString(folder.resolve("report.html"));
    assertTrue(page.contains("&lt;b&gt;power to T") && !page.contains("<b>"));

    Plant plant = Problem.read(problem).tube().plant();
    assertEquals(
        20 + 0.004 * plant.operatingInput()[0],
        ControllerSettings.defaults(plant).setpoint()[0],
        0.05);
    assertEquals(0, satmpc("run", problem, "--runs", 3).status());
    String before = Files.readString(problem);
    assertEquals(2, identify(log(500), "-o", problem).status());
    assertEquals(before, Files.readString(problem));
  }

  @Test
  void anInputThatNeverMovesWritesNothing() throws IOException {
    Outcome outcome = identify(log(0), "-o", folder.resolve("p.yaml"));
    assertEquals(3, outcome.status());
    assertTrue(outcome.out().contains("Step it up and down"), outcome.out());
    assertFalse(Files.exists(folder.resolve("p.yaml")));
  }

  @ParameterizedTest
  @CsvSource({
    "--train, 70, 10% to 100%",
    "--order, 0, The order",
    "--disturbances, T, twice",
    "--dt, -1, positive"
  })
  void aBadFlagIsRefusedWithItsCause(String flag, String value, String cause) throws IOException {
    Outcome outcome = identify(log(500), flag, value);
    assertTrue(outcome.status() == 2 && outcome.err().contains(cause), outcome.err());
  }
}
