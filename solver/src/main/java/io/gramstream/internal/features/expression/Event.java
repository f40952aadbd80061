package io.gramstream.internal.features.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A decoded event: one slot for each field that some model reads.
 *
 * <p>Encoders register their fields first. A decoder then refills the same instance for every
 * event, so nothing is allocated, and models on one topic share the decoding.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals never leave this class.
public final class Event {
  /** What a slot holds. */
  public enum SlotState {
    /** The event has no such field. */
    ABSENT,
    /** It has the field, with null, empty text or NA. */
    MISSING,
    NUMBER,
    /** Milliseconds since 1970, from a type that states its unit. */
    TIME,
    /** The same for a date or time without an offset, counted as if it were in UTC. */
    LOCAL_TIME,
    TEXT,
    ARRAY,
    MAP,
    UNREADABLE,
    /** What would hold the field cannot be decoded, so it may not even exist. */
    UNKNOWN
  }

  /** What an event says of itself, as a change to a table. */
  public enum Change {
    /** It holds a row. */
    UPSERT,
    /** Its fields are what is known of the row that it deletes. */
    DELETE,
    /** It deletes every row. */
    TRUNCATE,
    /** It seems to be a change event, but was read without its envelope. */
    UNOPENED
  }

  private static final String UNCHANGED =
      "Debezium's placeholder for an unchanged value, of which no earlier version was read";

  private static final SlotState[] STATES = SlotState.values();
  private static final byte ABSENT = (byte) SlotState.ABSENT.ordinal();
  private static final byte MISSING = (byte) SlotState.MISSING.ordinal();
  private static final byte NUMBER = (byte) SlotState.NUMBER.ordinal();

  private final List<EventField> fields = new ArrayList<>();
  private final Map<String, Integer> slots = new HashMap<>();

  /** Ordinals, since storing a reference costs a GC write barrier. */
  private byte[] states = new byte[0];

  private double[] numbers = new double[0];
  private String[] texts = new String[0];
  private @Nullable CollectionValue[] collections = new CollectionValue[0];

  private Change change = Change.UPSERT;

  /** The fields to decode; a field's index is its slot. */
  public List<EventField> fields() {
    return Collections.unmodifiableList(fields);
  }

  /** Makes every field absent, and the event an upsert. */
  public void clear() {
    Arrays.fill(states, ABSENT);
    change = Change.UPSERT;
  }

  public Change change() {
    return change;
  }

  public void setChange(Change change) {
    this.change = change;
  }

  public void setNumber(int slot, double value) {
    states[slot] = NUMBER;
    numbers[slot] = value;
  }

  /** Sets a time whose type states its unit, so that a model's {@code time_unit} does not apply. */
  public void setTime(int slot, double millis, boolean local) {
    set(slot, local ? SlotState.LOCAL_TIME : SlotState.TIME);
    numbers[slot] = millis;
  }

  /** Sets a text value, trimmed. Empty text and NA are missing. */
  public void setText(int slot, String text) {
    String value = text.strip();
    set(slot, isMissing(value) ? SlotState.MISSING : SlotState.TEXT);
    texts[slot] = value;
  }

  /** Sets text as it is, even if it would mark a missing value. */
  public void setVerbatim(int slot, String text) {
    set(slot, SlotState.TEXT);
    texts[slot] = text;
  }

  /** Makes the value an empty array, for the caller to fill. */
  public CollectionValue setArray(int slot) {
    return setCollection(slot, SlotState.ARRAY, "an array");
  }

  /** Makes the value an empty map, for the caller to fill. */
  public CollectionValue setMap(int slot) {
    return setCollection(slot, SlotState.MAP, "an object");
  }

  public void setMissing(int slot) {
    states[slot] = MISSING;
  }

  /** Marks a value that no model can use; {@code what} describes it, as in "an array". */
  public void setUnreadable(int slot, String what) {
    set(slot, SlotState.UNREADABLE);
    texts[slot] = what;
  }

