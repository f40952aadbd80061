package io.gramstream.internal.client;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.gramstream.internal.features.expression.CollectionValue;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import io.gramstream.internal.features.expression.Numbers;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a single value goes: into a slot of the event, or among the items of one. */
public interface ValueSink {
  /** The ways in which models read it. */
  Set<EventField.Kind> kinds();

  void number(double value);

  void text(String value);

  void missing();

  void unreadable(String what);

  /** Takes a float as its shortest decimal, which is how JSON would have it. */
  default void single(float value) {
    if (kinds().contains(EventField.Kind.TEXT)) {
      text(NumberOutput.toString(value, true));
    } else if (!Float.isFinite(value) || (value == (int) value && Math.abs(value) < 0x1p24f)) {
      number(value);
    } else {
      number(Numbers.parse(NumberOutput.toString(value, true)));
    }
  }

  /** A slot of the event. */
  record Slot(Event event, int slot, Set<EventField.Kind> kinds) implements ValueSink {
    @Override
    public void number(double value) {
      event.setNumber(slot, value);
    }

    @Override
    public void text(String value) {
      if (kinds.contains(EventField.Kind.ITEMS)) {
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

  /** The next item of an array or map. */
  final class Item implements ValueSink {
    private static final Set<EventField.Kind> KINDS = Set.of(EventField.Kind.NUMBER);

    private @Nullable CollectionValue items;
    private String key = "";

    public void into(CollectionValue items) {
      this.items = items;
    }

    public void under(String key) {
      this.key = key;
    }

    @Override
    public Set<EventField.Kind> kinds() {
      return KINDS;
    }

    @Override
    public void number(double value) {
      Objects.requireNonNull(items).addNumber(key, value);
    }

    @Override
    public void text(String value) {
      Objects.requireNonNull(items).addText(key, value);
    }

    @Override
    public void missing() {
      Objects.requireNonNull(items).addMissing(key);
    }

    @Override
    public void unreadable(String what) {
      Objects.requireNonNull(items).addUnreadable(key);
    }
  }
}
