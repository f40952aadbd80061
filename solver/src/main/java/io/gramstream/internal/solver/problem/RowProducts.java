package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Interruption;
import java.util.Arrays;

/** Products summed over the rows: naive updates, which need no Gram matrix. */
final class RowProducts implements InnerProducts {
  /** The share of the heap that whole Gram rows may fill, for the solvers that ask for them. */
  private static final int GRAM_SHARE = 4;

  private final DesignMatrix table;
  private final GramRowCache gram;

  RowProducts(DesignMatrix table) {
    this.table = table;
    long room = Runtime.getRuntime().maxMemory() / GRAM_SHARE;
    gram =
        new GramRowCache(table.size(), room, j -> withEveryFeature(table.expand(table.feature(j))));
  }

  @Override
  public Scaling scaling() {
    return table.scaling();
  }

  @Override
  public double[] ofTarget(int target) {
    return withEveryFeature(table.expand(table.target(target)));
  }

  @Override
  public double[] ofFeature(int feature) {
    return gram.get(feature);
  }

  @Override
  public void among(int feature, int[] others, int count, double[] into) {
    double[] values = table.expand(table.feature(feature));
    for (int k = 0; k < count; k++) {
      into[k] = table.feature(others[k]).dot(values);
    }
  }

  @Override
  public CorrelationUpdater track(double[] correlations) {
    return new CorrelationUpdater() {
      /** The change in the fitted values, not centred, and its weighted mean. */
      private final double[] shift = new double[table.rows()];

      private double mean;
      private boolean moved;

      @Override
      public double correlation(int feature) {
        DesignColumn column = table.feature(feature);
        return correlations[feature] - (column.dot(shift) - column.offset() * mean);
      }

      @Override
      public void move(int feature, double change) {
        DesignColumn column = table.feature(feature);
        column.addTo(shift, change);
        mean += change * column.offset();
        moved = true;
      }

      @Override
      public void finish() {
        Interruption.check();
        table.centre(shift);
        for (int j = 0; moved && j < table.size(); j++) {
          correlations[j] -= table.feature(j).dot(shift);
        }
      }
    };
  }

  private double[] withEveryFeature(double[] values) {
    double[] products = new double[table.size()];
    Arrays.setAll(products, j -> table.feature(j).dot(values));
    return products;
  }
}
