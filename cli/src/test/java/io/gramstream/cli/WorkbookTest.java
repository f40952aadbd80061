package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.internal.cli.input.RowSources;
import io.gramstream.internal.cli.input.source.RowSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sheet gives the values that a spreadsheet shows, and is laid out as its CSV would be. */
class WorkbookTest extends SavedByOthers {
  private static final String SHEETS = "fit " + FILES + "sheets/";
  private static final String MODEL = OLS + "y~x";

  @ParameterizedTest
  @ValueSource(strings = {"report.xlsx", "report-1904.xlsx"})
  void theFirstVisibleSheetWithValues(String name) throws IOException {
    assertThat(cells(fixture("sheets/" + name)))
        .containsExactly(
            "2025-01-28|Oslo|1.125|3.25|0|2025-01-28T09:30:15|12:30:00|TRUE|first",
            "2025-01-29|Zürich, \"Altstadt\"|2|5|0.125|2025-01-28T10:30:15|12:30:01|FALSE|",
            "2025-01-30|two lines|3|7|0.25|2025-01-28T11:30:15|12:30:02|TRUE|",
            "2025-01-31|Oslo|4.1|#DIV/0!|0.375|2025-01-28T12:30:15|12:30:03|FALSE|",
            "2025-02-01|Oslo|5||0.5|2025-01-28T13:30:15|12:30:04|TRUE|");
  }

  @Test
  void messagesNameTheSheetAndItsRows() {
    Result result = succeed(SHEETS + "report.xlsx" + MODEL);
    assertSlope(result, 3, 2);
    assertThat(String.join("\n", result.err()))
        .contains(
            "report.xlsx[Sales]:3: read as the header, below a title",
            "[Sales]:7: 'y' is '#DIV/0!'",
            "[Sales]:8: 'y' is missing",
            "[Sales]:10: left out as a row of totals",
            "[Sales]:12: left out as a footer")
        .doesNotContain("calculated");
  }

  @Test
  void theFlagsForTextLeaveTypedCellsAlone() {
    String flags = " --decimal comma --delimiter ; --encoding UTF-16 --header-line 3";
    assertSlope(
        succeed(SHEETS + "report.xlsx --set method=ols --json --formula share~x" + flags),
        5,
        0.1268);
  }

  @Test
  void aSheetIsChosenByNameOrNumber() {
    for (String sheet : List.of("other", "3")) {
      Result result = succeed(SHEETS + "report.xlsx --sheet " + sheet + MODEL);
      assertSlope(result, 3, 3.25);
      assertThat(result.err()).isEmpty();
    }
    assertRefused(
        SHEETS + "report.xlsx --sheet Sale" + MODEL,
        1,
        "no sheet 'Sale'; --sheet can name 'Lookup', 'Blank', 'Sales', 'Other'");
    assertRefused(SHEETS + "report.xlsx --sheet Blank" + MODEL, 1, "'Blank' is an empty sheet");
  }

  @Test
  void aFormulaThatWasNeverCalculatedDrawsAWarning() throws IOException {
    assertThat(run(SHEETS + "uncalculated.xlsx" + MODEL).err().get(0))
        .contains("the formula in D4 was never calculated", "read as missing");
    assertThat(run(SHEETS + "inline.xlsx" + MODEL).err().get(0))
        .contains("the formula in C2 was never calculated", "read as 0");
    assertThat(cells(fixture("sheets/inline.xlsx"))).startsWith("1|a b_x0041_|0");
    assertRefused(SHEETS + "iso.xlsx" + MODEL, 1, "stores dates as ISO-8601 cells");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "164 | General | 4.0999999999999996 | 4.1",
        "164 | 0.00E+00 | 1.2345678901234E+16 | 12345678901234000",
        "164 | #,##0.00 DM | 45688 | 45688",
        "164 | _-* #,##0\\ [$kr.-406]_- | 45688 | 45688",
        "164 | [h]:mm | 1.5 | 1.5",
        "164 | [$-409]mmm\\-yy;@ | 45688 | 2025-01-31",
        "164 | mmmm | 59 | 1900-02-28",
        "164 | yyyy-mm-dd | 45688.75 | 2025-01-31T18:00:00",
        "164 | yyyy-mm-dd hh:mm:ss.000 | 45688.000005787 | 2025-01-31T00:00:00.5",
        "164 | h:mm AM/PM | 0.75 | 18:00:00",
        "14 | | 45688 | 2025-01-31",
        "31 | | 45688 | 2025-01-31",
        "44 | | 45688 | 45688"
      })
  void theNumberFormatTellsDatesFromNumbers(int id, String code, String stored, String read)
      throws IOException {
    String format =
        code == null ? "" : "<numFmt numFmtId='%d' formatCode='%s'/>".formatted(id, code);
    String rows =
        "<row><c t='inlineStr'><is><t>a</t></is></c></row><row><c s='0'><v>%s</v></c></row>";
    assertThat(cells(workbook(format, id, rows.formatted(stored)))).containsExactly(read);
  }

  /** The least that a workbook needs, with one style. */
  private static byte[] workbook(String format, int id, String rows) throws IOException {
    String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml";
    String links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    return zip(
        Map.of(
            "[Content_Types].xml",
            xml(
                "<Types><Override PartName='/xl/styles.xml' ContentType='%s'/></Types>"
                    .formatted(type)),
            "xl/workbook.xml",
            xml(
                "<workbook xmlns:r='%s'><sheets><sheet name='s' r:id='a'/></sheets></workbook>"
                    .formatted(links)),
            "xl/_rels/workbook.xml.rels",
            xml("<Relationships><Relationship Id='a' Target='s.xml'/></Relationships>"),
            "xl/styles.xml",
            xml(
                "<styleSheet>%s<cellXfs><xf numFmtId='%d'/></cellXfs></styleSheet>"
                    .formatted(format, id)),
            "xl/s.xml",
            xml("<worksheet><sheetData>%s</sheetData></worksheet>".formatted(rows))));
  }

  private static byte[] xml(String text) {
    return text.getBytes(UTF_8);
  }

  private static List<String> cells(byte[] workbook) {
    try (RowSource rows = RowSources.open(new ByteArrayInputStream(workbook), "f")) {
      return rows.preview().stream().map(row -> String.join("|", row)).toList();
    }
  }
}
