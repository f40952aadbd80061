package io.gramstream.internal.features.formula;

import java.util.List;

/** Receives the sparse columns of a row. */
public interface SparseSink {
  /** The number of columns added since {@link #clear}. */
  int size();

  void clear();

  /** Adds one column of a term. The caller reuses the array. */
  void add(int term, String[] parts, double value);

  /** A sink that keeps the columns in a row. */
  static SparseSink into(Row row) {
    return new SparseSink() {
      @Override
      public int size() {
        return row.sparse().size();
      }

      @Override
      public void clear() {
        row.sparse().clear();
      }

      @Override
      public void add(int term, String[] parts, double value) {
        row.sparse().add(new FeatureKey(term, List.of(parts)), value);
      }
    };
  }
}