  /** Marks a field of something that cannot be decoded, which {@code what} describes. */
  public void setUnknown(int slot, String what) {
    set(slot, SlotState.UNKNOWN);
    texts[slot] = what;
  }

  /** Marks a field whose value the event leaves out, as being that of the row's last version. */
  public void setUnchanged(int slot) {
    setUnknown(slot, UNCHANGED);
  }

  public boolean isUnchanged(int slot) {
    return state(slot) == SlotState.UNKNOWN && UNCHANGED.equals(texts[slot]);
  }

  /** Takes the value out of another event's slot, which is left absent. */
  public void take(int slot, Event from, int fromSlot) {
    states[slot] = from.states[fromSlot];
    numbers[slot] = from.numbers[fromSlot];
    texts[slot] = from.texts[fromSlot];
    CollectionValue spare = collections[slot];
    collections[slot] = from.collections[fromSlot];
    from.collections[fromSlot] = spare;
    from.states[fromSlot] = ABSENT;
  }

  /** Adds a field, or more ways to read one, and returns its slot. */
  public int register(EventField field) {
    int slot = slots.computeIfAbsent(field.name(), unused -> fields.size());
    if (slot == fields.size()) {
      fields.add(field);
    } else {
      fields.set(slot, fields.get(slot).merge(field));
    }
    if (slot == states.length) {
      int capacity = 2 * slot + 1;
      states = Arrays.copyOf(states, capacity);
      Arrays.fill(states, slot, capacity, ABSENT);
      numbers = Arrays.copyOf(numbers, capacity);
      texts = Arrays.copyOf(texts, capacity);
      collections = Arrays.copyOf(collections, capacity);
    }
    return slot;
  }

  public boolean isAbsent(int slot) {
    return states[slot] == ABSENT;
  }

  /** Whether the field is neither absent nor missing. */
  public boolean hasValue(int slot) {
    return states[slot] != ABSENT && states[slot] != MISSING;
  }

  public SlotState state(int slot) {
    return STATES[states[slot]];
  }

  /** The value as a number, or NaN if it is not one. */
  public double number(int slot) {
    if (states[slot] == NUMBER) {
      return numbers[slot];
    }
    return switch (state(slot)) {
      case NUMBER, TIME, LOCAL_TIME -> numbers[slot];
      case TEXT -> parseNumberOrBoolean(texts[slot]);
      case ABSENT, MISSING, ARRAY, MAP, UNREADABLE, UNKNOWN -> Double.NaN;
    };
  }

  public CollectionValue collection(int slot) {
    CollectionValue collection = collections[slot];
    if (collection == null) {
      collection = new CollectionValue();
      collections[slot] = collection;
    }
    return collection;
  }

  String name(int slot) {
    return fields.get(slot).name();
  }

  /** The value as text, or its description if it is not a scalar; null if missing. */
  public @Nullable String text(int slot) {
    return switch (state(slot)) {
      case ABSENT, MISSING -> null;
      case NUMBER, TIME, LOCAL_TIME -> Numbers.format(numbers[slot]);
      case TEXT, ARRAY, MAP, UNREADABLE, UNKNOWN -> texts[slot];
    };
  }

  /** Whether trimmed text denotes a missing value. */
  public static boolean isMissing(String text) {
    return text.isEmpty() || text.equals("NA");
  }

  /** Parses trimmed text as a number, or a boolean as 0 or 1; otherwise NaN. */
  public static double parseNumberOrBoolean(String text) {
    double value = Numbers.parse(text);
    if (Double.isNaN(value)) {
      return text.equalsIgnoreCase("true") ? 1 : text.equalsIgnoreCase("false") ? 0 : value;
    }
    return value;
  }

  private void set(int slot, SlotState state) {
    states[slot] = (byte) state.ordinal();
  }

  private CollectionValue setCollection(int slot, SlotState state, String what) {
    set(slot, state);
    texts[slot] = what;
    CollectionValue empty = collection(slot);
    empty.entries().clear();
    return empty;
  }
}
