package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.path.Dataset;
import java.util.Arrays;
import java.util.Optional;

/** A design that sums products over the rows: naive updates, which need no Gram matrix. */
final class RowDesign extends StandardizedDesign {
  /** Cached Gram rows may fill the heap divided by this. */
  private static final int GRAM_SHARE = 4;

  private final DesignMatrix matrix;

  RowDesign(Dataset data, DesignMatrix matrix) {
    super(data, matrix.scaling, Runtime.getRuntime().maxMemory() / GRAM_SHARE);
    this.matrix = matrix;
  }

  @Override
  public Optional<DesignMatrix> matrix() {
    return Optional.of(matrix);
  }

  @Override
  double[] columnProducts(int column) {
    double[] values = matrix.expand(column);
    double[] products = new double[size()];
    Arrays.setAll(products, j -> matrix.feature(j).dot(values));
    return products;
  }

  @Override
  public void products(int feature, int[] others, int count, double[] into) {
    double[] values = matrix.expand(firstFeature + feature);
    for (int k = 0; k < count; k++) {
      into[k] = matrix.feature(others[k]).dot(values);
    }
  }

  @Override
  public CorrelationUpdater updater(double[] correlations) {
    return new CorrelationUpdater() {
      /** The change in the fitted values, not centred, and its weighted mean. */
      private final double[] shift = new double[matrix.rows()];

      private double mean;
      private boolean moved;

      @Override
      public double correlation(int feature) {
        DesignColumn column = matrix.feature(feature);
        return correlations[feature] - (column.dot(shift) - column.offset() * mean);
      }

      @Override
      public void move(int feature, double change) {
        DesignColumn column = matrix.feature(feature);
        column.addTo(shift, change);
        mean += change * column.offset();
        moved = true;
      }

      @Override
      public void finish() {
        Interruption.check();
        matrix.centre(shift);
        for (int j = 0; moved && j < correlations.length; j++) {
          correlations[j] -= matrix.feature(j).dot(shift);
        }
      }
    };
  }
}
