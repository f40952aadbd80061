package io.gramstream.internal.cli.input.sheet;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gramstream.internal.cli.input.archive.ZipArchive;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.cli.input.text.FileOpener;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Opens an Excel workbook (xlsx or xlsm), and chooses its sheet. */
public final class Workbook {
  private static final String MAIN_PART = "xl/workbook.xml";
  private static final int MAIN_PART_BYTES = 1 << 22;
  private static final int MAX_LISTED = 20;
  private static final String STRICT_NAMESPACE = "purl.oclc.org/ooxml/spreadsheetml";

  /** Set by the libraries that write formulas without calculating them. */
  private static final Pattern UNCALCULATED = Pattern.compile("fullCalcOnLoad=[\"'](?:1|true)");

  private Workbook() {}

  public static boolean isIn(ZipArchive zip) {
    return zip.names().stream().anyMatch(MAIN_PART::equalsIgnoreCase);
  }

  /** The sheet that the settings name, or else the first that is visible and has a value. */
  public static SheetCsv sheet(ZipArchive zip, String name, FileSettings settings)
      throws IOException {
    String main = verify(zip);
    if (main.contains(STRICT_NAMESPACE)) {
      throw new InputException(
          name, "this is a Strict Open XML workbook; save it as an ordinary xlsx, or as CSV");
    }
    boolean uncalculated = UNCALCULATED.matcher(main).find();
    boolean hasStyles = zip.names().stream().anyMatch(part -> part.matches("(?i).*styles\\.xml"));
    ReadableWorkbook book;
    try {
      book = new ReadableWorkbook(zip.path().toFile(), new ReadingOptions(hasStyles, true));
    } catch (IOException | RuntimeException e) {
      throw unreadable(name, e);
    }
    try {
      String wanted = settings.sheet();
      List<Sheet> sheets = book.getSheets().toList();
      for (Sheet sheet : wanted == null ? visible(sheets) : List.of(find(sheets, wanted, name))) {
        String place = name + "[" + sheet.getName() + "]";
        SheetCsv csv = new SheetCsv(book, sheet, place, uncalculated, settings);
        if (!csv.isEmpty()) {
          return csv;
        }
      }
      throw new InputException(
          name,
          (wanted == null ? "no visible sheet has a value" : quote(wanted) + " is an empty sheet")
              + listing(sheets));
    } catch (RuntimeException e) {
      book.close();
      throw e;
    }
  }

  /**
   * Unpacks every part once, since the library checks neither sizes nor checksums. Returns the text
   * of the main part.
   */
  private static String verify(ZipArchive zip) throws IOException {
    String main = "";
    for (String name : zip.names()) {
      try (InputStream part = zip.open(name, read -> {})) {
        if (name.equalsIgnoreCase(MAIN_PART)) {
          main = new String(part.readNBytes(MAIN_PART_BYTES), ISO_8859_1);
        }
        part.transferTo(OutputStream.nullOutputStream());
      }
    }
    return main;
  }

  private static List<Sheet> visible(List<Sheet> sheets) {
    return sheets.stream().filter(each -> each.getVisibility() == SheetVisibility.VISIBLE).toList();
  }

  /** By name, which in Excel has no case, or else by number. */
  private static Sheet find(List<Sheet> sheets, String wanted, String name) {
    for (Sheet sheet : sheets) {
      if (String.valueOf(sheet.getName()).strip().equalsIgnoreCase(wanted.strip())) {
        return sheet;
      }
    }
    List<Sheet> tabs = visible(sheets);
    if (wanted.matches("[1-9]\\d{0,5}") && Integer.parseInt(wanted) <= tabs.size()) {
      return tabs.get(Integer.parseInt(wanted) - 1);
    }
    throw new InputException(name, "there is no sheet " + quote(wanted) + listing(sheets));
  }

  private static String listing(List<Sheet> sheets) {
    return sheets.stream()
        .limit(MAX_LISTED)
        .map(sheet -> quote(String.valueOf(sheet.getName())))
        .collect(
            Collectors.joining(
                ", ", "; --sheet can name ", sheets.size() > MAX_LISTED ? " and others" : ""));
  }

  /** The library throws many types for a workbook that it cannot read. */
  static InputException unreadable(String location, Exception e) {
    String cause = FileOpener.cause(e);
    return new InputException(
        location,
        (cause.endsWith("cell type : d")
                ? "the sheet stores dates as ISO-8601 cells, which are not read"
                : "the workbook is damaged: " + cause)
            + "; save it again from a spreadsheet, or as CSV");
  }
}
