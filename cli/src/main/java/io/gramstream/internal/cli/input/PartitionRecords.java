package io.gramstream.internal.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryData;
import org.jspecify.annotations.Nullable;

/** Adds the values of a Hive partition to the records of one file, for sending them whole. */
final class PartitionRecords {
  private static final String JSON_NUMBER = "-?(?:0|[1-9]\\d*)(?:\\.\\d+)?";
  private static final String AVRO_NAME = "[A-Za-z_]\\w*";
  private static final int MAX_VARINT_BYTES = 5;

  private final Map<String, String> values;
  private final String object;
  private final boolean fitsAvro;
  private @Nullable UnframedAvroDecoder avroType;

  PartitionRecords(Map<String, String> values) {
    this.values = values;
    object = json(values);
    fitsAvro = values.keySet().stream().allMatch(key -> key.matches(AVRO_NAME));
  }

  /** The values as a JSON object. Numbers are not quoted, so that no decimal mark is inferred. */
  static String json(Map<String, String> values) {
    StringJoiner members = new StringJoiner(",", "{", "}");
    values.forEach(
        (key, value) ->
            members.add(
                quoted(key)
                    + ":"
                    + (value.isEmpty()
                        ? "null"
                        : value.matches(JSON_NUMBER) ? value : quoted(value))));
    return members.toString();
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  /** The record with the values as further fields. One that is no object stays as it is. */
  FileRecord extend(FileRecord record) {
    if (record instanceof FileRecord.Avro avro
        && fitsAvro
        && avro.type().schema().getType() == Schema.Type.RECORD) {
      return extendAvro(avro);
    }
    String own = new String(record.json(), UTF_8);
    if (!own.startsWith("{")) {
      return record;
    }
    String rest = own.substring(1).stripLeading();
    String joined = object.substring(0, object.length() - 1) + (rest.startsWith("}") ? "" : ",");
    return new FileRecord.Json(record.location(), (joined + rest).getBytes(UTF_8));
  }

  /** Appends optional strings, so that the record keeps its schema's name and logical types. */
  private FileRecord extendAvro(FileRecord.Avro record) {
    if (avroType == null) {
      avroType = new UnframedAvroDecoder(extendSchema(record.type().schema()));
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    body.writeBytes(record.body());
    for (String value : values.values()) {
      writeInt(value.isEmpty() ? 0 : 1, body); // The branch of the union.
      if (!value.isEmpty()) {
        byte[] text = value.getBytes(UTF_8);
        writeInt(text.length, body);
        body.writeBytes(text);
      }
    }
    return new FileRecord.Avro(record.location(), avroType, body.toByteArray());
  }

  private Schema extendSchema(Schema own) {
    List<Schema.Field> fields = new ArrayList<>();
    own.getFields().forEach(field -> fields.add(new Schema.Field(field, field.schema())));
    Schema text =
        Schema.createUnion(Schema.create(Schema.Type.NULL), Schema.create(Schema.Type.STRING));
    for (String key : values.keySet()) {
      fields.add(new Schema.Field(key, text, null, JsonProperties.NULL_VALUE));
    }
    return Schema.createRecord(own.getName(), own.getDoc(), own.getNamespace(), false, fields);
  }

  private static void writeInt(int value, ByteArrayOutputStream out) {
    byte[] varint = new byte[MAX_VARINT_BYTES];
    out.write(varint, 0, BinaryData.encodeInt(value, varint, 0));
  }
}
