package io.gramstream.internal.solver.linalg;

/** The Gram matrix of standardised features, read a few entries at a time. */
public interface GramMatrix {
  /** The number of features. */
  int size();

  /** A diagonal entry: 1, or 0 for a feature that is all zeros. */
  double diagonal(int feature);

  /** Writes the entries of a feature's row in the first {@code count} of the given columns. */
  void products(int feature, int[] columns, int count, double[] into);
}
