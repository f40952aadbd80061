package io.gramstream.internal.cli.input.archive;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.InputStreamStatistics;

/** The files of a zip archive. Every failure to read it is an {@link UnpackException}. */
public final class ZipArchive implements Closeable {
  private final Path path;
  private final UnpackLimit limit;
  private final ZipFile zip;
  private final Map<String, ZipArchiveEntry> entries = new TreeMap<>();

  public ZipArchive(Path path, UnpackLimit limit) throws IOException {
    this.path = path;
    this.limit = limit;
    try {
      zip = ZipFile.builder().setPath(path).get();
    } catch (IOException | RuntimeException e) {
      throw new UnpackException(
          "its zip directory cannot be read: the file is cut short, damaged, or one part of a split archive");
    }
    for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
      String name = entry.getName().replace('\\', '/').replaceFirst("^(?:\\.?/)+", "");
      if (!entry.isDirectory() && entry.getSize() > 0 && entries.put(name, entry) != null) {
        zip.close();
        throw new UnpackException("the zip has two files named " + name + "; unpack the right one");
      }
    }
  }

  public Path path() {
    return path;
  }

  /** The paths of the files that are not empty, sorted. */
  public List<String> names() {
    return List.copyOf(entries.keySet());
  }

  /** One file's bytes. {@code progress} receives the number of the archive's bytes of each read. */
  public InputStream open(String name, LongConsumer progress) throws UnpackException {
    ZipArchiveEntry entry = Objects.requireNonNull(entries.get(name));
    if (entry.getGeneralPurposeBit().usesEncryption()) {
      throw new UnpackException("the zip has a password; unpack it first");
    }
    if (!zip.canReadEntryData(entry)) {
      throw new UnpackException(
          "the zip's compression method " + entry.getMethod() + " is not read; unpack it first");
    }
    limit.addUnpacked(entry.getSize());
    try {
      return new CheckedEntry(entry, zip.getInputStream(entry), progress);
    } catch (IOException e) {
      throw UnpackException.of("zip", e);
    }
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /** Holds an entry to its declared size and checksum, which the library does not. */
  private static final class CheckedEntry extends BulkStream {
    private final ZipArchiveEntry entry;
    private final InputStream bytes;
    private final LongConsumer progress;
    private final CRC32 checksum = new CRC32();
    private long size;
    private long reported;

    CheckedEntry(ZipArchiveEntry entry, InputStream bytes, LongConsumer progress) {
      this.entry = entry;
      this.bytes = bytes;
      this.progress = progress;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws UnpackException {
      try {
        int count = bytes.read(buffer, offset, length);
        if (count > 0) {
          checksum.update(buffer, offset, count);
          size += count;
        }
        if (size > entry.getSize() || (count < 0 && checksum.getValue() != entry.getCrc())) {
          throw new IOException("the size or checksum of " + entry.getName() + " is wrong");
        }
        if (bytes instanceof InputStreamStatistics statistics) {
          progress.accept(statistics.getCompressedCount() - reported);
          reported = statistics.getCompressedCount();
        }
        return count;
      } catch (IOException | RuntimeException e) {
        throw UnpackException.of("zip", e);
      }
    }

    @Override
    public void close() throws IOException {
      bytes.close();
    }
  }
}
