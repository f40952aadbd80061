package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.time.ZoneId;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.LongToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The hour, weekday or month of a time in a zone, or the time itself.
 *
 * @param arguments its zone and unit as a formula states them; they are no part of its name
 */
record DatePart(String part, Expression time, TimeSettings settings, String arguments)
    implements Expression {
  /** Milliseconds since 1970. */
  static final String TIME = "time";

  /** Larger numbers may be milliseconds since midnight, whose hour is read rightly. */
  private static final double MAX_CLOCK_READING = 2400;

  /**
   * Hours run from 0 to 23, weekdays from 1 for Monday to 7 (1970 began on a Thursday), and months
   * from 1 to 12.
   */
  static final Map<String, LongToIntFunction> PARTS =
      Map.of(
          "hour", time -> (int) (Math.floorMod(time, Times.DAY) / Times.HOUR),
          "weekday", time -> Math.floorMod(Math.floorDiv(time, Times.DAY) + 3, 7) + 1,
          "month", Times::month);

  /**
   * A part with the model's zone and unit, or else its own. A published formula states all but the
   * defaults, so that a reader needs no model file.
   */
  static DatePart of(
      String part,
      Expression time,
      TimeSettings model,
      @Nullable ZoneId zone,
      @Nullable NumericTimeUnit unit) {
    ZoneId statedZone = zone == null ? model.otherZone() : zone;
    NumericTimeUnit statedUnit = unit == null ? model.otherUnit() : unit;
    return new DatePart(
        part,
        time,
        new TimeSettings(unit == null ? model.unit() : unit, zone == null ? model.zone() : zone),
        (statedZone == null ? "" : ",zone=\"" + statedZone + "\"")
            + (statedUnit == null ? "" : ",unit=\"" + statedUnit + "\""));
  }

  boolean isTime() {
    return part.equals(TIME);
  }

  @Override
  public String text(Notation notation) {
    return part + "(" + time.text(notation) + (notation == Notation.FORMULA ? arguments : "") + ")";
  }

  @Override
  public DoubleSupplier bind(FieldReader reader) {
    DoubleSupplier millis = time.bindTime(reader, settings);
    LongToIntFunction partOf = PARTS.get(part);
    if (partOf == null) {
      return millis;
    }
    ZoneOffsets zone = new ZoneOffsets(settings.zone());
    double small = part.equals("hour") ? MAX_CLOCK_READING : NumericTimeUnit.LEAST_SECONDS;
    String note =
        "%s has numbers that are read as milliseconds, so %s is that of January 1970; if they already give the %s, use them without %s(), and if not, set 'time_unit'"
            .formatted(quote(time.label()), quote(label()), part, part);
    return () -> {
      reader.assumedMillis = 0;
      double t = millis.getAsDouble();
      double number = Math.abs(reader.assumedMillis);
      if (number > 0 && number <= small && NumericTimeUnit.plausibleFor(number) == null) {
        reader.note(note);
      }
      return Double.isNaN(t) ? t : partOf.applyAsInt(zone.toLocal((long) t));
    };
  }

  @Override
  public DoubleSupplier bindTime(FieldReader reader, TimeSettings outer) {
    return isTime() ? bind(reader) : Expression.super.bindTime(reader, outer);
  }
}
