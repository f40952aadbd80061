package io.gramstream.internal.solver.problem;

/** What each column of a dataset is centred on and divided by. */
final class Scaling {
  /** A mean square below this has no safe reciprocal. */
  private static final double MIN_SQUARE = 1e-300;

  private final boolean intercept;
  private final double[] means;
  private final double[] deviations;
  private final double[] scales;

  Scaling(int width, boolean intercept) {
    this.intercept = intercept;
    means = new double[width];
    deviations = new double[width];
    scales = new double[width];
  }

  /** Sets a column's moments. The variance is 0 if it is constant to within rounding. */
  void set(int column, double mean, double variance) {
    means[column] = mean;
    double meanSquare = variance + (intercept ? 0 : mean * mean);
    scales[column] = meanSquare < MIN_SQUARE ? 0 : Math.sqrt(meanSquare);
    deviations[column] = variance < MIN_SQUARE ? 0 : Math.sqrt(variance);
  }

  double centre(int column) {
    return intercept ? means[column] : 0;
  }

  /** The root mean square about the centre; 0 for a column with nothing left after centring. */
  double scale(int column) {
    return scales[column];
  }

  double deviation(int column) {
    return deviations[column];
  }

  /** The mean of the column once it is centred and scaled. */
  double scaledMean(int column) {
    return intercept || scales[column] == 0 ? 0 : means[column] / scales[column];
  }
}
