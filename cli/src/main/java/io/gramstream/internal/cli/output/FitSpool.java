package io.gramstream.internal.cli.output;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A list of fits that wait to be saved. All but the first few are spilled to a temporary file. */
public final class FitSpool extends AbstractList<PathRecord> implements AutoCloseable {
  private static final int MAX_ON_HEAP = 16;

  private record Extent(long start, int length) {}

  private final List<PathRecord> onHeap = new ArrayList<>();
  private final List<Extent> spilled = new ArrayList<>();
  private @Nullable FileChannel file;

  @Override
  public boolean add(PathRecord fit) {
    if (onHeap.size() < MAX_ON_HEAP) {
      return onHeap.add(fit);
    }
    try {
      if (file == null) {
        Path path = Files.createTempFile("gramstream", ".fits");
        file = FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
      }
      byte[] bytes = Records.toAvro(fit);
      Extent extent = new Extent(file.position(), bytes.length);
      Channels.newOutputStream(file).write(bytes);
      return spilled.add(extent);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public PathRecord get(int index) {
    if (index < onHeap.size()) {
      return onHeap.get(index);
    }
    Extent extent = spilled.get(index - onHeap.size());
    ByteBuffer bytes = ByteBuffer.allocate(extent.length());
    try {
      while (bytes.hasRemaining()) {
        if (Objects.requireNonNull(file).read(bytes, extent.start() + bytes.position()) < 0) {
          throw new EOFException("the file is cut short");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return Records.readPath(bytes.array());
  }

  @Override
  public int size() {
    return onHeap.size() + spilled.size();
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static CommandException failure(IOException e) {
    return CommandException.failed(
        "cannot keep fits in the temporary folder %s: %s"
            .formatted(System.getProperty("java.io.tmpdir"), e.getMessage()));
  }
}
