package io.gramstream.internal.cli.input.source;

import io.gramstream.internal.features.expression.NumericTimeUnit;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for reading files. A null option is detected from each file.
 *
 * @param headerLine the line on which the header starts, from 1
 * @param sheet the name or number of the sheet to read in a workbook
 * @param warnings receives what a reader has assumed or left out
 */
public record FileSettings(
    @Nullable FileFormat format,
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable DecimalMark decimal,
    @Nullable DateOrder dateOrder,
    @Nullable Integer headerLine,
    @Nullable NumericTimeUnit timeUnit,
    @Nullable String sheet,
    Consumer<String> warnings) {
  public static final FileSettings DEFAULTS =
      new FileSettings(null, null, null, null, null, null, null, null, warning -> {});

  /** These settings, for the text that a sheet is turned into. */
  public FileSettings forSheetCsv() {
    return new FileSettings(
        FileFormat.CSV,
        StandardCharsets.UTF_8,
        ',',
        decimal,
        dateOrder,
        headerLine,
        timeUnit,
        sheet,
        warnings);
  }

  /** The decimal separator. The other mark may then separate thousands. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** The order of day, month and year in a date that is all digits. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }
}
