package io.gramstream.internal.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.engine.decode.UnframedAvroDecoder;
import io.gramstream.schemas.RecordFormatException;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryData;

/** Adds the values of a Hive partition to the records of one file, for sending them whole. */
final class PartitionRecords {
  private static final String JSON_NUMBER = "-?(?:0|[1-9]\\d*)(?:\\.\\d+)?";
  private static final int MAX_VARINT_BYTES = 5;

  private final Map<String, String> values;
  private final String object;
  private final Map<UnframedAvroDecoder, Optional<UnframedAvroDecoder>> avroTypes = new HashMap<>();

  PartitionRecords(Map<String, String> values) {
    this.values = values;
    object = json(values);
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
    if (record instanceof FileRecord.Avro avro) {
      Optional<UnframedAvroDecoder> type = avroTypes.computeIfAbsent(avro.type(), this::extendType);
      if (type.isPresent()) {
        return new FileRecord.Avro(record.location(), type.get(), extendBody(avro.body()));
      }
    }
    String own = new String(record.json(), UTF_8);
    if (!own.startsWith("{")) {
      return record;
    }
    String rest = own.substring(1).stripLeading();
    String joined = object.substring(0, object.length() - 1) + (rest.startsWith("}") ? "" : ",");
    return new FileRecord.Json(record.location(), (joined + rest).getBytes(UTF_8));
  }

  private byte[] extendBody(byte[] own) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    body.writeBytes(own);
    for (String value : values.values()) {
      writeInt(value.isEmpty() ? 0 : 1, body); // The branch of the union.
      if (!value.isEmpty()) {
        byte[] text = value.getBytes(UTF_8);
        writeInt(text.length, body);
        body.writeBytes(text);
      }
    }
    return body.toByteArray();
  }

  /**
   * Appends optional strings, so that the record keeps its logical types. Empty if Avro allows no
   * such schema, as with a key that is not a valid name.
   */
  private Optional<UnframedAvroDecoder> extendType(UnframedAvroDecoder type) {
    Schema own = type.schema();
    Schema text =
        Schema.createUnion(Schema.create(Schema.Type.NULL), Schema.create(Schema.Type.STRING));
    try {
      List<Schema.Field> fields = new ArrayList<>();
      own.getFields().forEach(field -> fields.add(new Schema.Field(field, field.schema())));
      for (String key : values.keySet()) {
        fields.add(new Schema.Field(key, text, null, JsonProperties.NULL_VALUE));
      }
      String name = own.getName().isEmpty() ? "Row" : own.getName(); // polars gives none.
      Schema extended = Schema.createRecord(name, own.getDoc(), own.getNamespace(), false, fields);
      // A recursive record would now have two definitions, which its text cannot show.
      Schema written = UnframedAvroDecoder.parse(extended.toString()).schema();
      return Optional.of(written).filter(extended::equals).map(UnframedAvroDecoder::new);
    } catch (AvroRuntimeException | RecordFormatException e) {
      return Optional.empty();
    }
  }

  private static void writeInt(int value, ByteArrayOutputStream out) {
    byte[] varint = new byte[MAX_VARINT_BYTES];
    out.write(varint, 0, BinaryData.encodeInt(value, varint, 0));
  }
}
