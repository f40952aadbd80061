package io.gramstream.internal.engine.decode;

import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.RowOutcome;
import java.util.List;
import java.util.function.Function;
import org.apache.avro.Schema;

/**
 * Reads records of one schema that have no framing, as those of a container file. Damage is a
 * {@link RecordFormatException}. Not thread-safe.
 */
public final class UnframedAvroDecoder {
  private final Schema schema;
  private final AvroSkipSteps skips = new AvroSkipSteps();
  private final AvroStep whole;
  private final AvroJson json = new AvroJson(skips);

  public UnframedAvroDecoder(Schema schema) {
    this.schema = schema;
    whole = skips.over(schema);
  }

  /** A reader for the schema in this text. */
  public static UnframedAvroDecoder parse(String schema) {
    return new UnframedAvroDecoder(AvroSchemaParser.parse(schema, List.of()).schema());
  }

  public Schema schema() {
    return schema;
  }

  /** The index just after the record that starts here. */
  public int end(byte[] block, int start) {
    AvroCursor in = new AvroCursor(block, start);
    whole.run(in);
    return in.position();
  }

  /** Fills the fields that the event has by now from one record after another. */
  public Function<byte[], RowOutcome> decoder(Event event) {
    return new AvroDecoder(event, id -> schema).bodies(schema);
  }

  /** The JSON that gives models the same values as this record. */
  public byte[] json(byte[] body) {
    return json.write(schema, new AvroCursor(body, 0));
  }
}
