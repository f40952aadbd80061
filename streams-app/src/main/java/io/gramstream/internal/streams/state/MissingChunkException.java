package io.gramstream.internal.streams.state;

/** A store lacks part of a value. That costs the rows of the value's owner, and no others. */
public final class MissingChunkException extends RuntimeException {
  private static final long serialVersionUID = 1;

  MissingChunkException(String store, String key) {
    super("the store " + store + " lacks " + key);
  }
}
