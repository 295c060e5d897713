package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.satmpc.cli.Outcome.satmpc;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.fmi.Instance;
import org.satmpc.fmi.Unit;
import org.satmpc.host.CCompiler;
import org.satmpc.io.Json;
import org.satmpc.toolbox.Problem;

/** The exported controller, as another tool meets it. The starter's speed has a free set-point. */
class ExportedUnitTest {
  @TempDir Path folder;

  @BeforeEach
  void export() {
    assumeTrue(CCompiler.find().isPresent(), "There is no C compiler.");
    assertEquals(0, satmpc("init", folder.resolve("p.yaml")).status());
    assertEquals(
        0, satmpc("fmu", folder.resolve("p.yaml"), "-o", folder.resolve("c.fmu")).status());
  }

  private byte[] entry(String name) throws IOException {
    try (ZipFile zip = new ZipFile(folder.resolve("c.fmu").toFile())) {
      return zip.getInputStream(zip.getEntry(name)).readAllBytes();
    }
  }

  private List<String> described(String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(new String(entry("modelDescription.xml"), StandardCharsets.UTF_8))
        .results()
        .map(found -> found.group(1).replace("\" valueReference=\"", " "))
        .toList();
  }

  @Tag("survey")
  @Test
  void theVariablesStayAndTheirStartValuesAreFinite() throws IOException {
    assertEquals(
        List.of(
            "position 0",
            "speed 1",
            "position.setpoint 2",
            "speed.setpoint 3",
            "force 4",
            "guaranteed 0",
            "status 0",
            "status.reason 1",
            "force.min 5",
            "force.max 6",
            "force.price 7"),
        described("<ScalarVariable name=\"(.*?valueReference=\"\\d+)"));
    assertEquals(
        List.of(0.0, 0.0, 0.7, 1e300, 0.0, -3.0, 3.0, 0.0),
        described("<Real start=\"(.*?)\"").stream().map(Double::valueOf).toList());
  }

  private double piped(String setpoint) throws IOException {
    String request = "{\"measurement\": [0.6, 0], \"setpoint\": " + setpoint + "}\n";
    return Json.strict()
        .readTree(Outcome.piped(request, "control", folder.resolve("p.yaml")).out())
        .at("/input/0")
        .asDouble();
  }

  @Test
  @Tag("survey")
  void theStartValueOfAFreeSetpointLeavesItFree() throws IOException {
    try (Unit unit = Unit.forCoSimulation(folder.resolve("c.fmu"));
        Instance instance = new Instance(unit)) {
      instance.set(unit.description().find("position").orElseThrow(), 0.6);
      instance.step(0, 0.1);
      double force = instance.get(unit.description().find("force").orElseThrow());
      assertEquals(piped("[0.7, null]"), force);
      assertNotEquals(piped("[null, null]"), force);
    }
  }

