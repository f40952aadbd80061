package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.Dataset;
import java.util.Arrays;

/**
 * The design matrix, stored by column. Each value is scaled as in {@link StandardizedDesign}, and
 * multiplied by the square root of its row's share of the weight, so that a weighted mean product
 * is a plain dot product. Immutable.
 */
public final class DesignMatrix {
  private final boolean intercept;
  private final int firstFeature;
  final Scaling scaling;
  private final DesignColumn[] columns;

  /** The intercept's column, which has unit length. */
  private final double[] rootWeights;

  /** Copies the rows that a dataset's moments hold. */
  DesignMatrix(Dataset data) {
    intercept = data.intercept();
    firstFeature = data.targets().size();
    DesignMatrixBuilder builder = new DesignMatrixBuilder(data.moments(), intercept);
    scaling = builder.scaling;
    rootWeights = builder.rootWeights;
    columns = new DesignColumn[data.moments().width()];
    Arrays.setAll(columns, builder::finish);
  }

  /** The number of rows that have a weight. */
  public int rows() {
    return rootWeights.length;
  }

  /** The number of stored values. */
  public long entries() {
    return Arrays.stream(columns).mapToLong(column -> column.values().length).sum();
  }

  public DesignColumn feature(int feature) {
    return columns[firstFeature + feature];
  }

  /** Takes the weighted mean out of a vector over the rows, if the model has an intercept. */
  public void centre(double[] vector) {
    if (intercept) {
      Vectors.axpy(-Vectors.dot(rootWeights, vector), rootWeights, vector);
    }
  }

  /** A target's or feature's column as a new, centred vector. */
  double[] expand(int column) {
    double[] vector = new double[rows()];
    columns[column].addTo(vector, 1);
    centre(vector);
    return vector;
  }
}
