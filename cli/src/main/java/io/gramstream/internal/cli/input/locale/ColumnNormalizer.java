package io.gramstream.internal.cli.input.locale;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.FileSettings.DateOrder;
import io.gramstream.internal.cli.input.source.FileSettings.DecimalMark;
import io.gramstream.internal.cli.input.source.InputException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives one column's numbers and dates their clean spelling, and empties its words for no value.
 * Anything else stays as it is, for the model to reject.
 */
public final class ColumnNormalizer {
  /** What most of the first values are. */
  public enum Kind {
    UNKNOWN,
    NUMBER,
    DATE,
    TEXT
  }

  private static final Set<String> NO_VALUE =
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
    yearLeads = order.way() == DateOrder.YMD;
  }

  /** Whether the text stands for no value, in a column of numbers or dates. */
  public static boolean isNoValue(String text) {
    return NO_VALUE.contains(text.toLowerCase(Locale.ROOT));
  }

  /** Learns from one of the first values. */
  public void survey(String text) {
    NumberText number = NumberText.of(text);
    DateText date = number == null ? DateText.of(text, yearLeads) : null;
    if (number != null) {
      numbers++;
      mark.observe(number.readings(), text);
    } else if (date != null) {
      dates++;
      order.observe(date.readings(), text);
    } else if (!isNoValue(text) && !text.equalsIgnoreCase("NaN")) {
      words++;
    }
  }

  public Kind kind() {
    if (words > Math.max(numbers, dates)) {
      return Kind.TEXT;
    }
    return dates > numbers ? Kind.DATE : numbers > 0 ? Kind.NUMBER : Kind.UNKNOWN;
  }

  public @Nullable DecimalMark mark() {
    return mark.way();
  }

  @Nullable DateOrder order() {
    return order.way();
  }

  /**
   * The clean spelling of a value that is used.
   *
   * @throws InputException if it could mean two things, or is at odds with the values before it
   */
  public String clean(String text) {
    if (kind() == Kind.UNKNOWN) {
      survey(text);
    }
    return clean(text, kind(), true);
  }

  /** The same for a value that the model reads as a number, whatever the column mostly holds. */
  public String normalizeNumber(String text) {
    return clean(text, Kind.NUMBER, true);
  }

  /** The same for a time: a number in a column of numbers, and otherwise a date. */
  public String normalizeTime(String text) {
    return clean(text, kind() == Kind.NUMBER ? Kind.NUMBER : Kind.DATE, true);
  }

  /** The clean spelling of a value that may never be used: one in doubt stays as it is. */
  public String peek(String text) {
    return clean(text, kind(), false);
  }

  private String clean(String text, Kind kind, boolean used) {
    if (kind == Kind.TEXT || kind == Kind.UNKNOWN) {
      return text.replace('\u00A0', ' ');
    }
    String clean = kind == Kind.NUMBER ? number(text, used) : date(text, used);
    return clean != null ? clean : isNoValue(text) ? "" : text;
  }

  private @Nullable String number(String text, boolean used) {
    NumberText number = NumberText.of(text);
    if (number == null) {
      return null;
    }
    Map<DecimalMark, String> readings = number.readings();
    mark.observe(readings, text);
    String clean = mark.choose(readings);
    if (clean == null && mark.way() == null) {
      DecimalMark likely = likelyMark(text, used);
      clean = likely == null ? null : readings.get(likely);
      if (likely != null && used) {
        mark.settle(likely, text);
      }
    }
    if (!used) {
      return clean;
    }
    checkUnit(number, text);
    if (clean != null || file.settings().decimal() == DecimalMark.POINT) {
      return clean;
    }
    throw file.refusal(is(text) + mark.objection(readings, "--decimal"));
  }

  /** The mark of a value such as 1.234, in a column that has shown none. */
  private @Nullable DecimalMark likelyMark(String text, boolean used) {
    Set<DecimalMark> others = file.marks();
    boolean hasPoint = text.contains(".");
    boolean standard = hasPoint && file.point() == ValueNormalizer.Point.STANDARD;
    if (standard && others.contains(DecimalMark.POINT)) {
      return DecimalMark.POINT;
    }
    if (!others.isEmpty()) {
      return others.size() == 1 && !standard ? others.iterator().next() : null;
    }
    if (!hasPoint || file.point() == ValueNormalizer.Point.DOUBTFUL) {
      return null;
    }
    if (!standard && used) {
      file.warn(
          "point",
          () -> is(text) + ", read with a decimal point; for thousands, give --decimal comma");
    }
    return DecimalMark.POINT;
  }

  private void checkUnit(NumberText number, String text) {
    if (number.unit().isEmpty() || number.unit().equals(unit)) {
      return;
    }
    if (!unit.isEmpty()) {
      throw file.refusal(is(text) + ", but earlier values are in " + unit + "; use one unit");
    }
    unit = number.unit();
    if (unit.equals("%")) {
      file.warn(unit, () -> is(text) + "; percentages are read as fractions, 50% as 0.5");
    }
  }

  private @Nullable String date(String text, boolean used) {
    DateText date = DateText.of(text, yearLeads);
    if (date == null) {
      return null;
    }
    Map<DateOrder, String> readings = date.readings();
    order.observe(readings, text);
    String clean = order.choose(readings);
    if (clean == null && order.way() == null && file.orders().size() == 1) {
      order.settle(file.orders().iterator().next(), text);
      clean = order.choose(readings);
    }
    if (!used) {
      return clean;
    }
    if (clean == null) {
      throw file.refusal(is(text) + order.objection(readings, "--date-order"));
    }
    if (date.yearMayLead() && file.settings().dateOrder() == null) {
      String read = is(text) + ", read as " + clean;
      file.warn("year", () -> read + "; if the year comes first, give --date-order ymd");
    }
    return clean;
  }

  private String is(String text) {
    return quote(name) + " is " + quote(text);
  }
}
