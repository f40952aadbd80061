package io.gramstream.internal.cli.input.archive;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** Reports the number of bytes of each read. */
public final class CountedStream extends BulkStream {
  private final InputStream bytes;
  private final LongConsumer counter;

  public CountedStream(InputStream bytes, LongConsumer counter) {
    this.bytes = bytes;
    this.counter = counter;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int count = bytes.read(buffer, offset, length);
    counter.accept(Math.max(0, count));
    return count;
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}
