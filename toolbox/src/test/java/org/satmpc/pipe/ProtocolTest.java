package org.satmpc.pipe;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.io.Json;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;

/** The plant is two lags, x⁺ = 0.5x + 0.5u, so that each rests at its input. */
class ProtocolTest {
  private static final String PLANT =
      """
      plant: {A: [[0.5, 0], [0, 0.5]], B: [[0.5, 0], [0, 0.5]], states: [a, b], inputs: [p, q]}
      noise: {covariance: 0.001}
      limits: {input: {min: 0, max: 10, rate: 2}, state: {max: 30}, violation: 0.1}
      tube: {method: gaussian, steps: 1000}
      """;
  private static final Tube TUBE = problem("").tube().compute();

  private static ProblemSpec problem(String tuning) {
    return ProblemFile.parse(
        PLANT + "controller: {setpoint: [5, 5], " + tuning + "}", Path.of("p.yaml"));
  }

  /** A pipe with its plant. Keys are written with single quotes. */
  private static final class Loop {
    private final Protocol protocol;
    private final double[] state = {0, 0};

    Loop(String tuning) {
      ProblemSpec problem = problem(tuning);
      protocol =
          new Protocol(
              Study.prepare(problem.controller(), problem, TUBE, Progress.NONE).get(),
              problem,
              TUBE);
    }

    JsonNode send(String keys) throws IOException {
      String line = "{'state': " + Json.of(state) + (keys.isEmpty() ? "" : ", ") + keys + "}";
      JsonNode reply = Json.strict().readTree(protocol.answer(line.replace('\'', '"')));
      for (int i = 0; i < 2 && reply.has("input"); i++) {
        state[i] = 0.5 * state[i] + 0.5 * reply.get("input").get(i).asDouble();
      }
      return reply;
    }

    double[] input(String keys) throws IOException {
      JsonNode reply = send(keys);
      assertTrue(reply.has("input"), reply.toString());
      return reply.get("input").valueStream().mapToDouble(JsonNode::asDouble).toArray();
    }

