package org.satmpc.log;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;

class LogReaderTest {
  private static final double NAN = Double.NaN;

  @TempDir Path folder;

  private static Log read(Path file, Optional<DateOrder> dates) {
    return LogReader.read(
        file,
        List.of("T"),
        List.of("Q"),
        List.of(),
        new LogOptions(Map.of(), OptionalDouble.empty(), OptionalDouble.of(60), dates));
  }

  private Path stored(String text) throws IOException {
    return Files.writeString(folder.resolve("log.csv"), text.replace('~', '\n'));
  }

  private Log read(String text) throws IOException {
    return read(stored(text), Optional.empty());
  }

  private static double[] first(double[][] rows) {
    return Vec.of(rows.length, k -> rows[k][0]);
  }

  private static void assertPlain(Log log) {
    assertArrayEquals(new double[] {1, 2, 3, 4}, first(log.readings()));
    assertArrayEquals(new double[] {5, 5, 7, 7}, first(log.drives()));
    assertEquals(60, log.period());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "M/d/yyyy h:mm:ss a",
        "dd/MM/yyyy HH:mm",
        "dd.MM.yy HH:mm:ss,SSS",
        "dd-MMM-yy HH:mm:ss",
        "EEEE, MMMM d, yyyy h:mm a",
        "yyyy-MM-dd'T'HH:mm:ss'+01:00'",
        "EEE MMM d HH:mm:ss 'CET' yyyy",
        "yyyyMMddHHmmss",
        "HH:mm:ss",
        "M/d/yy;h:mm:ss a"
      })
  void stampsOfAnyFormRunThroughMidnight(String form) throws IOException {
    StringBuilder text = new StringBuilder(form.contains(";") ? "Date;Time;T;Q" : "When;T;Q");
    for (int k = 0; k < 4; k++) {
      String stamp =
          LocalDateTime.of(2026, 3, 2, 23, 58)
              .plusMinutes(k)
              .format(DateTimeFormatter.ofPattern(form, Locale.US));
      text.append("~" + stamp + ";" + (k + 1) + ";" + (k < 2 ? 5 : 7));
    }
    assertPlain(read(text.toString()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,T,Q~180,4,7~120,3,7~60,2,5~0,1,5",
        "time,T,Q~0,1,5~60,2,5~60,2,5~120,3,7~180,4,7",
        "Rig,7~time,T,Q~s,degC,%~0,1 °C,5%~60,2 °C,5%~120,3 °C,7%~180,4 °C,7%~Total,10,24~4 rows",
        "time,T,Q~0,1,5~60,2,~120,3,7~180,4,",
        "time,T,Q~0,1,5~2,,5~60,2,5~120,3,7~122,,7~180,4,7",
        "tag,time,value~T,0,1~Q,0,5~X,5,9~T,60,2~T,120,3~Q,120,7~T,180,4",
        "time,T,Q~0,1,4~30,9,6~60,2,5~90,9,5~120,3,8~150,9,6~180,4,7",
        "time,T,Q~46083.375,1,5~46083.37569444,2,5~46083.37638889,3,7~46083.37708333,4,7",
        "time,T,Q~2026-10-25 02:58,1,5~2026-10-25 02:59,2,5~2026-10-25 02:00,3,7~2026-10-25"
            + " 02:01,4,7",
        "time,T,Q~3/8/2026 1:58 AM,1,5~3/8/2026 1:59 AM,2,5~3/8/2026 3:00 AM,3,7~3/8/2026 3:01"
            + " AM,4,7",
        "time,T,Q~25.10.2026 02:58 MESZ,1,5~25.10.2026 02:59 MESZ,2,5~25.10.2026 02:00"
            + " MEZ,3,7~25.10.2026 02:01 MEZ,4,7",
        ",T,Q~0,1,5~1,2,5~2,3,7~3,4,7",
        "time,T,time,Q~0,1,0,5~60,2,120,7~120,3~180,4",
        "T,Q~1,5~2,5~3,7~4,7"
      })
  void everyLayoutGivesTheSameSteps(String text) throws IOException {
    assertPlain(read(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,T,Q~0,1,5~60,#DIV/0!,5~120,3,5",
        "time,T,T quality,Q~0,1,Good,5~60,0,Bad,5~120,3,Good,5",
        "time,T,Q,Quality~0,1,5,192~60,0,0,0~120,3,5,192",
        "time,T,Quality,Q,Quality~0,1,192,5,192~60,0,24,5,192~120,3,192,5,192",
        "time,tag,value,status~0,T,1,Good~0,Q,5,Good~60,T,0,Bad~120,T,3,Good"
      })
  void aBadValueIsLostAndTold(String text) throws IOException {
    Log log = read(text);
    assertArrayEquals(new double[] {1, NAN, 3}, first(log.readings()));
    assertArrayEquals(new double[] {5, 5, 5}, first(log.drives()));
    assertTrue(log.account().contains("T is not known at 1 step."), log.account().toString());
  }

  @Test
  void aClockInMinutesIsNotTakenForAFastLog() throws IOException {
    Log log = read("Time (min),T,Q~0,1,5~1,2,5~2,3,7");
    assertEquals(1, log.period());
    assertArrayEquals(new double[] {1, 2, 3}, first(log.readings()));
  }

  @Test
  void openDatesNeedTheirOrder() throws IOException {
    Path file =
        stored("time,T,Q~3/2/2026 9:00,1,5~3/2/2026 9:01,2,5~3/5/2026 9:00,3,5~3/5/2026 9:01,4,5");
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> read(file, Optional.empty()))
            .getMessage()
            .contains("--dates day-first"));
    assertTrue(
        read(file, Optional.of(DateOrder.MONTH_FIRST))
            .account()
            .get(0)
            .contains("1 gap of 4318 steps"));
  }

  @Test
  void bareColumnsAreCountedAndADisturbanceIsInterpolated() throws IOException {
    Log log =
        LogReader.read(
            stored("0 1 5 10~2 2 5 NaN~4 3 7 14~6 4 7 15"),
            List.of("2"),
            List.of("3"),
            List.of("4"),
            new LogOptions(
                Map.of(), OptionalDouble.empty(), OptionalDouble.empty(), Optional.empty()));
    assertEquals(2, log.period());
    assertArrayEquals(new double[][] {{5, 10}, {5, 12}, {7, 14}, {7, 15}}, log.drives());
  }

  @Test
  void aStrictWorkbookMeansWhatItShows() throws IOException {
    String ooxml = "http://purl.oclc.org/ooxml/";
    String main =
        " xmlns='"
            + ooxml
            + "spreadsheetml/main' xmlns:r='"
            + ooxml
            + "officeDocument/relationships'>";
    StringBuilder rows =
        new StringBuilder(
            "<row r='1'><c r='A1' t='str'><v>time</v></c><c r='B1' t='str'><v>T</v></c><c r='C1'"
                + " t='str'><v>Q</v></c></row>");
    for (int k = 0; k < 4; k++) {
      String time =
          k == 0
              ? "t='d'><v>2026-03-02T09:00:00"
              : "s='2'><f>A2+1</f><v>" + (46083.375 + k / 1440.0);
      rows.append(
          ("<row r='@'><c r='A@' "
                  + time
                  + "</v></c><c r='B@'><v>"
                  + (k + 1)
                  + "</v></c><c r='C@' s='1'><v>"
                  + (k < 2 ? 0.05 : 0.07)
                  + "</v></c></row>")
              .replace("@", Integer.toString(k + 2)));
    }
    String type = "' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.";
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml"
                    + type
                    + "sheet.main+xml'/><Override PartName='/xl/styles.xml"
                    + type
                    + "styles+xml'/></Types>",
            "xl/workbook.xml",
                "<workbook"
                    + main
                    + "<sheets><sheet name='Log' sheetId='1' r:id='a'/></sheets></workbook>",
            "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Target='sheet.xml'/></Relationships>",
            "xl/styles.xml",
                "<styleSheet"
                    + main
                    + "<cellXfs><xf numFmtId='0'/><xf numFmtId='9'/><xf"
                    + " numFmtId='22'/></cellXfs></styleSheet>",
            "xl/sheet.xml",
                "<worksheet" + main + "<sheetData>" + rows + "</sheetData></worksheet>");
    Path file = folder.resolve("log.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    assertPlain(read(file, Optional.empty()));
  }
}
