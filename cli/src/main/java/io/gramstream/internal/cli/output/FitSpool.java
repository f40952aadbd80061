package io.gramstream.internal.cli.output;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fits that wait to be saved. All but the first few wait in a temporary file, off the heap. */
public final class FitSpool extends AbstractList<PathRecord> implements AutoCloseable {
  private static final int ON_HEAP = 16;

  private record Place(long start, int length) {}

  private final List<PathRecord> first = new ArrayList<>();
  private final List<Place> others = new ArrayList<>();
  private @Nullable FileChannel file;

  @Override
  public boolean add(PathRecord fit) {
    if (first.size() < ON_HEAP) {
      return first.add(fit);
    }
    try {
      if (file == null) {
        Path path = Files.createTempFile("gramstream", ".fits");
        file = FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
      }
      ByteBuffer bytes = ByteBuffer.wrap(Records.toAvro(fit));
      Place place = new Place(file.position(), bytes.remaining());
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
      return others.add(place);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public PathRecord get(int index) {
    if (index < first.size()) {
      return first.get(index);
    }
    Place place = others.get(index - first.size());
    ByteBuffer bytes = ByteBuffer.allocate(place.length());
    try {
      while (bytes.hasRemaining()) {
        if (Objects.requireNonNull(file).read(bytes, place.start() + bytes.position()) < 0) {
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
    return first.size() + others.size();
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

  private static SaveException failure(IOException e) {
    return new SaveException(
        "cannot keep fits in the temporary folder %s: %s"
            .formatted(System.getProperty("java.io.tmpdir"), e.getMessage()));
  }
}
