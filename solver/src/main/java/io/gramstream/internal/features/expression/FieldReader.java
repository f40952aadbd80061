package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import org.jspecify.annotations.Nullable;

/**
 * One model's reading of an event. A value that is missing or bad reads as NaN or null, and the
 * first of each kind is remembered, so the encoder looks for trouble once, at the end of the row.
 */
public final class FieldReader {
  /** Squares of weighted values this large still sum without overflow. */
  public static final double MAX_SIZE = 1e100;

  private static final int MAX_LEVEL_LENGTH = 1000;

  private final Event event;
  private @Nullable String missing;
  private @Nullable String fault;

  public FieldReader(Event event) {
    this.event = event;
  }

  public int claim(String field, EventField.Kind kind) {
    return event.claim(field, kind);
  }

  public void begin() {
    missing = null;
    fault = null;
  }

  /** Forgets the values found missing so far. */
  public void forgiveMissing() {
    missing = null;
  }

  public void reject(String cause) {
    if (fault == null) {
      fault = cause;
    }
  }

  /** A bad value outranks a missing one, so the outcome does not hang on the order of terms. */
  public RowOutcome outcome() {
    if (fault != null) {
      return RowOutcome.rejected(fault);
    }
    return missing == null
        ? RowOutcome.ACCEPTED
        : RowOutcome.skipped(quote(missing) + " is missing");
  }

  public double number(int slot) {
    double value = event.number(slot);
    if (Math.abs(value) <= MAX_SIZE) {
      return value;
    }
    return unusable(slot, value);
  }

  private double unusable(int slot, double value) {
    String text = text(slot);
    if (text != null && Double.isNaN(value)) {
      reject(quote(name(slot)) + " is " + quote(text) + ", not a finite number");
    }
    return Double.isNaN(value) ? value : checked(value, name(slot));
  }

  /** The value if it is usable, else NaN with the row rejected. */
  public double checked(double value, String label) {
    if (Math.abs(value) <= MAX_SIZE) {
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

  /** The level that some text in this slot stands for. */
  public @Nullable String level(String text, int slot) {
    if (text.length() > MAX_LEVEL_LENGTH) {
      reject(quote(name(slot)) + " has a level longer than " + MAX_LEVEL_LENGTH + " characters");
      return null;
    }
    return FactorLevels.canonical(text);
  }

  /** Milliseconds since 1970, or {@link Times#NONE}. */
  public long time(int slot) {
    long time =
        event.state(slot) == Event.State.NUMBER ? Times.ofMillis(event.number(slot)) : Times.NONE;
    String text = time == Times.NONE ? text(slot) : null;
    if (text != null) {
      time = Times.parse(text);
      if (time == Times.NONE) {
        reject(
            quote(name(slot))
                + " is "
                + quote(text)
                + ", not a time in ISO-8601 or milliseconds since 1970");
      }
    }
    return time;
  }

  /** The items of an array or a map, each of them usable or NaN for a missing one. */
  public @Nullable KeyedValues<String> items(int slot, Event.State shape) {
    if (event.state(slot) != shape) {
      String text = event.text(slot);
      if (text == null) {
        noteMissing(name(slot));
      } else {
        String wanted = shape == Event.State.ARRAY ? "an array" : "a map";
        reject(
            quote(name(slot))
                + " is "
                + (isSingle(slot) ? quote(text) : text)
                + ", not "
                + wanted
                + " of numbers");
      }
      return null;
    }
    KeyedValues<String> items = event.items(slot).entries();
    for (int i = 0; i < items.size(); i++) {
      if (Math.abs(items.value(i)) > MAX_SIZE) {
        String item = name(slot) + "[" + (shape == Event.State.ARRAY ? i : items.key(i)) + "]";
        reject(quote(item) + " is not a finite number of magnitude 1e100 or less");
        return null;
      }
    }
    return items;
  }

  public void noteMissing(String what) {
    if (missing == null) {
      missing = what;
    }
  }

  public @Nullable String text(int slot) {
    String text = event.text(slot);
    if (text == null) {
      noteMissing(name(slot));
    } else if (!isSingle(slot)) {
      reject(quote(name(slot)) + " is " + text + ", not a single value");
      return null;
    }
    return text;
  }

  /** Whether a value is text that spells no number. */
  public boolean isWord(int slot) {
    return event.state(slot) == Event.State.TEXT && Double.isNaN(event.number(slot));
  }

  private boolean isSingle(int slot) {
    return event.state(slot) == Event.State.NUMBER || event.state(slot) == Event.State.TEXT;
  }

  private String name(int slot) {
    return event.name(slot);
  }
}
