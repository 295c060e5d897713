package org.satmpc.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReleasedApiTest {
  @Test
  void everyReleasedMemberIsStillExportedAsItWas() throws IOException {
    List<String> present = ExportedApi.listing(Path.of(".."));
    // A release copies this file beside the earlier listings.
    Files.write(Path.of("target/api.txt"), present);
    List<Path> releases;
    try (Stream<Path> folders = Files.list(Path.of("../prs-tightening/src/test/resources"))) {
      releases = folders.map(folder -> folder.resolve("api.txt")).filter(Files::exists).toList();
    }
    assertFalse(releases.isEmpty());
    for (Path release : releases) {
      assertEquals(
          List.of(), ExportedApi.breaks(Files.readAllLines(release), present), release.toString());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "public interface a.B,               public default int c(),   0",
    "public interface a.B,               public abstract int c(),  1",
    "public class a.B extends java.lang.Enum, public static final a.B C, 1"
  })
  void anAdditionBreaksOnlyWhatUsersMustCover(String type, String member, int breaks) {
    assertEquals(breaks, ExportedApi.breaks(List.of(type), List.of(type, "  " + member)).size());
  }

  @Test
  void aChangedMemberOrTypeIsABreak() {
    List<String> released = List.of("public class a.B", "  public int c()");
    assertEquals(
        List.of("gone or changed: public int c() in public class a.B"),
        ExportedApi.breaks(released, List.of("public class a.B", "  public long c()")));
    assertEquals(
        List.of("gone or changed: public class a.B"),
        ExportedApi.breaks(released, List.of("public final class a.B", "  public int c()")));
  }
}
