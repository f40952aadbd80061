package io.gramstream.internal.schemas;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificDatumReader;

/** Gives tests in other packages the writer schemas that a codec can read. */
public final class StoredSchemas {
  private StoredSchemas() {}

  /** The schema of each format version, from 1. */
  public static List<Schema> versions(StoredValueCodec<?> codec) {
    return codec.readers.stream().map(SpecificDatumReader::getSchema).toList();
  }
}
