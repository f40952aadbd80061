package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;

/** A design over the co-moments: covariance updates, whose cost is independent of n. */
final class GramDesign extends StandardizedDesign {
  private final Moments moments;

  // By column of the moments.
  private final double[] inverseScales;
  private final double[] scaledMeans;

  GramDesign(Dataset data) {
    super(data, new Scaling(data.moments().width(), data.intercept()), Long.MAX_VALUE);
    moments = data.moments();
    moments.settle();
    int width = moments.width();
    inverseScales = new double[width];
    scaledMeans = new double[width];
    double weight = moments.weight();
    for (int i = 0; i < width; i++) {
      double variance = moments.isConstant(i) ? 0 : moments.comoment(i, i) / weight;
      scaling.set(i, moments.mean(i), variance);
      scaledMeans[i] = scaling.scaledMean(i);
      // The co-moments of a constant column are rounding noise, which a factor of 0 keeps out.
      inverseScales[i] = scaling.deviation(i) > 0 ? 1 / (scaling.scale(i) * Math.sqrt(weight)) : 0;
    }
  }

  @Override
  public void products(int feature, int[] others, int count, double[] into) {
    double[] row = gramRow(feature);
    for (int k = 0; k < count; k++) {
      into[k] = row[others[k]];
    }
  }

  @Override
  public CorrelationUpdater updater(double[] correlations) {
    return new CorrelationUpdater() {
      @Override
      public double correlation(int feature) {
        return correlations[feature];
      }

      @Override
      public void move(int feature, double change) {
        double[] row = gramRow(feature);
        Vectors.axpy(-change, row, 0, correlations, 0, row.length);
      }

      @Override
      public void moveAll(double[] changes) {
        double[] alphas = new double[4];
        double[][] rows = new double[4][];
        int pending = 0;
        for (int j = 0; j < changes.length; j++) {
          if (changes[j] != 0) {
            alphas[pending] = -changes[j];
            rows[pending++] = gramRow(j);
            if (pending == 4) {
              Vectors.axpy4(alphas, rows, 0, correlations, 0, changes.length);
              pending = 0;
            }
          }
        }
        for (int k = 0; k < pending; k++) {
          Vectors.axpy(alphas[k], rows[k], 0, correlations, 0, changes.length);
        }
      }
    };
  }

  @Override
  double[] columnProducts(int column) {
    double[] comoments = new double[moments.width()];
    moments.comoments(column, comoments);
    double[] products = new double[comoments.length - firstFeature];
    for (int j = 0; j < products.length; j++) {
      int other = firstFeature + j;
      products[j] =
          comoments[other] * inverseScales[column] * inverseScales[other]
              + scaledMeans[column] * scaledMeans[other];
    }
    return products;
  }
}
