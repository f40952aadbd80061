package io.gramstream.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.gramstream.internal.schemas.AvroBodyCodec;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.RecordFormatException;
import java.io.IOException;
import java.util.Arrays;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/**
 * Published records to and from the bytes on a topic. No reading needs a registry, and the records
 * of later releases have the same schemas. Thread-safe.
 */
public final class Records {
  private Records() {}

  /** The record in Avro's single-object encoding. */
  public static byte[] toAvro(SpecificRecord record) {
    AvroBodyCodec codec = AvroBodyCodec.of(record.getSchema());
    return codec.write(codec.fingerprint().bytes(), record);
  }

  /** The record's {@link JsonForm}, in UTF-8. */
  public static byte[] toJson(SpecificRecord record) {
    return JsonForm.write(record).getBytes(UTF_8);
  }

  /**
   * Reads a record of the paths or replies topic, in any output format.
   *
   * @throws RecordFormatException if it is not a path record
   */
  public static PathRecord readPath(byte[] value, Headers headers) {
    return (PathRecord) read(value, headers, PathRecord.getClassSchema());
  }

  /**
   * Reads a value without its headers, in any output format but {@code confluent_header}. A value
   * with a registry's prefix is taken on trust to have this version's schema.
   *
   * @throws RecordFormatException if it is not a path record
   */
  public static PathRecord readPath(byte[] value) {
    return readPath(value, new RecordHeaders());
  }

  /**
   * Reads a record of the coefficients topic, in any output format.
   *
   * @throws RecordFormatException if it is not a coefficients record
   */
  public static CoefficientsRecord readCoefficients(byte[] value, Headers headers) {
    return (CoefficientsRecord) read(value, headers, CoefficientsRecord.getClassSchema());
  }

  /**
   * Reads a value without its headers, as {@link #readPath(byte[])} does.
   *
   * @throws RecordFormatException if it is not a coefficients record
   */
  public static CoefficientsRecord readCoefficients(byte[] value) {
    return readCoefficients(value, new RecordHeaders());
  }

  /**
   * Reads a value of the commands topic, in JSON or Avro.
   *
   * @throws RecordFormatException if it is not a request
   */
  public static FitRequest readRequest(byte[] value) {
    return (FitRequest) read(value, new RecordHeaders(), FitRequest.getClassSchema());
  }

  private static Object read(byte[] value, Headers headers, Schema schema) {
    String messagePrefix = "not a " + schema.getName() + ": ";
    try {
      if (!SchemaId.isPresentIn(value, headers)) {
        return JsonFormReader.read(value, schema);
      }
      AvroBodyCodec codec = AvroBodyCodec.of(schema);
      SchemaId.Framing framing = SchemaId.find(value, headers);
      if (hasOtherSchema(framing.id(), headers, codec.fingerprint())) {
        throw new RecordFormatException(
            "its Avro schema is unknown; if a newer gramstream wrote it, upgrade this one");
      }
      return codec.read(value, framing.bodyStart());
    } catch (RecordFormatException e) {
      throw new RecordFormatException(messagePrefix + e.getMessage(), e);
    } catch (JsonProcessingException e) {
      throw new RecordFormatException(messagePrefix + e.getOriginalMessage(), e);
    } catch (IOException
        | AvroRuntimeException
        | IndexOutOfBoundsException
        | UnsupportedOperationException e) {
      throw new RecordFormatException(messagePrefix + "it is damaged or cut short", e);
    }
  }

  private static boolean hasOtherSchema(
      SchemaId id, Headers headers, SchemaId.Fingerprint expected) {
    if (id instanceof SchemaId.Fingerprint) {
      return !id.equals(expected);
    }
    Header stated = headers.lastHeader(AvroBodyCodec.FINGERPRINT_HEADER);
    return stated != null && !Arrays.equals(stated.value(), expected.hex().getBytes(UTF_8));
  }
}
