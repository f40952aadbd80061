package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.Dataset;
import java.util.Arrays;

/**
 * The rows of a design, by column. Each value is scaled as the {@link StandardizedDesign} says, and
 * multiplied by the root of its row's share of the weight, so that a mean product is a plain dot
 * product. Immutable.
 */
public final class DesignMatrix {
  private final boolean intercept;
  private final int firstFeature;
  private final Scaling scaling;
  private final DesignColumn[] columns;

  /** The column of ones, which has unit length. */
  private final double[] roots;

  /** Copies the rows that a dataset's moments hold. */
  DesignMatrix(Dataset data) {
    intercept = data.intercept();
    firstFeature = data.targets().size();
    DesignMatrixBuilder transposition = new DesignMatrixBuilder(data.moments(), intercept);
    scaling = transposition.scaling();
    roots = transposition.roots();
    columns = new DesignColumn[data.moments().width()];
    Arrays.setAll(columns, transposition::finish);
  }

  /** The number of rows that have a weight. */
  public int rows() {
    return roots.length;
  }

  /** The number of features. */
  public int size() {
    return columns.length - firstFeature;
  }

  /** The number of stored values. */
  public long entries() {
    return Arrays.stream(columns).mapToLong(column -> column.values().length).sum();
  }

  /** A feature's column. */
  public DesignColumn feature(int feature) {
    return columns[firstFeature + feature];
  }

  /** Takes the weighted mean out of a vector over the rows, if the model has an intercept. */
  public void centre(double[] vector) {
    if (intercept) {
      Vectors.axpy(-Vectors.dot(roots, vector), roots, vector);
    }
  }

  DesignColumn target(int target) {
    return columns[target];
  }

  Scaling scaling() {
    return scaling;
  }

  /** A column as a new, centred vector. */
  double[] expand(DesignColumn column) {
    double[] vector = new double[rows()];
    column.addTo(vector, 1);
    centre(vector);
    return vector;
  }
}
