package io.gramstream.internal.client;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.EventField;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericEnumSymbol;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * Fills an event from a map or an Avro record, so that each value reads as it would on a topic. Not
 * thread-safe.
 */
public final class ObjectReader {
  /** Whole numbers below this are exact as doubles, and are written with all their digits. */
  private static final long EXACT = 1_000_000_000_000_000L;

  /** From here on a double is written with an exponent. */
  private static final double PLAIN = 1e7;

  private final Event event;
  private final FieldPath[] paths;
  private final ValueSink.Slot[] slots;
  private final ValueSink.Item item = new ValueSink.Item();
  private final Utf8Cache texts = new Utf8Cache();
  private final BiConsumer<Object, @Nullable Object> entries = this::entry;
  private @Nullable Schema entryType;

  /** A reader of the fields that have been claimed in the event so far. */
  public ObjectReader(Event event) {
    this.event = event;
    List<EventField> fields = event.fields();
    paths = fields.stream().map(field -> new FieldPath(field.name())).toArray(FieldPath[]::new);
    slots = new ValueSink.Slot[paths.length];
    Arrays.setAll(slots, s -> new ValueSink.Slot(event, s, EnumSet.copyOf(fields.get(s).kinds())));
  }

  /** Replaces every value of the event. */
  public void read(Object source) {
    for (int s = 0; s < slots.length; s++) {
      Object value = paths[s].find(source);
      Schema schema = paths[s].schema();
      if (value == null
          || !slots[s].kinds().contains(EventField.Kind.ITEMS)
          || !items(value, schema, s)) {
        scalar(value, schema, slots[s]);
      }
    }
  }

  /** Reads an array or an object, if the value is one. */
  private boolean items(Object value, @Nullable Schema schema, int slot) {
    if (value instanceof double[] numbers) {
      item.into(event.setArray(slot));
      for (double number : numbers) {
        item.number(number);
      }
    } else if (value instanceof List<?> list && list instanceof RandomAccess) {
      item.into(event.setArray(slot));
      for (int i = 0; i < list.size(); i++) {
        scalar(list.get(i), AvroTypes.elementsOf(schema), item);
      }
    } else if (value instanceof Collection<?> elements && !(value instanceof Set)) {
      item.into(event.setArray(slot));
      for (Object element : elements) {
        scalar(element, AvroTypes.elementsOf(schema), item);
      }
    } else if (value.getClass().isArray() && !(value instanceof byte[])) {
      item.into(event.setArray(slot));
      for (int i = 0; i < Array.getLength(value); i++) {
        scalar(Array.get(value, i), null, item);
      }
    } else if (value instanceof Map<?, ?> map) {
      item.into(event.setMap(slot));
      entryType = AvroTypes.valuesOf(schema);
      map.forEach(entries);
    } else if (value instanceof IndexedRecord record) {
      item.into(event.setMap(slot));
      for (Schema.Field field : record.getSchema().getFields()) {
        item.under(field.name());
        scalar(record.get(field.pos()), field.schema(), item);
      }
    } else {
      return false;
    }
    return true;
  }

  private void entry(Object key, @Nullable Object value) {
    item.under(texts.of(key));
    scalar(value, entryType, item);
  }

  private void scalar(@Nullable Object raw, @Nullable Schema schema, ValueSink to) {
    if (raw == null) {
      to.missing();
    } else if (raw instanceof Double number) {
      real(number, to);
    } else if (raw instanceof String text) {
      to.text(text);
    } else {
      other(schema == null ? raw : AvroTypes.logical(raw, schema), to);
    }
  }

  private void other(Object value, ValueSink to) {
    if (value instanceof Integer
        || value instanceof Long
        || value instanceof Short
        || value instanceof Byte) {
      whole(((Number) value).longValue(), to);
    } else if (value instanceof Float number) {
      to.single(number);
    } else if (value instanceof Enum<?> constant) {
      to.text(constant.name());
    } else if (value instanceof CharSequence
        || value instanceof Boolean
        || value instanceof Number
        || value instanceof GenericEnumSymbol
        || value instanceof Character
        || value instanceof UUID
        || value instanceof LocalDate) {
      to.text(texts.of(value));
    } else if (!time(value, to)) {
      to.unreadable(describe(value));
    }
  }

  @SuppressWarnings("JavaUtilDate") // JDBC's timestamps are dates.
  private static boolean time(Object value, ValueSink to) {
    if (value instanceof Instant time) {
      instant(time.getEpochSecond(), time.getNano(), to);
    } else if (value instanceof OffsetDateTime time) {
      instant(time.toEpochSecond(), time.getNano(), to);
    } else if (value instanceof ZonedDateTime time) {
      instant(time.toEpochSecond(), time.getNano(), to);
    } else if (value instanceof LocalDateTime time) {
      return time(time.atOffset(ZoneOffset.UTC), to);
    } else if (value instanceof Date time) {
      whole(time.getTime(), to);
    } else {
      return false;
    }
    return true;
  }

  private static void instant(long seconds, int nanos, ValueSink to) {
    int millis = nanos / 1_000_000;
    to.number(seconds * 1000.0 + millis);
  }

  private static void whole(long value, ValueSink to) {
    if ((value > -EXACT && value < EXACT) || !to.kinds().contains(EventField.Kind.TEXT)) {
      to.number((double) value);
    } else {
      to.text(Long.toString(value));
    }
  }

  private static void real(double value, ValueSink to) {
    if (!to.kinds().contains(EventField.Kind.TEXT)
        || (value > 0 && value < PLAIN && value == Math.rint(value))) {
      to.number(value);
    } else {
      to.text(NumberOutput.toString(value, true));
    }
  }

  private static String describe(Object value) {
    if (value instanceof ByteBuffer || value instanceof byte[]) {
      return "bytes";
    }
    if (value instanceof Map || value instanceof IndexedRecord) {
      return "an object";
    }
    return value instanceof List || value.getClass().isArray()
        ? "an array"
        : "a " + value.getClass().getName();
  }
}
