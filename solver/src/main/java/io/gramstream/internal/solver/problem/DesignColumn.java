package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * A column of a {@link DesignMatrix}. A sparse one is stored before centring, which would fill it;
 * its product with a centred vector is right all the same.
 *
 * @param rows the row of each value, ascending; null for a dense column
 * @param values never changed
 * @param offset the weighted mean that centring must still subtract from the values
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record DesignColumn(int @Nullable [] rows, double[] values, double offset) {
  public boolean isDense() {
    return rows == null;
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
}
