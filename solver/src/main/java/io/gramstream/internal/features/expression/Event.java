package io.gramstream.internal.features.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values of one event, in a slot for each field that some model reads.
 *
 * <p>Encoders claim their slots first. A decoder then fills the same instance for one event after
 * another, so nothing is built for each event, and models on one topic share the decoding.
 */
@SuppressWarnings("EnumOrdinal") // They never leave this class.
public final class Event {
  /** What a slot holds. */
  public enum State {
    MISSING,
    NUMBER,
    TEXT,
    ARRAY,
    MAP,
    UNREADABLE
  }

  private static final State[] STATES = State.values();
  private static final byte MISSING = (byte) State.MISSING.ordinal();
  private static final byte NUMBER = (byte) State.NUMBER.ordinal();

  private final List<EventField> fields = new ArrayList<>();
  private final Map<String, Integer> slots = new HashMap<>();

  /** Ordinals, since storing a reference costs the garbage collector's barriers. */
  private byte[] states = new byte[0];

  private double[] numbers = new double[0];
  private String[] texts = new String[0];
  private @Nullable CollectionValue[] items = new CollectionValue[0];

  /** The fields to decode; a field's index is its slot. */
  public List<EventField> fields() {
    return Collections.unmodifiableList(fields);
  }

  /** Makes every value missing. */
  public void clear() {
    Arrays.fill(states, MISSING);
  }

  /** Sets a value that came as a number. */
  public void setNumber(int slot, double value) {
    states[slot] = NUMBER;
    numbers[slot] = value;
  }

  /** Sets a value that came as text. Padding does not count; empty text and NA are missing. */
  public void setText(int slot, String text) {
    String value = text.strip();
    set(slot, isMissing(value) ? State.MISSING : State.TEXT);
    texts[slot] = value;
  }

  /** Makes the value an empty array, for the caller to fill. */
  public CollectionValue setArray(int slot) {
    return setItems(slot, State.ARRAY, "an array");
  }

  /** Makes the value an empty map, for the caller to fill. */
  public CollectionValue setMap(int slot) {
    return setItems(slot, State.MAP, "an object");
  }

  /** Takes back whatever the slot held. */
  public void setMissing(int slot) {
    states[slot] = MISSING;
  }

  /** Marks a value that no model can use; {@code what} is such as "an array". */
  public void setUnreadable(int slot, String what) {
    set(slot, State.UNREADABLE);
    texts[slot] = what;
  }

  int claim(String name, EventField.Kind kind) {
    int slot = slots.computeIfAbsent(name, unused -> fields.size());
    if (slot == fields.size()) {
      fields.add(new EventField(name, Set.of(kind)));
    } else {
      fields.set(slot, fields.get(slot).also(kind));
    }
    if (slot == states.length) {
      int capacity = 2 * slot + 1;
      states = Arrays.copyOf(states, capacity);
      Arrays.fill(states, slot, capacity, MISSING);
      numbers = Arrays.copyOf(numbers, capacity);
      texts = Arrays.copyOf(texts, capacity);
      items = Arrays.copyOf(items, capacity);
    }
    return slot;
  }

  State state(int slot) {
    return STATES[states[slot]];
  }

  /** The value as a number, or NaN when it is none. */
  double number(int slot) {
    if (states[slot] == NUMBER) {
      return numbers[slot];
    }
    return state(slot) == State.TEXT ? numberIn(texts[slot]) : Double.NaN;
  }

  CollectionValue items(int slot) {
    CollectionValue own = items[slot];
    if (own == null) {
      own = new CollectionValue();
      items[slot] = own;
    }
    return own;
  }

  String name(int slot) {
    return fields.get(slot).name();
  }

  /** The value as text, or what it is when it is no single value; null when missing. */
  @Nullable String text(int slot) {
    return switch (state(slot)) {
      case MISSING -> null;
      case NUMBER -> Numbers.format(numbers[slot]);
      case TEXT, ARRAY, MAP, UNREADABLE -> texts[slot];
    };
  }

  /** Whether text without padding stands for no value. */
  public static boolean isMissing(String text) {
    return text.isEmpty() || text.equals("NA");
  }

  /** The number or truth value that text without padding spells, or NaN. */
  public static double numberIn(String text) {
    double value = Numbers.parse(text);
    if (Double.isNaN(value)) {
      return text.equalsIgnoreCase("true") ? 1 : text.equalsIgnoreCase("false") ? 0 : value;
    }
    return value;
  }

  private void set(int slot, State state) {
    states[slot] = (byte) state.ordinal();
  }

  private CollectionValue setItems(int slot, State state, String what) {
    set(slot, state);
    texts[slot] = what;
    CollectionValue empty = items(slot);
    empty.entries().clear();
    return empty;
  }
}
