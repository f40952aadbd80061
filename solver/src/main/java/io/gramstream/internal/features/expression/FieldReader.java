package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import org.jspecify.annotations.Nullable;

/**
 * Reads and validates an event's fields for one model. A missing or invalid value reads as NaN or
 * null, and the first of each is recorded, so an encoder checks once, at the end of the row.
 */
public final class FieldReader {
  /** Squares of weighted values this large still sum without overflow. */
  public static final double MAX_MAGNITUDE = 1e100;

  private static final int MAX_LEVEL_LENGTH = 1000;

  private final Event event;
  private @Nullable String missingField;
  private @Nullable String rejection;

  public FieldReader(Event event) {
    this.event = event;
  }

  public int register(String field, EventField.Usage usage) {
    return event.register(field, usage);
  }

  public void begin() {
    missingField = null;
    rejection = null;
  }

  /** Ignores the missing values recorded so far. */
  public void ignoreMissing() {
    missingField = null;
  }

  public void reject(String cause) {
    if (rejection == null) {
      rejection = cause;
    }
  }

  /** An invalid value outranks a missing one, so the order of terms does not matter. */
  public RowOutcome outcome() {
    if (rejection != null) {
      return RowOutcome.rejected(rejection);
    }
    return missingField == null
        ? RowOutcome.ACCEPTED
        : RowOutcome.skipped(quote(missingField) + " is missing");
  }

  public double number(int slot) {
    double value = event.number(slot);
    if (Math.abs(value) <= MAX_MAGNITUDE) {
      return value;
    }
    return unusable(slot, value);
  }

  private double unusable(int slot, double value) {
    String text = text(slot);
    if (text != null && Double.isNaN(value)) {
      rejectValue(slot, quote(text), "a finite number");
    }
    return Double.isNaN(value) ? value : checked(value, event.name(slot));
  }

  /** The value if it is usable, else NaN with the row rejected. */
  public double checked(double value, String label) {
    if (Math.abs(value) <= MAX_MAGNITUDE) {
      return value;
    }
    String why = Double.isFinite(value) ? ", over 1e100 in magnitude" : ", not a finite number";
    reject(quote(label) + " is " + value + why);
    return Double.NaN;
  }

  /** The value as a factor's level. Writers differ on 1 or 1.0 and true or TRUE; levels do not. */
  public @Nullable String level(int slot) {
    String text = text(slot);
    return text == null ? null : level(text, slot);
  }

  /** The canonical level of some text from this slot; null, and rejected, if it is too long. */
  public @Nullable String level(String text, int slot) {
    if (text.length() > MAX_LEVEL_LENGTH) {
      reject(
          quote(event.name(slot)) + " has a level longer than " + MAX_LEVEL_LENGTH + " characters");
      return null;
    }
    return FactorLevels.canonical(text);
  }

  /** Milliseconds since 1970, or {@link Times#NONE}. */
  public long time(int slot) {
    long time =
        event.state(slot) == Event.SlotState.NUMBER
            ? Times.ofMillis(event.number(slot))
            : Times.NONE;
    String text = time == Times.NONE ? text(slot) : null;
    if (text != null) {
      time = Times.parse(text);
      if (time == Times.NONE) {
        rejectValue(slot, quote(text), "a time in ISO-8601 or milliseconds since 1970");
      }
    }
    return time;
  }

  /** The entries of an array or a map, with NaN for a missing one; null if it is unusable. */
  public @Nullable KeyedValues<String> entries(int slot, Event.SlotState shape) {
    if (event.state(slot) != shape) {
      String text = event.text(slot);
      if (text == null) {
        recordMissing(event.name(slot));
      } else {
        String wanted = shape == Event.SlotState.ARRAY ? "an array" : "a map";
        rejectValue(slot, isScalar(slot) ? quote(text) : text, wanted + " of numbers");
      }
      return null;
    }
    KeyedValues<String> entries = event.collection(slot).entries();
    for (int i = 0; i < entries.size(); i++) {
      if (Math.abs(entries.value(i)) > MAX_MAGNITUDE) {
        String entry =
            event.name(slot) + "[" + (shape == Event.SlotState.ARRAY ? i : entries.key(i)) + "]";
        reject(quote(entry) + " is not a finite number of magnitude 1e100 or less");
        return null;
      }
    }
    return entries;
  }

  public void recordMissing(String what) {
    if (missingField == null) {
      missingField = what;
    }
  }

  public @Nullable String text(int slot) {
    String text = event.text(slot);
    if (text == null) {
      recordMissing(event.name(slot));
    } else if (!isScalar(slot)) {
      rejectValue(slot, text, "a single value");
      return null;
    }
    return text;
  }

  /** Whether a value is text that is neither a number nor a boolean. */
  public boolean isWord(int slot) {
    return event.state(slot) == Event.SlotState.TEXT && Double.isNaN(event.number(slot));
  }

  private void rejectValue(int slot, String found, String wanted) {
    reject(quote(event.name(slot)) + " is " + found + ", not " + wanted);
  }

  private boolean isScalar(int slot) {
    return event.state(slot) == Event.SlotState.NUMBER || event.state(slot) == Event.SlotState.TEXT;
  }
}
