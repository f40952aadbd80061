package io.gramstream.internal.cli.input;

import io.gramstream.internal.cli.input.source.InputException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A format that is not read, but is known well enough to say what to do.
 *
 * @param mark matches the start of such a file, or the name of a part of such a zip
 */
record ForeignFormat(Pattern mark, String name, String remedy) {
  /** As far as the marks reach. */
  static final int MARK_BYTES = 262;

  private static final String EXPORT = "save its table as CSV or Parquet";
  private static final String RESAVE = "save it as xlsx or CSV";
  private static final String UNPACK = "unpack it first";
  private static final String FROM_ARROW =
      "save it as Parquet, as with pyarrow.parquet.write_table or pandas' to_parquet";
  private static final String FROM_R = "save its data frame with write.csv or arrow::write_parquet";

  /** A mark that could start a header is followed by a byte that text does not have. */
  private static final List<ForeignFormat> BY_START =
      List.of(
          new ForeignFormat("ARROW1\\x00|FEA1.*\\x00", "a Feather (Arrow IPC) file", FROM_ARROW),
          new ForeignFormat("\\xFF{4}..\\x00\\x00", "an Arrow IPC stream", FROM_ARROW),
          new ForeignFormat("ORC.{0,16}[\\x00-\\x08]", "an ORC file", FROM_ARROW),
          new ForeignFormat("PARE.*[\\x00-\\x08]", "encrypted Parquet", "save it unencrypted"),
          new ForeignFormat(
              "\\xD0\\xCF\\x11\\xE0",
              "an Excel 97-2003 workbook (xls), or an Office file with a password",
              RESAVE + ", without a password"),
          new ForeignFormat(
              "SQLite format 3\\x00",
              "an SQLite database",
              "export a table, as with sqlite3 -csv -header FILE 'select * from TABLE'"),
          new ForeignFormat(
              ".{8}DUCK.\\x00", "a DuckDB database", "export a table with COPY ... TO 'x.parquet'"),
          new ForeignFormat(
              "\\x80[\\x02-\\x05]",
              "a Python pickle",
              "save its data frame with to_parquet or to_csv"),
          new ForeignFormat("X\\n\\x00{3}[\\x02\\x03]", "an R object (RDS)", FROM_R),
          new ForeignFormat("RD[XA][23]\\n[XA]\\n", "an R workspace (RData)", FROM_R),
          new ForeignFormat("\\x93NUMPY", "a NumPy array", EXPORT),
          new ForeignFormat("\\x89HDF", "an HDF5 file", EXPORT),
          new ForeignFormat("MATLAB \\d\\.\\d MAT-file", "a MATLAB file", EXPORT),
          new ForeignFormat("\\$FL[23]@", "an SPSS file", EXPORT),
          new ForeignFormat("<stata_dta>|[q-s][\\x01\\x02]\\x01\\x00", "a Stata file", EXPORT),
          new ForeignFormat(
              "\\x00{12}\\xC2\\xEA\\x81\\x60|HEADER RECORD\\*{7}LIB", "a SAS file", EXPORT),
          new ForeignFormat("%PDF-\\d", "a PDF document", EXPORT),
          new ForeignFormat(
              "(?:\\xEF\\xBB\\xBF)?\\s*<(?i:\\?xml\\s|!doctype\\s|html[\\s>]|table[\\s>])",
              "XML or HTML",
              "if it holds a table, open it in a spreadsheet and " + RESAVE),
          new ForeignFormat(
              "version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
          new ForeignFormat("7z\\xBC\\xAF", "a 7z archive", UNPACK),
          new ForeignFormat("Rar!\\x1A\\x07", "a RAR archive", UNPACK),
          new ForeignFormat(
              ".{256}\\x00ustar", "a tar archive", "unpack it with tar -xf, and give the folder"),
          new ForeignFormat("\\x04\\x22\\x4D\\x18", "an LZ4 file", UNPACK),
          new ForeignFormat("\\xFF\\x06\\x00\\x00sNaPpY", "a Snappy file", UNPACK),
          new ForeignFormat("\\x5D\\x00\\x00", "an LZMA file", UNPACK),
          new ForeignFormat("\\x1F\\x9D", "a compress (.Z) file", UNPACK));

  private static final List<ForeignFormat> BY_PART =
      List.of(
          new ForeignFormat("content\\.xml", "an OpenDocument file (ods)", RESAVE),
          new ForeignFormat("xl/workbook\\.bin", "a binary Excel workbook (xlsb)", RESAVE),
          new ForeignFormat("Index/Document\\.iwa", "an Apple Numbers file", RESAVE),
          new ForeignFormat(
              "word/document\\.xml|ppt/presentation\\.xml", "a Word or PowerPoint file", EXPORT));

  private ForeignFormat(String mark, String name, String remedy) {
    this(Pattern.compile(mark, Pattern.DOTALL), name, remedy);
  }

  /** Refuses a file by its first bytes, given as one character each. */
  static void refuseByStart(String start, String file) {
    for (ForeignFormat format : BY_START) {
      if (format.mark.matcher(start).lookingAt()) {
        throw format.refusal(file);
      }
    }
  }

  /** Refuses a zip by the names of its parts. */
  static void refuseByParts(List<String> parts, String file) {
    for (ForeignFormat format : BY_PART) {
      if (parts.stream().anyMatch(format.mark.asMatchPredicate())) {
        throw format.refusal(file);
      }
    }
  }

  private InputException refusal(String file) {
    return new InputException(file, "this is " + name + ", which is not read; " + remedy);
  }
}
