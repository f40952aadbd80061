package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * A column of a {@link DesignMatrix}. A sparse one is stored before centring, which would fill it;
 * its product with a centred vector is right all the same.
 */
public final class DesignColumn {
  private final int @Nullable [] rows;
  private final double[] values;
  private final double offset;

  /** Takes over the arrays. The rows of the values ascend, and are null for a dense column. */
  DesignColumn(int @Nullable [] rows, double[] values, double offset) {
    this.rows = rows;
    this.values = values;
    this.offset = offset;
  }

  public boolean isDense() {
    return rows == null;
  }

  /** The stored values. The caller must not change them. */
  public double[] values() {
    return values;
  }

  public int row(int entry) {
    return rows == null ? entry : rows[entry];
  }

  /** The product of the stored values with a vector over the rows. */
  public double dot(double[] vector) {
    if (rows == null) {
      return Vectors.dot(values, vector);
    }
    double sum = 0;
    for (int e = 0; e < rows.length; e++) {
      sum += values[e] * vector[rows[e]];
    }
    return sum;
  }

  /** Adds a multiple of the stored values to a vector, which is then to be centred. */
  public void addTo(double[] vector, double factor) {
    if (rows == null) {
      Vectors.axpy(factor, values, 0, vector, 0, values.length);
      return;
    }
    for (int e = 0; e < rows.length; e++) {
      vector[rows[e]] += factor * values[e];
    }
  }

  /** The weighted mean that centring must still subtract from the stored values. */
  double offset() {
    return offset;
  }
}
