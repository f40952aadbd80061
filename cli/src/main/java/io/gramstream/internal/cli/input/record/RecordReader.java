package io.gramstream.internal.cli.input.record;

import io.gramstream.internal.cli.input.source.FileRecord;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Splits a file into records. Damage that hides their bounds is an {@code InputException}. */
public interface RecordReader extends Closeable {
  /** The next record, or null after the last. */
  @Nullable FileRecord next();

  @Override
  default void close() throws IOException {}

  /** The location of a record in a file that has no lines. */
  static String location(String file, long record) {
    return file + ": record " + record;
  }
}
