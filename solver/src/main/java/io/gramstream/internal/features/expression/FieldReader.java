package io.gramstream.internal.features.expression;

import static io.gramstream.internal.solver.text.Spelling.quote;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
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
  private final Map<Integer, EventField> fields = new LinkedHashMap<>();
  private final Map<String, String> hints = new HashMap<>();
  private final List<String> notes = new ArrayList<>();

  // An expression whose result does not depend on a value puts these back as they were.
  @Nullable String missingField;
  @Nullable String rejection;

  /** The last number that was read as a time in milliseconds only because no unit is stated. */
  double assumedMillis;

  /** While a fallback is bound: the field that it stands in for. */
  private @Nullable String preferred;

  public FieldReader(Event event) {
    this.event = event;
  }

  public int register(String field, EventField.Usage usage) {
    if (preferred == null) {
      return register(EventField.of(field, usage));
    }
    String hint =
        "; " + quote(preferred) + " is read as an expression, since no field has that name";
    return register(new EventField(field, Set.of(usage), false, Set.of(preferred), hint));
  }

  int register(EventField field) {
    int slot = event.register(field);
    fields.merge(slot, field, EventField::merge);
    if (field.required() && !field.hint().isEmpty()) {
      hints.put(field.name(), field.hint());
    }
    return slot;
  }

  /** The number in an event's own field of this name, or the fallback's if it has no such field. */
  DoubleSupplier ownFieldOr(String name, Supplier<DoubleSupplier> fallback) {
    int slot = register(new EventField(name, Set.of(EventField.Usage.NUMBER), false, Set.of(), ""));
    String outer = preferred;
    preferred = name;
    DoubleSupplier otherwise = fallback.get();
    preferred = outer;
    return () -> event.isAbsent(slot) ? otherwise.getAsDouble() : number(slot);
  }

  /** The fields that were registered through this reader, by slot. */
  public Map<Integer, EventField> fields() {
    return Collections.unmodifiableMap(fields);
  }

  Event event() {
    return event;
  }

  public void begin() {
    missingField = null;
    rejection = null;
    if (!notes.isEmpty()) {
      notes.clear();
    }
  }

  /** Doubts about the current event that do not cost it its row, a sentence each. */
  public List<String> notes() {
    return notes;
  }

  void note(String sentence) {
    if (!notes.contains(sentence)) {
      notes.add(sentence);
    }
  }

  public boolean isRejected() {
    return rejection != null;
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
        : RowOutcome.skipped(
            quote(missingField) + " is missing" + hints.getOrDefault(missingField, ""));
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

  /** The same for an expression's result. */
  double checked(double value, Expression of) {
    return Math.abs(value) <= MAX_MAGNITUDE ? value : checked(value, of.label());
  }

  /** The value as a factor's level. Writers differ on 1 or 1.0 and true or TRUE; levels do not. */
  public @Nullable String level(int slot) {
    String text = text(slot);
    return text == null ? null : level(text, event.name(slot));
  }

  /** Compiles an expression as a factor's level, which is null if it is missing or invalid. */
  public Supplier<@Nullable String> levels(Expression value) {
    Supplier<@Nullable String> text = value.bindText(this);
    String label = value.label();
    return () -> {
      String written = text.get();
      return written == null ? null : level(written, label);
    };
  }

  /** The canonical level of some text with this label; null, and rejected, if it is too long. */
  public @Nullable String level(String text, String label) {
    if (text.length() > MAX_LEVEL_LENGTH) {
      reject(quote(label) + " has a level longer than " + MAX_LEVEL_LENGTH + " characters");
      return null;
    }
    return FactorLevels.canonical(text);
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

  void rejectValue(int slot, String found, String wanted) {
    reject(quote(event.name(slot)) + " is " + found + ", not " + wanted);
  }

  private boolean isScalar(int slot) {
    return switch (event.state(slot)) {
      case NUMBER, TIME, LOCAL_TIME, TEXT -> true;
      case ABSENT, MISSING, ARRAY, MAP, UNREADABLE, UNKNOWN -> false;
    };
  }
}
