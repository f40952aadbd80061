package io.gramstream.internal.cli.send;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.RowSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Derives an Avro schema from rows: an optional field for each column or key, at any depth. */
public final class DerivedSchema {
  /** A double holds every whole number of so many digits; a longer one may be an id. */
  private static final int EXACT_DIGITS = 15;

  private static final int LONG_DIGITS = 18;

  /** An inner object of single values with more keys than this is a map. */
  private static final int MAX_KEYS = 1000;

  private final Shape root = new Shape(true);
  private final Set<Schema> own = new HashSet<>();
  private boolean allAvro = true;
  private int records;

  /** Takes the first rows of a source, and leaves them to be read. */
  public void preview(RowSource rows) {
    if (!rows.firstRecords().isEmpty()) {
      rows.firstRecords().forEach(this::accept);
      return;
    }
    rows.columns().forEach(root::key);
    rows.preview()
        .forEach(
            cells ->
                accept(
                    new FileRecord.Json(
                        rows.name(), JsonEventWriter.write(rows.columns(), cells::get))));
  }

  /** Takes the current row. */
  public void accept(RowSource row) {
    accept(
        row.record().orElseGet(() -> new FileRecord.Json(row.place(), JsonEventWriter.write(row))));
  }

  private void accept(FileRecord record) {
    if (record instanceof FileRecord.Avro avro) {
      own.add(avro.type().schema());
    } else {
      allAvro = false;
    }
    root.accept(JsonEventWriter.tree(record));
  }

  /** The schema of the rows themselves, if they are Avro and have just one. */
  public Schema schema() {
    records = 0;
    return allAvro && own.size() == 1 ? own.iterator().next() : record(root);
  }

  /** A key whose name Avro does not allow keeps it as an alias. */
  private Schema record(Shape shape) {
    String type = records++ == 0 ? "Row" : "Part" + (records - 1);
    Set<String> taken = new HashSet<>(shape.keys.keySet());
    List<Schema.Field> fields = new ArrayList<>();
    shape.keys.forEach(
        (key, inner) -> {
          String name = key.replaceAll("\\W", "_").replaceFirst("^(?=\\d|$)", "_");
          while (!name.equals(key) && !taken.add(name)) {
            name += "_";
          }
          Schema.Field field =
              new Schema.Field(name, optional(inner), null, JsonProperties.NULL_VALUE);
          if (!name.equals(key)) {
            field.addAlias(key);
          }
          fields.add(field);
        });
    return Schema.createRecord(type, null, "io.gramstream.sent", false, fields);
  }

  private Schema optional(Shape shape) {
    List<Schema> branches = new ArrayList<>(List.of(Schema.create(Schema.Type.NULL)));
    if (shape.single != Schema.Type.NULL) {
      branches.add(Schema.create(shape.single));
    }
    if (shape.items != null) {
      branches.add(Schema.createArray(optional(shape.items)));
    }
    if (shape.values != null) {
      branches.add(shape.isMap() ? Schema.createMap(optional(shape.values)) : record(shape));
    }
    if (branches.size() == 1) {
      branches.add(Schema.create(Schema.Type.STRING));
    }
    return Schema.createUnion(branches);
  }

  /** All that the values in one place have been. */
  private static final class Shape {
    final Map<String, Shape> keys = new LinkedHashMap<>();
    Schema.Type single = Schema.Type.NULL;
    @Nullable Shape items;
    @Nullable Shape values;
    boolean mustBeRecord;
    boolean hasLongNumber;

    Shape(boolean mustBeRecord) {
      this.mustBeRecord = mustBeRecord;
    }

    Shape key(String key) {
      return keys.computeIfAbsent(key, unused -> new Shape(false));
    }

    boolean isMap() {
      return !mustBeRecord && keys.size() > MAX_KEYS;
    }

    void accept(JsonNode value) {
      if (value.isArray()) {
        items = items == null ? new Shape(false) : items;
        value.forEach(items::accept);
      } else if (value.isObject()) {
        values = values == null ? new Shape(false) : values;
        for (Map.Entry<String, JsonNode> entry : value.properties()) {
          if (!entry.getValue().isContainerNode()) {
            values.accept(entry.getValue());
          } else if (!isMap()) {
            mustBeRecord = true;
          }
          if (!isMap()) {
            key(entry.getKey()).accept(entry.getValue());
          }
        }
      } else if (!value.isNull()) {
        widen(value);
      }
    }

    private void widen(JsonNode value) {
      int digits = value.isIntegralNumber() ? value.asText().length() : 0;
      hasLongNumber |= digits > EXACT_DIGITS;
      Schema.Type next = value.isBoolean() ? Schema.Type.BOOLEAN : Schema.Type.STRING;
      if (value.isNumber() && digits <= LONG_DIGITS) {
        next = digits > 0 ? Schema.Type.LONG : Schema.Type.DOUBLE;
      }
      if (single == Schema.Type.NULL || single == next) {
        single = next;
      } else {
        boolean numbers = Set.of(single, next).equals(Set.of(Schema.Type.LONG, Schema.Type.DOUBLE));
        single = numbers && !hasLongNumber ? Schema.Type.DOUBLE : Schema.Type.STRING;
      }
    }
  }
}
