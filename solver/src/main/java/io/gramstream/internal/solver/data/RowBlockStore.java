package io.gramstream.internal.solver.data;

import java.util.function.Supplier;

/** Where full blocks wait for the solver's passes. Thread-safe, and so are its suppliers. */
public interface RowBlockStore {
  /** Keeps every block in memory. */
  RowBlockStore HEAP = block -> () -> block;

  /** Takes a block, and returns the way to get it back, any number of times. */
  Supplier<RowBlock> keep(RowBlock block);
}
