package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.input.InputFiles;
import io.gramstream.internal.cli.input.source.FileFormat;
import io.gramstream.internal.cli.input.source.FileSettings;
import io.gramstream.internal.cli.input.source.FileSettings.DateOrder;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.cli.terminal.Terminal;
import io.gramstream.internal.features.expression.NumericTimeUnit;
import io.gramstream.internal.solver.text.Spelling;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that say how files are read. */
public final class FileOptions {
  private static final int MAX_WARNINGS = 20;

  @Option(
      names = "--input-format",
      order = 60,
      paramLabel = "FORMAT",
      description = "csv, json, avro, parquet or xlsx (default: detected from the content).")
  private @Nullable String format;

  @Option(
      names = "--encoding",
      order = 61,
      paramLabel = "NAME",
      description = "The text's encoding, such as windows-1252.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      order = 62,
      paramLabel = "CHAR",
      description = "The field delimiter: a character, tab or space.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      order = 63,
      paramLabel = "MARK",
      description = "point (1,234.5) or comma (1.234,5).")
  private @Nullable String decimal;

  @Option(
      names = "--date-order",
      order = 64,
      paramLabel = "ORDER",
      description = "dmy, mdy or ymd, for dates such as 03/04/2025.")
  private @Nullable String dateOrder;

  @Option(
      names = "--header-line",
      order = 65,
      paramLabel = "N",
      description = "The number of the header line.")
  private @Nullable Integer headerLine;

  @Option(
      names = "--time-unit",
      order = 66,
      paramLabel = "UNIT",
      description =
          "The unit of the files' numeric times, over any time_unit: milliseconds, seconds, microseconds, nanoseconds, days, spreadsheet, year, yyyymm, yyyymmdd or yyyymmddhhmmss.")
  private @Nullable String timeUnit;

  @Option(
      names = "--sheet",
      order = 67,
      paramLabel = "NAME",
      description = "A workbook's sheet, by name or number (default: the first).")
  private @Nullable String sheet;

  private final Set<String> warned = new HashSet<>();

  public InputFiles inputs(List<Path> files, Terminal terminal) {
    return new InputFiles(files, settings(terminal), terminal);
  }

  private FileSettings settings(Terminal terminal) {
    if (headerLine != null && headerLine < 1) {
      throw CommandException.usage("--header-line must be 1 or more, not " + headerLine);
    }
    String mark = ".".equals(decimal) ? "point" : ",".equals(decimal) ? "comma" : decimal;
    return new FileSettings(
        choice("--input-format", FileFormat.class, format),
        encoding == null ? null : charset(encoding),
        delimiter == null ? null : character(delimiter),
        choice("--decimal", DecimalMark.class, mark),
        choice("--date-order", DateOrder.class, dateOrder),
        headerLine,
        choice("--time-unit", NumericTimeUnit.class, timeUnit),
        sheet,
        warning -> warnOnce(warning, terminal));
  }

  /** Some commands read a file twice, and a folder may hold thousands of similar files. */
  private void warnOnce(String warning, Terminal terminal) {
    if (warned.size() <= MAX_WARNINGS && warned.add(warning)) {
      terminal.warn(
          warned.size() <= MAX_WARNINGS ? warning : "further warnings of the files are left out");
    }
  }

  private static <E extends Enum<E>> @Nullable E choice(
      String flag, Class<E> type, @Nullable String written) {
    try {
      return written == null ? null : new EnumConverter<>(type).convert(written);
    } catch (TypeConversionException e) {
      throw CommandException.usage(flag + ": " + e.getMessage());
    }
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw CommandException.usage(
          "--encoding: there is no encoding "
              + Spelling.quote(name)
              + Spelling.suggest(name, Charset.availableCharsets().keySet()));
    }
  }

  private static Character character(String written) {
    String spelled =
        switch (written.toLowerCase(Locale.ROOT)) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          case "comma" -> ",";
          case "semicolon" -> ";";
          default -> written;
        };
    if (spelled.length() != 1 || "\"\r\n".contains(spelled)) {
      throw CommandException.usage(
          "--delimiter must be tab, space or one character that is no quote, not "
              + Spelling.quote(written));
    }
    return spelled.charAt(0);
  }
}
