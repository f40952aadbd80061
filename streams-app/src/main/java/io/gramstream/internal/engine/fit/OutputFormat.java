package io.gramstream.internal.engine.fit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.schemas.AvroBodyCodec;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.records.Records;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;

/** A serialisation of published records. Thread-safe. */
public interface OutputFormat {
  EncodedRecord serialize(SpecificRecord record);

  /** A format that needs no schema registry. */
  static OutputFormat of(ModelFile.Output output) {
    return switch (output) {
      case JSON -> record -> new EncodedRecord(Records.toJson(record), List.of());
      case AVRO -> record -> new EncodedRecord(Records.toAvro(record), List.of());
      case CONFLUENT, CONFLUENT_HEADER ->
          throw new IllegalArgumentException(output + " needs the ids of a registry");
    };
  }

  /** Confluent's wire format, with the ids that a registry gave to our schemas. */
  static OutputFormat registered(Map<Schema, SchemaId> ids, boolean inHeader) {
    return record -> {
      AvroBodyCodec bodies = AvroBodyCodec.of(record.getSchema());
      byte[] id = Objects.requireNonNull(ids.get(record.getSchema())).bytes();
      Header fingerprint =
          new RecordHeader(
              AvroBodyCodec.FINGERPRINT_HEADER, bodies.fingerprint().hex().getBytes(UTF_8));
      return inHeader
          ? new EncodedRecord(
              bodies.write(new byte[0], record),
              List.of(new RecordHeader(SchemaId.HEADER, id), fingerprint))
          : new EncodedRecord(bodies.write(id, record), List.of(fingerprint));
    };
  }
}