    double[] settle(String keys) throws IOException {
      double[] input = input(keys);
      for (int k = 0; k < 40; k++) {
        input = input("");
      }
      return input;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stochastic-mpc", "nominal-mpc", "lqr"})
  void movedLimitsHoldAtOnceWinOverTheRateAndMoveUp(String type) throws IOException {
    Loop loop = new Loop("type: " + type);
    loop.settle("");
    String rows = "[[1, 4], [8, 0], [null, null], [3, 99]]";
    assertEquals(1, loop.input("'limits': {'input': {'max': [1, null]}}")[0]);
    assertArrayEquals(
        new double[] {1, 4},
        loop.input("'limits': {'input': {'min': %s, 'max': %s}}".formatted(rows, rows)));
    assertArrayEquals(new double[] {8, 0}, loop.input(""));
    assertArrayEquals(new double[] {8, 0}, loop.input("'reset': true"));
    assertArrayEquals(new double[] {3, 10}, loop.input(""));
    assertArrayEquals(new double[] {3, 10}, loop.input("'tuning': {'R': 2}"));
    assertArrayEquals(
        new double[] {5, 5},
        loop.settle("'limits': {'input': {'min': [-9, 0], 'max': [99, 10]}}"),
        1e-6);
  }

  @Test
  void aPriceMovesTheRestAndItsForecastOutlastsATuning() throws IOException {
    Loop loop = new Loop("");
    // 2(u − 5)² + price·u is least at 5 − price/4.
    assertArrayEquals(new double[] {4.5, 5}, loop.settle("'price': [2, null]"), 1e-6);
    loop.input("'price': [[1, 0], [1, 0], [1, 0], [4, -2]]");
    assertArrayEquals(new double[] {4, 5.5}, loop.settle("'tuning': {'horizon': 21}"), 1e-6);
  }

  @Test
  void aZoneIsMadeMovedAndTakenAway() throws IOException {
    Loop loop = new Loop("R: 1e-4");
    assertEquals(7, loop.settle("'zone': {'min': [7, null]}")[0], 0.01);
    assertEquals(8, loop.settle("'zone': {'min': [8, null], 'max': [8.5, null]}")[0], 0.01);
    assertArrayEquals(
        new double[] {8, 2}, loop.settle("'zone': {'min': [null, 2], 'max': [null, 2]}"), 0.01);
    assertArrayEquals(new double[] {8, 2}, loop.settle("'tuning': {'Q': 2}"), 0.01);
    assertArrayEquals(
        new double[] {5, 2},
        loop.settle("'zone': {'min': [-Infinity, null], 'max': [Infinity, null]}"),
        0.01);
  }

  @Test
  void tuningsAddUpAndKeepTheSetpointAndThePromise() throws IOException {
    Loop tuned = new Loop("");
    Loop built = new Loop("Q: [3, 4], R: 0.5, move: [[2, 1], [1, 2]], horizon: 7");
    Loop untuned = new Loop("");
    for (Loop loop : List.of(tuned, built, untuned)) {
      loop.settle("'setpoint': [4, 6]");
    }
    for (String tuning :
        List.of("'Q': [3, 4], 'R': 0.5", "'move': [[2, 1], [1, 2]]", "'horizon': 7")) {
      JsonNode reply = tuned.send("'tuning': {" + tuning + "}");
      assertTrue(reply.path("guaranteed").asBoolean(), reply.toString());
      assertEquals(4, reply.at("/input/0").asDouble(), 1e-6);
    }
    String step = "'setpoint': [4.5, 5.5]";
    double[] input = tuned.input(step);
    assertArrayEquals(built.input(step), input, 1e-6);
    assertTrue(Math.abs(untuned.input(step)[0] - input[0]) > 0.01);
  }

  @Test
  void aTuningKeepsTheCountOfStepsUnderTheTube() throws IOException {
    Loop loop = new Loop("");
    loop.settle("");
    long before = loop.send("").get("tubeSteps").asLong();
    assertEquals(before + 1, loop.send("'tuning': {'R': 2}").get("tubeSteps").asLong());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'limits': {'input': {'min': [[0, 0], [0, 4]], 'max': [9, 3]}} | q the min 4 and the max 3"
            + " in row 2",
        "'limits': {'input': {'max': [1]}} | limits.input.max has 1 entry",
        "'limits': {'input': {'rate': [1, 1]}} | limits.input must be an object",
        "'price': [1, 'x'] | price must be a list of numbers",
        "'zone': {'min': [3, 3], 'max': [4, 2]} | zone gives b the min 3 and the max 2",
        "'zone': {'min': [[3, 3]]} | zone.min must be a list",
        "'tuning': {'Q': [1, -1]} | tuning.Q is not positive semidefinite",
        "'tuning': {'R': [[1, 0], [0, 1], [0, 0]]} | tuning.R is 3×2",
        "'tuning': {'move': 'x'} | tuning.move must be a number",
        "'tuning': {'horizon': 2.5} | tuning.horizon must be a whole number",
        "'tuning': {'S': 1} | tuning must be an object",
        "'tuning': {'Q': 0, 'R': 0}, 'zone': {} | controller.R",
        "'reset': true, 'estimate': [1, null] | The estimate must hold finite numbers",
        "'reset': true, 'estimate': 'rest', 'applied': [1, null] | The applied input must hold"
      })
  void aBadLineNamesItsFaultAndChangesNothing(String bad, String cause) throws IOException {
    Loop loop = new Loop("");
    Loop spared = new Loop("");
    assertEquals(spared.send(""), loop.send(""));
    String line =
        Stream.of(
                "'setpoint': [1, 1]",
                "'price': [3, 3]",
                "'zone': {'max': [1, 1]}",
                "'tuning': {'R': 9}",
                "'limits': {'input': {'max': [1, 1]}}")
            .filter(good -> !bad.contains(good.substring(0, good.indexOf(':'))))
            .collect(Collectors.joining(", ", bad + ", ", ""));
    JsonNode reply = loop.send(line);
    assertTrue(reply.path("error").asText().contains(cause), reply.toString());
    assertEquals(spared.send(""), loop.send(""));
    assertEquals(spared.send("'tuning': {'horizon': 5}"), loop.send("'tuning': {'horizon': 5}"));
  }
}
