package io.gramstream.internal.solver.linalg;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;

/**
 * An updatable Cholesky factor: the upper triangular R of a positive definite matrix RᵀR that gains
 * and loses rows and columns, each in quadratic time (Golub and Van Loan, Matrix Computations, on
 * updating factorisations).
 *
 * <p>R is stored by rows, so that both triangular solves and the rotations run along arrays.
 */
public final class Cholesky {
  private final int limit;
  private double[][] rows = new double[0][];
  private int size;

  /** An empty factor that can grow to {@code limit} columns. */
  public Cholesky(int limit) {
    this.limit = limit;
  }

  /** Overwrites x with R⁻ᵀx. */
  public void forward(double[] x) {
    forward(new double[][] {x});
  }

  /** The same for several vectors, for which R is read from memory only once. */
  void forward(double[][] vectors) {
    double[] alphas = new double[4];
    int i = 0;
    for (; i + 4 <= size; i += 4) {
      for (double[] x : vectors) {
        substitute(x, i, i + 4);
        for (int k = 0; k < 4; k++) {
          alphas[k] = -x[i + k];
        }
        if (alphas[0] != 0 || alphas[1] != 0 || alphas[2] != 0 || alphas[3] != 0) {
          Vectors.axpy4(alphas, rows, i, x, i + 4, size);
        }
      }
    }
    for (double[] x : vectors) {
      substitute(x, i, size);
    }
  }

  /** Completes R⁻ᵀx, of which the first {@code known} entries were found when R was that small. */
  void forwardFrom(int known, double[] x) {
    for (int i = 0; i < known; i++) {
      double[] row = rows[i];
      double solved = x[i];
      for (int k = known; k < size; k++) {
        x[k] -= solved * row[k];
      }
    }
    substitute(x, known, size);
  }

  /** Forward substitution within one block on the diagonal. */
  private void substitute(double[] x, int from, int to) {
    for (int i = from; i < to; i++) {
      double[] row = rows[i];
      double solved = x[i] / row[i];
      x[i] = solved;
      for (int k = i + 1; k < to; k++) {
        x[k] -= solved * row[k];
      }
    }
  }

  /** Overwrites x with R⁻¹x. */
  public void backward(double[] x) {
    for (int i = size - 1; i >= 0; i--) {
      x[i] = (x[i] - Vectors.dot(rows[i], i + 1, x, i + 1, size - i - 1)) / rows[i][i];
    }
  }

  /** Adds a last column to R: the part above the diagonal, and the diagonal entry. */
  public void append(double[] column, double diagonal) {
    if (size == rows.length) {
      grow();
    }
    for (int i = 0; i < size; i++) {
      rows[i][size] = column[i];
    }
    rows[size][size] = diagonal;
    size++;
  }

  /** Takes a row and column out of RᵀR; the later ones move up. */
  void remove(int index) {
    size--;
    for (int i = 0; i <= size; i++) {
      int from = Math.max(i, index + 1);
      System.arraycopy(rows[i], from, rows[i], from - 1, size + 1 - from);
    }
    // The shift left one entry under each later diagonal, which a Givens rotation folds in.
    for (int i = index; i < size; i++) {
      rotate(rows[i], rows[i + 1], i);
    }
  }

  void clear() {
    size = 0;
  }

  private void rotate(double[] upper, double[] lower, int from) {
    double length = Math.sqrt(upper[from] * upper[from] + lower[from] * lower[from]);
    double cos = upper[from] / length;
    double sin = lower[from] / length;
    for (int k = from; k < size; k++) {
      double a = upper[k];
      double b = lower[k];
      upper[k] = cos * a + sin * b;
      lower[k] = cos * b - sin * a;
    }
  }

  private void grow() {
    int capacity = Math.min(limit, Math.max(16, 2 * size));
    rows = Arrays.copyOf(rows, capacity);
    for (int i = 0; i < capacity; i++) {
      rows[i] = i < size ? Arrays.copyOf(rows[i], capacity) : new double[capacity];
    }
  }
}