  @Test
  @Tag("survey")
  @EnabledOnOs(OS.LINUX)
  void itStartsFromAFolderWithAnAccentInAnAsciiLocale() throws IOException, InterruptedException {
    Files.createDirectory(folder.resolve("plain"));
    for (String name : List.of("unit.c", "unit.h", "child.h")) {
      Files.write(folder.resolve(name), entry("sources/" + name));
    }
    for (String name : List.of("tube.json", "controller.json", "satmpc.jar")) {
      Files.write(folder.resolve("plain").resolve(name), entry("resources/" + name));
    }
    Files.copy(Path.of("src/test/resources/importer.c"), folder.resolve("importer.c"));
    // The shell makes the name, since this JVM may be in such a locale itself.
    List<String> command =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                "mv plain \"$(printf 'caf\\303\\251')\" && \"$@\" -o importer importer.c -lm &&"
                    + " LC_ALL=C ./importer \"file://$PWD/caf%C3%A9\" && rm -r caf* && echo"
                    + " stepped",
                "sh"));
    command.addAll(CCompiler.find().orElseThrow());
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertTrue(process.waitFor() == 0 && said.contains("stepped"), said);
  }

  @Test
  @Tag("survey")
  void limitsPricesAndZonesActAsInThePipeAndContradictionsLeaveTheLast() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"),
            """
            plant: {A: 0.5, B: 0.5, dt: 1, states: [u.max], inputs: [u]}
            noise: {covariance: 0.01}
            limits: {input: {min: -9, max: 9}, state: {max: 30}, violation: 0.1}
            controller: {price: 0.5, zone: {min: 4}}
            """);
    assertEquals(0, satmpc("fmu", file, "-o", folder.resolve("d.fmu")).status());
    record Change(String variable, double value, String piped) {}
    List<Change> changes =
        List.of(
            new Change("u.price", Double.NaN, "'price': 0.5"),
            new Change("u.price", 2, "'price': 2"),
            new Change("u.max.zoneMin", 6, "'zone': {'min': 6}"),
            new Change("u.max.zoneMax", 5, "'zone': {}"),
            new Change("u.max_", 0.25, "'limits': {'input': {'max': 0.25}}"),
            new Change("u.min", 2, "'limits': {}"),
            new Change("u.max_", 1e300, "'limits': {'input': {'min': 2, 'max': 9}}"),
            new Change("u.max.zoneMin", Double.NaN, "'zone': {'min': 4, 'max': 5}"),
            new Change("u.price", 1e300, "'price': 0.5"),
            new Change("u.min", 50, "'limits': {'input': {'min': 9}}"));
    UnaryOperator<String> pipe = Problem.read(file).pipe();
    List<Double> inputs = new ArrayList<>();
    try (Unit unit = Unit.forCoSimulation(folder.resolve("d.fmu"));
        Instance instance = new Instance(unit)) {
      for (Change change : changes) {
        instance.set(unit.description().find(change.variable()).orElseThrow(), change.value());
        instance.step(inputs.size(), 1);
        double input = instance.get(unit.description().find("u").orElseThrow());
        String reply = pipe.apply(("{'state': 0, " + change.piped() + "}").replace('\'', '"'));
        assertEquals(
            Json.strict().readTree(reply).at("/input/0").asDouble(-99), input, 1e-9, reply);
        inputs.add(input);
      }
    }
    assertTrue(inputs.get(1) < inputs.get(0) && inputs.get(2) > inputs.get(1), inputs.toString());
    assertTrue(inputs.get(3) > 1 && inputs.get(6) >= 2, inputs.toString());
    assertTrue(inputs.get(4) <= 0.25 && inputs.get(5) <= 0.25, inputs.toString());
    assertEquals(9, inputs.get(9));
  }

  @Test
  @Tag("survey")
  void marginsThatAdaptShowTheirScaleAsInThePipe() throws IOException {
    Files.writeString(
        folder.resolve("p.yaml"),
        """
        plant: {A: 0.5, B: 0.5, dt: 1}
        noise: {covariance: 0.01}
        limits: {input: {min: -9, max: 9}, state: {max: 30}, violation: 0.1}
        tube: {adapt: true}
        """);
    assertEquals(
        0, satmpc("fmu", folder.resolve("p.yaml"), "-o", folder.resolve("d.fmu")).status());
    String second =
        Outcome.piped("{\"state\": [0]}\n{\"state\": [3]}\n", "control", folder.resolve("p.yaml"))
            .out()
            .lines()
            .toList()
            .get(1);
    try (Unit unit = Unit.forCoSimulation(folder.resolve("d.fmu"));
        Instance instance = new Instance(unit)) {
      instance.step(0, 1);
      instance.set(unit.description().find("x1").orElseThrow(), 3);
      instance.step(1, 1);
      double scale = instance.get(unit.description().find("marginScale").orElseThrow());
      assertTrue(scale > 1);
      assertEquals(Json.strict().readTree(second).get("marginScale").asDouble(), scale);
    }
  }
}
