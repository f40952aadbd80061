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

/** Infers an Avro schema from rows: a nullable field for each column or key, at any depth. */
public final class DerivedSchema {
  /** A double holds every integer of this many digits exactly; a longer one may be an id. */
  private static final int EXACT_DIGITS = 15;

  private static final int LONG_DIGITS = 18;

  /** A nested object of scalars with more keys than this becomes a map. */
  private static final int MAX_KEYS = 1000;

  private final Shape root = new Shape(true);
  private final Set<Schema> avroSchemas = new HashSet<>();
  private boolean allAvro = true;
  private int records;

  /** Adds the first rows of a source, without consuming them. */
  public void preview(RowSource rows) {
    if (!rows.firstRecords().isEmpty()) {
      rows.firstRecords().forEach(this::accept);
      return;
    }
    rows.columns().forEach(root::key);
    for (List<String> cells : rows.preview()) {
      accept(new FileRecord.Json(rows.name(), JsonEventWriter.write(rows.columns(), cells::get)));
    }
  }

  /** Adds the current row. */
  public void accept(RowSource row) {
    accept(
        row.record()
            .orElseGet(() -> new FileRecord.Json(row.location(), JsonEventWriter.write(row))));
  }

  private void accept(FileRecord record) {
    if (record instanceof FileRecord.Avro avro) {
      avroSchemas.add(avro.type().schema());
    } else {
      allAvro = false;
    }
    root.accept(JsonEventWriter.tree(record));
  }

  /** The inferred schema; or the rows' own, if they are all Avro with the same one. */
  public Schema schema() {
    records = 0;
    return allAvro && avroSchemas.size() == 1 ? avroSchemas.iterator().next() : record(root);
  }

  /** A key that is not a valid Avro name is renamed, and kept as an alias. */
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
              new Schema.Field(name, nullable(inner), null, JsonProperties.NULL_VALUE);
          if (!name.equals(key)) {
            field.addAlias(key);
          }
          fields.add(field);
        });
    return Schema.createRecord(type, null, "io.gramstream.sent", false, fields);
  }

  private Schema nullable(Shape shape) {
    List<Schema> branches = new ArrayList<>(List.of(Schema.create(Schema.Type.NULL)));
    if (shape.scalar != Schema.Type.NULL) {
      branches.add(Schema.create(shape.scalar));
    }
    if (shape.items != null) {
      branches.add(Schema.createArray(nullable(shape.items)));
    }
    if (shape.values != null) {
      branches.add(shape.isMap() ? Schema.createMap(nullable(shape.values)) : record(shape));
    }
    if (branches.size() == 1) {
      branches.add(Schema.create(Schema.Type.STRING));
    }
    return Schema.createUnion(branches);
  }

  /** The types seen so far at one position in the rows. */
  private static final class Shape {
    final Map<String, Shape> keys = new LinkedHashMap<>();
    Schema.Type scalar = Schema.Type.NULL;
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
      if (scalar == Schema.Type.NULL || scalar == next) {
        scalar = next;
      } else {
        boolean numbers = Set.of(scalar, next).equals(Set.of(Schema.Type.LONG, Schema.Type.DOUBLE));
        scalar = numbers && !hasLongNumber ? Schema.Type.DOUBLE : Schema.Type.STRING;
      }
    }
  }
}
