package io.gramstream.internal.solver.algorithm.admm;

import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import java.util.Arrays;

/**
 * Solves (G + ρI) x = b for any ρ from one factorisation of the Gram matrix.
 *
 * <p>Householder reflections give G = QTQᵀ with T tridiagonal (Golub and Van Loan, Matrix
 * Computations, on the symmetric QR algorithm). Then G + ρI = Q(T + ρI)Qᵀ, and the middle factor is
 * solved in linear time, so a change of ρ is free.
 */
final class ShiftedGram {
  /** Beside a unit diagonal, a row with this sum of squares is 0 and is left unreflected. */
  private static final double NEGLIGIBLE_SQUARES = 1e-40;

  private final int size;

  /** The lower triangle; once reduced, row i starts with the v of its reflection I − vvᵀ. */
  private final double[][] rows;

  /** Entry i is T's entry to the left of its diagonal in row i. */
  private final double[] subdiagonal;

  private final double[] diagonal;
  private final double[] pivots;

  ShiftedGram(StandardizedDesign design) {
    size = design.size();
    rows = new double[size][];
    Arrays.setAll(rows, i -> Arrays.copyOf(design.gramRow(i), i + 1));
    subdiagonal = new double[size];
    diagonal = new double[size];
    pivots = new double[size];
    for (int i = size - 1; i >= 0; i--) {
      Interruption.check();
      diagonal[i] = rows[i][i];
      reduceRow(i);
    }
  }

  /** Overwrites b with x. */
  void solve(double rho, double[] b) {
    for (int i = size - 1; i > 0; i--) {
      reflect(i, b);
    }
    solveTridiagonal(rho, b);
    for (int i = 1; i < size; i++) {
      reflect(i, b);
    }
  }

  private void reduceRow(int i) {
    double[] v = rows[i];
    double squares = Vectors.dot(v, 0, v, 0, i);
    if (squares < NEGLIGIBLE_SQUARES) {
      Arrays.fill(v, 0);
      return;
    }
    subdiagonal[i] = -Math.copySign(Math.sqrt(squares), v[i - 1]);
    double scale = 1 / Math.sqrt(squares - subdiagonal[i] * v[i - 1]);
    v[i - 1] -= subdiagonal[i];
    for (int k = 0; k < i; k++) {
      v[k] *= scale;
    }
    // Reflecting the leading block A on both sides subtracts vqᵀ + qvᵀ, for q = Av − ½(vᵀAv)v.
    double[] q = new double[i];
    for (int k = 0; k < i; k++) {
      q[k] = Vectors.dot(rows[k], 0, v, 0, k + 1);
      Vectors.axpy(v[k], rows[k], 0, q, 0, k);
    }
    Vectors.axpy(-Vectors.dot(v, 0, q, 0, i) / 2, v, 0, q, 0, i);
    for (int k = 0; k < i; k++) {
      Vectors.axpy(-v[k], q, 0, rows[k], 0, k + 1);
      Vectors.axpy(-q[k], v, 0, rows[k], 0, k + 1);
    }
  }

  private void reflect(int i, double[] x) {
    Vectors.axpy(-Vectors.dot(rows[i], 0, x, 0, i), rows[i], 0, x, 0, i);
  }

  /** T + ρI is positive definite, so elimination needs no pivoting. */
  private void solveTridiagonal(double rho, double[] x) {
    for (int i = 0; i < size; i++) {
      pivots[i] = diagonal[i] + rho;
      if (i > 0) {
        double multiplier = subdiagonal[i] / pivots[i - 1];
        pivots[i] -= multiplier * subdiagonal[i];
        x[i] -= multiplier * x[i - 1];
      }
    }
    for (int i = size - 1; i >= 0; i--) {
      x[i] = (x[i] - (i + 1 < size ? subdiagonal[i + 1] * x[i + 1] : 0)) / pivots[i];
    }
  }
}
