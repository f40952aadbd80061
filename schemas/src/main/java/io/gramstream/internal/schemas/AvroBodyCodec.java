package io.gramstream.internal.schemas;

import io.gramstream.schemas.RecordFormatException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;

/** The Avro binary codec of one type of published record, whatever its framing. Thread-safe. */
public final class AvroBodyCodec {
  /**
   * The header that gives the fingerprint, in hex, of a record framed with a registry's id. With it
   * a reader can be sure of the schema without asking the registry.
   */
  public static final String FINGERPRINT_HEADER = "gramstream.schema";

  private static final Map<Schema, AvroBodyCodec> BY_SCHEMA = new ConcurrentHashMap<>();

  private final SchemaId.Fingerprint fingerprint;
  private final DatumWriter<SpecificRecord> writer;
  private final DatumReader<SpecificRecord> reader;

  private AvroBodyCodec(Schema schema) {
    fingerprint = SchemaId.Fingerprint.of(schema);
    writer = new SpecificDatumWriter<>(schema, AvroModel.INSTANCE);
    reader = new SpecificDatumReader<>(schema, schema, AvroModel.INSTANCE);
  }

  public static AvroBodyCodec of(Schema schema) {
    return BY_SCHEMA.computeIfAbsent(schema, AvroBodyCodec::new);
  }

  public SchemaId.Fingerprint fingerprint() {
    return fingerprint;
  }

  /** The prefix, then the record. */
  public byte[] write(byte[] prefix, SpecificRecord record) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(1024);
    out.writeBytes(prefix);
    try {
      var encoder = EncoderFactory.get().binaryEncoder(out, null);
      writer.write(record, encoder);
      encoder.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  /** The record that fills the value from {@code start} to its end. */
  public SpecificRecord read(byte[] value, int start) throws IOException {
    BinaryDecoder in = DecoderFactory.get().binaryDecoder(value, start, value.length - start, null);
    SpecificRecord record = reader.read(null, in);
    if (!in.isEnd()) {
      throw new RecordFormatException("it has bytes after its end");
    }
    return record;
  }
}
