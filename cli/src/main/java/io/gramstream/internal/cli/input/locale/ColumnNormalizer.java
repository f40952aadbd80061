package io.gramstream.internal.cli.input.locale;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.locale.ValueNormalizer.PointConfidence;
import io.gramstream.internal.cli.input.source.FileSettings.DateOrder;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.source.InputException;
import io.gramstream.internal.features.expression.Numbers;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Normalises one column's numbers and dates, and empties its missing-value markers. Anything else
 * is left unchanged, for the model to reject.
 */
public final class ColumnNormalizer {
  /** The majority type of the sampled values. */
  public enum ColumnType {
    UNKNOWN,
    NUMBER,
    DATE,
    TEXT
  }

  private static final Set<String> MISSING_MARKERS =
      Set.of(
          "", "na", "n/a", "n.a.", "#n/a", "<na>", "nat", "null", "(null)", "\\n", "none", "nil",
          "missing", "-", "--", "–", "—", ".", "..", "?");

  private final String name;
  private final ValueNormalizer file;
  private final ColumnConvention<DecimalMark> mark;
  private final ColumnConvention<DateOrder> order;
  private final boolean yearLeads;
  private String unit = "";
  private int numbers;
  private int dates;
  private int words;

  ColumnNormalizer(String name, ValueNormalizer file) {
    this.name = name;
    this.file = file;
    mark = new ColumnConvention<>(file.settings().decimal());
    order = new ColumnConvention<>(file.settings().dateOrder());
    yearLeads = order.current() == DateOrder.YMD;
  }

  /** Whether the text marks a missing value, in a column of numbers or dates. */
  public static boolean isMissingMarker(String text) {
    return MISSING_MARKERS.contains(text.toLowerCase(Locale.ROOT));
  }

  /** Learns the column's type and conventions from a sampled value. */
  public void observe(String text) {
    NumberText number = NumberText.of(text);
    DateText date = number == null ? DateText.of(text, yearLeads) : null;
    if (number != null) {
      numbers++;
      mark.observe(number.readings(), text);
    } else if (date != null) {
      dates++;
      order.observe(date.readings(), text);
    } else if (!isMissingMarker(text) && !text.equalsIgnoreCase("NaN")) {
      words++;
      NumberText amount = NumberText.ofAmount(text);
      if (amount != null) {
        mark.observe(amount.readings(), text);
      }
    }
  }

  public ColumnType type() {
    if (words > Math.max(numbers, dates)) {
      return ColumnType.TEXT;
    }
    return dates > numbers ? ColumnType.DATE : numbers > 0 ? ColumnType.NUMBER : ColumnType.UNKNOWN;
  }

  public @Nullable DecimalMark mark() {
    return mark.current();
  }

  @Nullable DateOrder order() {
    return order.current();
  }

  /**
   * Normalises a value that is used.
   *
   * @throws InputException if it is ambiguous, or contradicts earlier values
   */
  public String normalize(String text) {
    if (type() == ColumnType.UNKNOWN) {
      observe(text);
    }
    return normalize(text, type(), true);
  }

  /** The same for a value that the model reads as a number, whatever the column mostly holds. */
  public String normalizeNumber(String text) {
    return orMissing(number(NumberText.ofAmount(text), text, true), text);
  }

  /**
   * A value's number if the column's known conventions give it one, or else NaN. Learns nothing.
   */
  public double peekNumber(String text) {
    NumberText number = NumberText.of(text);
    if (number == null) {
      return Double.NaN;
    }
    String reading = mark.choose(number.readings());
    return reading == null ? Double.NaN : Numbers.parse(reading);
  }

  /** The same for a time: a number in a column of numbers, and otherwise a date. */
  public String normalizeTime(String text) {
    return normalize(text, type() == ColumnType.NUMBER ? ColumnType.NUMBER : ColumnType.DATE, true);
  }

  /** Normalises a value for a preview: an ambiguous one is left unchanged. */
  public String preview(String text) {
    return normalize(text, type(), false);
  }

  private String normalize(String text, ColumnType type, boolean used) {
    if (type == ColumnType.TEXT || type == ColumnType.UNKNOWN) {
      return text.replace('\u00A0', ' ');
    }
    return orMissing(
        type == ColumnType.NUMBER ? number(NumberText.of(text), text, used) : date(text, used),
        text);
  }

  private static String orMissing(@Nullable String normalized, String text) {
    return normalized != null ? normalized : isMissingMarker(text) ? "" : text;
  }

  private @Nullable String number(@Nullable NumberText number, String text, boolean used) {
    if (number == null) {
      return null;
    }
    Map<DecimalMark, String> readings = number.readings();
    mark.observe(readings, text);
    String normalized = mark.choose(readings);
    if (normalized == null && mark.current() == null) {
      DecimalMark likely = likelyMark(text, used);
      normalized = likely == null ? null : readings.get(likely);
      if (likely != null && used) {
        mark.fix(likely, text);
      }
    }
    if (!used) {
      return normalized;
    }
    checkUnit(number, text);
    if (normalized != null || file.settings().decimal() == DecimalMark.POINT) {
      return normalized;
    }
    throw file.error(describe(text) + mark.explain(readings, "--decimal"));
  }

  /** The decimal mark of an ambiguous value such as 1.234, if the column has shown none. */
  private @Nullable DecimalMark likelyMark(String text, boolean used) {
    Set<DecimalMark> others = file.marks();
    boolean hasPoint = text.contains(".");
    boolean standard = hasPoint && file.pointConfidence() == PointConfidence.STANDARD;
    if (standard && others.contains(DecimalMark.POINT)) {
      return DecimalMark.POINT;
    }
    if (!others.isEmpty()) {
      return others.size() == 1 && !standard ? others.iterator().next() : null;
    }
    if (!hasPoint || file.pointConfidence() == PointConfidence.DOUBTFUL) {
      return null;
    }
    if (!standard && used) {
      file.warn(
          "point",
          () ->
              describe(text) + ", read with a decimal point; for thousands, give --decimal comma");
    }
    return DecimalMark.POINT;
  }

  private void checkUnit(NumberText number, String text) {
    if (number.unit().isEmpty() || number.unit().equals(unit)) {
      return;
    }
    if (!unit.isEmpty()) {
      throw file.error(describe(text) + ", but earlier values are in " + unit + "; use one unit");
    }
    unit = number.unit();
    if (unit.equals("%")) {
      file.warn(unit, () -> describe(text) + "; percentages are read as fractions, 50% as 0.5");
    }
  }

  private @Nullable String date(String text, boolean used) {
    DateText date = DateText.of(text, yearLeads);
    if (date == null) {
      return null;
    }
    Map<DateOrder, String> readings = date.readings();
    order.observe(readings, text);
    String normalized = order.choose(readings);
    if (normalized == null && order.current() == null && file.orders().size() == 1) {
      order.fix(file.orders().iterator().next(), text);
      normalized = order.choose(readings);
    }
    if (!used) {
      return normalized;
    }
    if (normalized == null) {
      throw file.error(describe(text) + order.explain(readings, "--date-order"));
    }
    if (date.yearMayLead() && file.settings().dateOrder() == null) {
      String read = describe(text) + ", read as " + normalized;
      file.warn("year", () -> read + "; if the year comes first, give --date-order ymd");
    }
    return normalized;
  }

  private String describe(String text) {
    return quote(name) + " is " + quote(text);
  }
}
