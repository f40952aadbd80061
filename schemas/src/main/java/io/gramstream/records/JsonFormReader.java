package io.gramstream.records;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.internal.schemas.FormatVersion;
import io.gramstream.schemas.FitRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads what {@link JsonForm} writes. An unknown field is ignored in a fit, but refused in a
 * request: with {@code set} misspelt, a what-if fit would be published.
 */
final class JsonFormReader {
  private final JsonParser in;

  private JsonFormReader(JsonParser in) {
    this.in = in;
  }

  static IndexedRecord read(byte[] json, Schema schema) throws IOException {
    try (JsonParser in = JsonForm.JSON.createParser(json)) {
      in.nextToken();
      return new JsonFormReader(in).record(schema);
    }
  }

  private @Nullable Object value(Schema schema) throws IOException {
    return switch (schema.getType()) {
      case UNION -> in.hasToken(JsonToken.VALUE_NULL) ? null : value(schema.getTypes().get(1));
      case RECORD -> record(schema);
      case ARRAY -> array(schema.getElementType());
      case MAP -> map(schema.getValueType());
      case STRING -> string();
      case DOUBLE -> in.getDoubleValue();
      case LONG -> in.getLongValue();
      case INT -> in.getIntValue();
      case BOOLEAN -> in.getBooleanValue();
      default -> throw new IllegalArgumentException(schema + " has no JSON form");
    };
  }

  private IndexedRecord record(Schema schema) throws IOException {
    require(JsonToken.START_OBJECT, "an object");
    IndexedRecord record = (IndexedRecord) AvroModel.INSTANCE.newRecord(null, schema);
    boolean[] seen = new boolean[schema.getFields().size()];
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      String name = in.currentName();
      Schema.Field field = schema.getField(name);
      in.nextToken();
      if (field == null) {
        skipUnknown(name, schema);
      } else {
        record.put(field.pos(), value(field.schema()));
        seen[field.pos()] = true;
      }
    }
    for (Schema.Field field : schema.getFields()) {
      if (seen[field.pos()] || field.schema().isNullable()) {
        continue;
      }
      if (!field.hasDefaultValue()) {
        throw new JsonParseException(in, "'" + field.name() + "' is missing");
      }
      record.put(
          field.pos(),
          AvroModel.INSTANCE.deepCopy(field.schema(), AvroModel.INSTANCE.getDefaultValue(field)));
    }
    return record;
  }

  private void skipUnknown(String field, Schema schema) throws IOException {
    if (field.equals(FormatVersion.KEY)) {
      FormatVersion.require(in.getText());
    } else if (schema.equals(FitRequest.getClassSchema())) {
      String shown = field.substring(0, Math.min(field.length(), 40)).replaceAll("\\p{Cc}", "?");
      throw new JsonParseException(in, "it has the unknown field '" + shown + "'");
    }
    in.skipChildren();
  }

  private List<@Nullable Object> array(Schema items) throws IOException {
    require(JsonToken.START_ARRAY, "an array");
    List<@Nullable Object> array = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      array.add(value(items));
    }
    return array;
  }

  private Map<String, @Nullable Object> map(Schema values) throws IOException {
    require(JsonToken.START_OBJECT, "an object");
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      String key = in.currentName();
      in.nextToken();
      map.put(key, value(values));
    }
    return map;
  }

  private String string() throws IOException {
    require(JsonToken.VALUE_STRING, "text");
    return in.getText();
  }

  private void require(JsonToken token, String what) throws JsonParseException {
    if (!in.hasToken(token)) {
      throw new JsonParseException(in, "expected " + what);
    }
  }
}
