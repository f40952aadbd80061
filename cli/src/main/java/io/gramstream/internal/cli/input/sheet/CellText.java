package io.gramstream.internal.cli.input.sheet;

import static java.time.format.DateTimeFormatter.ISO_LOCAL_DATE;
import static java.time.format.DateTimeFormatter.ISO_LOCAL_DATE_TIME;
import static java.time.format.DateTimeFormatter.ISO_LOCAL_TIME;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.jspecify.annotations.Nullable;

/** Writes a cell's value as text on one line: numbers unrounded, and dates in ISO-8601. */
final class CellText {
  /** A spreadsheet stores a date as a number of days, so only its number format tells. */
  private enum NumberFormat {
    NUMBER,
    DATE,
    DATE_TIME,
    TIME
  }

  /** The serial number of 10000-01-01, where dates end. */
  private static final double END_OF_DATES = 2_958_466;

  /** Quoted and escaped text, padding, colours and locales, and the name of the default format. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|standard|am/pm");

  /** Digits, but for the fraction of a second; or elapsed time, as in [h]:mm. */
  private static final Pattern NUMERIC = Pattern.compile("[#?\\[]|(?<![.,0])0");

  /** A character that XML cannot hold, as in _x000D_. */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private static final Pattern BREAKS = Pattern.compile("[\\x00-\\x08\\n-\\x1F\\uFFFF]+");

  private final char decimalMark;
  private final Map<Integer, NumberFormat> formats = new HashMap<>();

  CellText(char decimalMark) {
    this.decimalMark = decimalMark;
  }

  String of(Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return numberOrDate(cell, number.doubleValue());
    }
    if (value instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    }
    String text =
        ESCAPE
            .matcher(cell.getText())
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
    return BREAKS.matcher(text).replaceAll(" ").strip();
  }

  private String numberOrDate(Cell cell, double value) {
    Integer id = cell.getDataFormatId();
    NumberFormat format =
        id == null || value < 0 || value >= END_OF_DATES
            ? NumberFormat.NUMBER
            : formats.computeIfAbsent(id, unused -> classify(id, cell.getDataFormatString()));
    if (format == NumberFormat.NUMBER) {
      return number(value).replace('.', decimalMark);
    }
    LocalDateTime time = cell.asDate();
    if (format == NumberFormat.TIME && value < 1) {
      return ISO_LOCAL_TIME.format(time);
    }
    boolean wholeDay = format == NumberFormat.DATE && time.toLocalTime().equals(LocalTime.MIDNIGHT);
    return (wholeDay ? ISO_LOCAL_DATE : ISO_LOCAL_DATE_TIME).format(time);
  }

  /** Excel stores 17 digits, as in 4.0999999999999996, where 4.1 is the same double. */
  private static String number(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e18
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  private static NumberFormat classify(int id, @Nullable String code) {
    if (code == null) { // The built-in formats of East Asia and Thailand, which have no code.
      if (id == 32 || id == 33 || id == 75 || id == 76) {
        return NumberFormat.TIME;
      }
      boolean date = (id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81);
      return date ? NumberFormat.DATE : NumberFormat.NUMBER;
    }
    String symbols =
        LITERALS.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("").split(";", 2)[0];
    if (NUMERIC.matcher(symbols).find()) {
      return NumberFormat.NUMBER;
    }
    boolean date = symbols.contains("y") || symbols.contains("d");
    if (symbols.contains("h") || symbols.contains("s")) {
      return date ? NumberFormat.DATE_TIME : NumberFormat.TIME;
    }
    return date || symbols.contains("m") ? NumberFormat.DATE : NumberFormat.NUMBER;
  }
}
