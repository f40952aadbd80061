package io.gramstream.internal.cli.input.archive;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A stream in a temporary file, for Parquet and zip, which are read from their end. */
public final class TemporaryCopy implements Closeable {
  private final Path path;

  /** Consumes and closes the stream. */
  public TemporaryCopy(InputStream bytes) throws IOException {
    path = Files.createTempFile("gramstream", ".input");
    path.toFile().deleteOnExit();
    try (bytes;
        OutputStream out = Files.newOutputStream(path)) {
      bytes.transferTo(out);
    } catch (IOException | RuntimeException e) {
      Files.delete(path);
      throw e;
    }
  }

  public Path path() {
    return path;
  }

  /** Deletes the file. Whoever has it open can still read it. */
  @Override
  public void close() throws IOException {
    Files.delete(path);
  }
}
