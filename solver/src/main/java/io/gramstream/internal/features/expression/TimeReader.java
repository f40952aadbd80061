package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.util.Objects;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Reads one expression's values as times, and notes numbers that look like another unit. */
@SuppressWarnings("EnumOrdinal") // Ordinals never leave this class.
final class TimeReader {
  private final FieldReader reader;
  private final String label;
  private final NumericTimeUnit unit;
  private final ZoneOffsets zone;
  private final Matcher iso = Times.ISO.matcher("");

  /** Stating milliseconds is how a model says that its small numbers are meant. */
  private final boolean trusted;

  private final boolean assumed;

  /** By the unit that a number looks like. Each is made once. */
  private final @Nullable String[] notes = new String[NumericTimeUnit.values().length];

  // Small numbers so far. A clock that starts at 0 passes through those that look like years.
  private long likeDates;
  private long likeNoUnit;

  TimeReader(FieldReader reader, String label, TimeSettings settings) {
    this.reader = reader;
    this.label = label;
    unit = Objects.requireNonNullElse(settings.unit(), NumericTimeUnit.MILLISECONDS);
    zone = new ZoneOffsets(settings.zone());
    trusted = settings.unit() == NumericTimeUnit.MILLISECONDS;
    assumed = settings.unit() == null;
  }

  /** A field's value in milliseconds since 1970; NaN if it is missing or invalid. */
  double ofSlot(Event event, int slot) {
    Event.SlotState state = event.state(slot);
    if (state == Event.SlotState.TIME || state == Event.SlotState.LOCAL_TIME) {
      double number = event.number(slot);
      long millis = Times.ofMillis(number);
      return millis == Times.NONE
          ? reject(Numbers.format(number), null)
          : ofMillis(millis, state == Event.SlotState.LOCAL_TIME);
    }
    if (state == Event.SlotState.NUMBER) {
      return ofNumber(event.number(slot));
    }
    String text = reader.text(slot);
    return text == null ? Double.NaN : ofText(text);
  }

  double ofText(String text) {
    double number = Numbers.parse(text);
    if (!Double.isNaN(number)) {
      return ofNumber(number);
    }
    long time = Times.parseIso(text, iso, zone);
    return time == Times.NONE ? reject(text, null) : (double) time;
  }

  double ofNumber(double number) {
    if (assumed) {
      reader.assumedMillis = number;
    }
    long millis = unit.toMillis(number);
    NumericTimeUnit other = unit.isPlausible(number) ? unit : NumericTimeUnit.plausibleFor(number);
    if (other == null) {
      likeNoUnit += Math.abs(number) < NumericTimeUnit.LEAST_SECONDS ? 1 : 0;
    } else if (other != unit && !trusted && (!other.isLocal() || ++likeDates > likeNoUnit)) {
      reader.note(noteFor(other));
    }
    return millis == Times.NONE
        ? reject(Numbers.format(number), other)
        : ofMillis(millis, unit.isLocal());
  }

  private double ofMillis(long millis, boolean local) {
    return (double) (local ? zone.fromLocal(millis) : millis);
  }

  private String noteFor(NumericTimeUnit other) {
    String note = notes[other.ordinal()];
    if (note == null) {
      note =
          "%s has times that look like %s, but are read as %s; if so, set 'time_unit: %s'"
              .formatted(quote(label), other, unit, other);
      notes[other.ordinal()] = note;
    }
    return note;
  }

  private double reject(String value, @Nullable NumericTimeUnit other) {
    reader.reject(
        "%s is %s, not a time in ISO-8601 or %s%s"
            .formatted(
                quote(label),
                quote(value),
                unit.compareTo(NumericTimeUnit.DAYS) <= 0 ? unit + " since 1970" : unit,
                other == null || other == unit
                    ? ""
                    : "; it looks like 'time_unit: " + other + "'"));
    return Double.NaN;
  }
}
