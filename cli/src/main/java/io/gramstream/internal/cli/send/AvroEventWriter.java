package io.gramstream.internal.cli.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.gramstream.internal.cli.input.source.FileRecord;
import io.gramstream.internal.cli.input.source.RowSource;
import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.schemas.SchemaId;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.header.internals.RecordHeader;

/** Serialises rows as Avro, with one schema. */
public final class AvroEventWriter implements EventWriter {
  private final Schema schema;
  private final byte[] id;
  private final boolean inHeader;
  private final DatumWriter<Object> writer;

  public AvroEventWriter(Schema schema, SchemaId id, boolean inHeader) {
    this.schema = schema;
    this.id = id.bytes();
    this.inHeader = inHeader;
    writer = new GenericDatumWriter<>(schema, new GenericData());
  }

  @Override
  public EncodedRecord write(RowSource row) {
    FileRecord record = row.record().orElse(null);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(id, 0, inHeader ? 0 : id.length);
    if (record instanceof FileRecord.Avro avro && avro.type().schema().equals(schema)) {
      bytes.writeBytes(avro.body());
    } else {
      encode(record == null ? cells(row) : JsonEventWriter.tree(record), bytes, row);
    }
    return new EncodedRecord(
        bytes.toByteArray(), inHeader ? List.of(new RecordHeader(SchemaId.HEADER, id)) : List.of());
  }

  private static JsonNode cells(RowSource row) {
    ObjectNode cells = JsonNodeFactory.instance.objectNode();
    for (int i = 0; i < row.columns().size(); i++) {
      cells.put(row.columns().get(i), Event.isMissing(row.cell(i)) ? null : row.cell(i));
    }
    return cells;
  }

  private void encode(JsonNode values, ByteArrayOutputStream bytes, RowSource row) {
    try {
      writer.write(
          AvroValues.of(schema, values, ""), EncoderFactory.get().directBinaryEncoder(bytes, null));
    } catch (CommandException e) {
      throw CommandException.failed(row.location() + ": " + e.getMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
