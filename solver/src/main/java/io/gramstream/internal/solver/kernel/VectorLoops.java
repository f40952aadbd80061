package io.gramstream.internal.solver.kernel;

/** The methods of {@link Vectors}, which come plain and on the Vector API. */
interface VectorLoops {
  double dot(double[] a, int aFrom, double[] b, int bFrom, int n);

  void axpy(double alpha, double[] x, int xFrom, double[] y, int yFrom, int n);

  void axpy4(double[] alphas, double[][] xs, int first, double[] y, int from, int to);

  void meanDifferences(double[][] rows, double[] shares, double[] origin, double[] into);
}
