package io.gramstream.internal.solver.data;

import java.util.function.Supplier;

/** Storage for full blocks between the solver's passes. Thread-safe, as are its suppliers. */
public interface RowBlockStore {
  /** Keeps every block in memory. */
  RowBlockStore HEAP = block -> () -> block;

  /** Stores a block, and returns a supplier that reads it back any number of times. */
  Supplier<RowBlock> store(RowBlock block);
}
