package io.gramstream.internal.cli.input.archive;

import io.gramstream.internal.cli.input.source.InputException;
import java.io.InputStream;

/**
 * Guards one file against a decompression bomb. All that comes out of it, at any depth, counts
 * against the bytes that have been read of the file itself.
 */
public final class UnpackLimit {
  private static final long FREE_BYTES = 64L << 20;

  /** Half of what deflate can reach, and far more than it does for rows that differ. */
  private static final int MAX_RATIO = 500;

  private final String name;
  private long packed;
  private long unpacked;

  public UnpackLimit(String name) {
    this.name = name;
  }

  /** The file's own bytes, counted as they are read. */
  public InputStream packed(InputStream bytes) {
    return new CountedStream(bytes, count -> packed += count);
  }

  /** Bytes that come out of the file. Reading past the limit is an {@link InputException}. */
  public InputStream unpacked(InputStream bytes) {
    return new CountedStream(bytes, this::addUnpacked);
  }

  /** Counts the whole of a file that is not read as a stream. */
  public void setPacked(long size) {
    packed = size;
  }

  /** Counts bytes that have come out, or are about to. */
  public void addUnpacked(long count) {
    if (count > Math.max(FREE_BYTES, MAX_RATIO * packed) - unpacked) {
      throw new InputException(
          name,
          "it unpacks to over 64 MB and over 500 times its size, which is the limit; if that is intended, give it uncompressed");
    }
    unpacked += count;
  }
}
