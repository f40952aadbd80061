package io.gramstream.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.fit.EncodedRecord;
import io.gramstream.internal.engine.fit.OutputFormat;
import io.gramstream.internal.schemas.SchemaId;
import io.gramstream.records.JsonForm;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.FitRequest;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/**
 * A published record as a release has framed it.
 *
 * @param json its JSON form, which says what the value holds
 */
@SuppressWarnings("ArrayRecordComponent") // Kafka's own type for a value; never compared.
record PublishedSample(
    String type, ModelFile.Output output, Map<String, byte[]> headers, byte[] value, String json) {
  static final List<Schema> SCHEMAS =
      List.of(
          PathRecord.getClassSchema(),
          CoefficientsRecord.getClassSchema(),
          FitRequest.getClassSchema());

  static final ObjectMapper JSON = new ObjectMapper();

  static PublishedSample of(SpecificRecord record, ModelFile.Output output) {
    boolean inHeader = output == ModelFile.Output.CONFLUENT_HEADER;
    SchemaId id = inHeader ? new SchemaId.Guid(new UUID(1, 2)) : new SchemaId.NumericId(7);
    OutputFormat framing =
        output.needsRegistry()
            ? OutputFormat.registered(Map.of(record.getSchema(), id), inHeader)
            : OutputFormat.of(output);
    EncodedRecord framed = framing.serialize(record);
    Map<String, byte[]> headers = new TreeMap<>();
    framed.headers().forEach(header -> headers.put(header.key(), header.value()));
    return new PublishedSample(
        record.getSchema().getName(), output, headers, framed.value(), JsonForm.write(record));
  }

  SpecificRecord read() {
    Headers all = new RecordHeaders();
    headers.forEach(all::add);
    return switch (type) {
      case "PathRecord" -> Records.readPath(value, all);
      case "CoefficientsRecord" -> Records.readCoefficients(value, all);
      case "FitRequest" -> Records.readRequest(value);
      default -> throw new AssertionError(type);
    };
  }

  String line() throws IOException {
    return JSON.writeValueAsString(this);
  }
}
