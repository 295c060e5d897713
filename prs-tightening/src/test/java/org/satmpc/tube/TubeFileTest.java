package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.io.AtomicFiles;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.proof.Given;
import org.satmpc.tubefile.Checksum;
import org.satmpc.tubefile.TubeWriter;

class TubeFileTest {
  @TempDir Path folder;

  private Tube read(String text) throws IOException {
    return TubeFile.read(Files.writeString(folder.resolve("tube.json"), text));
  }

  private String refusal(String text) {
    return assertThrows(InvalidProblemException.class, () -> read(text)).getMessage();
  }

  private static ObjectNode paperTree() {
    return TubeWriter.tree(Examples.paper(0.2).compute().inner());
  }

  @ParameterizedTest
  @EnumSource(TubeMethod.class)
  void everyMethodRoundTripsExactly(TubeMethod method) throws IOException {
    Plant plant =
        Plant.continuous(
                new double[][] {{-1, 1}, {0, -0.3}},
                Examples.PAPER.b(),
                new double[] {0.1, -0.0},
                0.3)
            .withStateNames(List.of("höhe", "\"v\""));
    Limits limits =
        Examples.box(10, 0.2, 90, Examples.INF)
            .withLinear("sum", new double[] {1, 1}, -Examples.INF, 70)
            .withRisk(Risk.EACH);
    Noise noise =
        method == TubeMethod.SAMPLED
            ? Noise.fromSamples(new double[][] {{1, 0.1}, {-1, 1 / 3.0}, {0, -0.4}}, 2)
            : Examples.UNIT.studentT(5);
    TubeDesign design = TubeDesign.of(plant, noise, limits).method(method).steps(30);
    Tube tube = design.compute();
    TubeFile.write(tube, folder.resolve("stored.json"));
    Tube loaded = TubeFile.read(folder.resolve("stored.json"));
    design.requireMatch(loaded);
    assertEquals(TubeFile.toJson(tube), TubeFile.toJson(loaded));
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(1, files.count());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1/markov",
        "1/gaussian",
        "1/sampled",
        "1/many-inputs",
        "1/masses-6",
        "1/dcdc-converter",
        "2/two-state",
        "2/mixing-tank",
        "2/house",
        "2/wood-berry"
      })
  void storedFilesStillOpenWhole(String name) throws IOException {
    try (InputStream in = TubeFileTest.class.getResourceAsStream("/format-" + name + ".json")) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      Tube tube = read(text);
      assertEquals(Json.strict().readTree(text), Json.strict().readTree(TubeFile.toJson(tube)));
      assertEquals(List.of(true, true), given(tube));
      Tube chosen =
          read(TubeFile.toJson(new Tube(tube.inner().with(new Given(false, false, null)))));
      assertEquals(List.of(false, false), given(chosen));
      for (int j = 0; j < tube.faces().size(); j++) {
        assertArrayEquals(tube.faces().get(j).margins(), chosen.faces().get(j).margins());
      }
    }
  }

  private static List<Boolean> given(Tube tube) {
    return List.of(tube.headroomGiven(), tube.rateHeadroomGiven());
  }

  @Test
  void aFileSaysWhichHeadroomWasGivenUnlessADesignAdoptsIt() throws IOException {
    TubeDesign free =
        Examples.scalar(0.5, Examples.variance(0.01), Examples.box(10, 0.1, 5).withInputRate(2))
            .steps(20);
    Tube range = read(TubeFile.toJson(free.headroom(1).compute()));
    assertEquals(List.of(true, false), given(range));
    assertEquals(
        List.of(false, true), given(read(TubeFile.toJson(free.rateHeadroom(1).compute()))));
    assertEquals(List.of(false, false), given(free.adopt(range)));
    assertThrows(InvalidProblemException.class, () -> free.headroom(2).adopt(range));
    ObjectNode vague = TubeWriter.tree(range.inner()).put("headroomGiven", "yes");
    assertTrue(
        refusal(vague.put(Checksum.KEY, Checksum.of(vague)).toString())
            .contains("headroomGiven must be true or false"));
  }

  @Test
  void layoutDoesNotMatter() throws IOException {
    assertEquals(
        paperTree().get("ultimateRadius").asDouble(),
        read(paperTree().toString().replace("30.0", "3e1")).ultimateEllipsoid().radius());
  }

  @Test
  void truncationIsRefusedWhereverItFalls() {
    String text = paperTree().toString();
    for (int length = 0; length < text.length(); length += 997) {
      assertTrue(refusal(text.substring(0, length)).contains("truncated"));
    }
  }

  @Test
  void anEditOrANewerFormatIsRefusedByName() {
    assertTrue(refusal(paperTree().put("violation", 0.01).toString()).contains("edited"));
    assertTrue(refusal(paperTree().put("format", 4).toString()).contains("newer"));
    assertTrue(refusal("{\"plant\": 1}").contains("not a tube file"));
  }

  @Test
  void aFalseClaimIsRefusedEvenWithAFreshChecksum() {
    ObjectNode bolder = paperTree().put("violation", 0.1);
    assertTrue(
        refusal(bolder.put(Checksum.KEY, Checksum.of(bolder)).toString())
            .contains("smaller than its method proves"));
    ObjectNode faster = paperTree().put("lambda", 0.9);
    assertTrue(
        refusal(faster.put(Checksum.KEY, Checksum.of(faster)).toString())
            .contains("lambda is 0.9"));
  }

  @Test
  void aChainThatDoesNotProveItsRadiusIsRefused() {
    for (String key : List.of("chains", "shares", "repeated")) {
      ObjectNode tree = paperTree();
      ObjectNode chain = (ObjectNode) tree.at("/chains/0");
      switch (key) {
        case "chains" -> tree.putArray(key);
        case "shares" -> chain.set(key, Json.of(Vec.filled(chain.get(key).size(), 1)));
        default -> chain.put(key, 0);
      }
      assertTrue(
          refusal(tree.put(Checksum.KEY, Checksum.of(tree)).toString())
              .contains("smaller than its method proves"),
          key);
    }
  }

  @Test
  void aTubeForAnotherProblemIsRefusedByKey() {
    Tube tube = Examples.paper(0.2).compute();
    String message =
        assertThrows(
                InvalidProblemException.class,
                () -> Examples.paper(0.1).headroom(5).requireMatch(tube))
            .getMessage();
    assertTrue(
        message.contains("another problem: it differs in limits.violation, tube.headroom."),
        message);
  }

  @Test
  void aFailedWriteLeavesEarlierFilesWhole() throws IOException {
    Path first = Files.writeString(folder.resolve("first"), "old");
    Map<Path, String> files = new LinkedHashMap<>();
    files.put(first, "new");
    files.put(Files.createDirectory(folder.resolve("second")), "new");
    assertThrows(IOException.class, () -> AtomicFiles.write(files));
    assertEquals("old", Files.readString(first));
  }
}
