package io.gramstream.internal.client;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.gramstream.internal.features.expression.CollectionValue;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Numbers;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The destination of a decoded scalar: a slot of the event, or an element of an array or map. */
public interface ValueSink {
  /** The ways in which models use the value. */
  Set<EventField.Usage> kinds();

  void number(double value);

  void text(String value);

  void missing();

  void unreadable(String what);

  /** Takes a float as its shortest decimal, which is the value that it would have in JSON. */
  default void floatNumber(float value) {
    if (kinds().contains(EventField.Usage.TEXT)) {
      text(NumberOutput.toString(value, true));
    } else if (!Float.isFinite(value) || (value == (int) value && Math.abs(value) < 0x1p24f)) {
      number(value);
    } else {
      number(Numbers.parse(NumberOutput.toString(value, true)));
    }
  }

  /** A slot of the event. */
  record SlotSink(Event event, int slot, Set<EventField.Usage> kinds) implements ValueSink {
    @Override
    public void number(double value) {
      event.setNumber(slot, value);
    }

    @Override
    public void text(String value) {
      if (kinds.contains(EventField.Usage.COLLECTION)) {
        JsonCollections.setText(event, slot, value);
      } else {
        event.setText(slot, value);
      }
    }

    @Override
    public void missing() {
      event.setMissing(slot);
    }

    @Override
    public void unreadable(String what) {
      event.setUnreadable(slot, what);
    }
  }

  /** The next element of an array, or the value of a map's next key. */
  final class ElementSink implements ValueSink {
    private static final Set<EventField.Usage> KINDS = Set.of(EventField.Usage.NUMBER);

    private @Nullable CollectionValue collection;
    private String key = "";

    public void setCollection(CollectionValue collection) {
      this.collection = collection;
    }

    public void setKey(String key) {
      this.key = key;
    }

    @Override
    public Set<EventField.Usage> kinds() {
      return KINDS;
    }

    @Override
    public void number(double value) {
      Objects.requireNonNull(collection).addNumber(key, value);
    }

    @Override
    public void text(String value) {
      Objects.requireNonNull(collection).addText(key, value);
    }

    @Override
    public void missing() {
      Objects.requireNonNull(collection).addMissing(key);
    }

    @Override
    public void unreadable(String what) {
      Objects.requireNonNull(collection).addUnreadable(key);
    }
  }
}
