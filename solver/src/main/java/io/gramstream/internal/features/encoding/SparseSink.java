package io.gramstream.internal.features.encoding;

/** Receives the sparse columns of a row. */
@FunctionalInterface
public interface SparseSink {
  /** Adds one column of a term. The caller reuses the array. */
  void add(int term, String[] parts, double value);
}
