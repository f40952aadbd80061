package io.gramstream.internal.engine.aggregate;

import io.gramstream.internal.schemas.StoredValueCodec;
import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.data.RowBlockStore;
import io.gramstream.streams.errors.ServiceException;
import java.io.EOFException;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps blocks of rows on the heap up to a budget, and spills the rest to a temporary file. The
 * file is unlinked where the system allows that, so even a killed process leaves nothing behind.
 */
public final class SpillFile implements RowBlockStore {
  /** The instance for this process, with a budget of a third of the heap. */
  public static final SpillFile SHARED = new SpillFile(Runtime.getRuntime().maxMemory() / 3);

  private static final Cleaner CLEANER = Cleaner.create();

  private final AtomicLong freeBytes;
  private @Nullable FileChannel file;
  private long end;

  SpillFile(long budget) {
    freeBytes = new AtomicLong(budget);
  }

  @Override
  public Supplier<RowBlock> store(RowBlock block) {
    long bytes = block.bytes();
    if (freeBytes.getAndUpdate(left -> left < bytes ? left : left - bytes) >= bytes) {
      CLEANER.register(block, () -> freeBytes.addAndGet(bytes));
      return HEAP.store(block);
    }
    return write(StoredValueCodec.BLOCK.write(RowBlockCodec.store(block)));
  }

  private synchronized Supplier<RowBlock> write(byte[] bytes) {
    try {
      if (file == null) {
        file =
            FileChannel.open(
                Files.createTempFile("gramstream-", ".rows"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      FileChannel channel = file;
      long start = end;
      int length = bytes.length;
      for (ByteBuffer left = ByteBuffer.wrap(bytes); left.hasRemaining(); ) {
        channel.write(left, start + left.position());
      }
      end += length;
      return () -> read(channel, start, length);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static RowBlock read(FileChannel channel, long start, int length) {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    try {
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, start + bytes.position()) < 0) {
          throw new EOFException("the file was cut short");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return RowBlockCodec.restore(StoredValueCodec.BLOCK.read(bytes.array()));
  }

  private static ServiceException failure(IOException e) {
    return new ServiceException(
        "the rows do not fit the heap, and cannot be kept in %s: %s; set -Xmx or -Djava.io.tmpdir in JAVA_OPTS"
            .formatted(System.getProperty("java.io.tmpdir"), e.getMessage()),
        e);
  }
}
