package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.GramInput;
import io.gramstream.internal.solver.kernel.GramUpdate;
import io.gramstream.internal.solver.kernel.Interruption;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.Cholesky;
import io.gramstream.internal.solver.problem.DesignColumn;
import io.gramstream.internal.solver.problem.DesignMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Newton system of {@link DualNewton}, I + Σ w_j x_j x_jᵀ, of order n. It is solved by a
 * Cholesky factor where the rows are few, and else by matrix-free conjugate gradients.
 */
final class DualSystem {
  private static final int FEW_ROWS = 300;
  private static final int MAX_ROWS = 2_000;

  /** A factor is worth its n³ if that is at most this many times the stored values. */
  private static final int MAX_FACTOR_COST = 500;

  /** A weight that differs from the one in the sum by less than this share is left as it is. */
  private static final double SAME_WEIGHT = 1e-12;

  private static final int BLOCK = 256;
  private static final int MAX_CG_STEPS = 2_000;
  private static final double CG_REDUCTION = 1e-3;

  private final DesignMatrix matrix;
  private final int rows;
  private final boolean direct;

  /** The lower triangle of Σ summedWeights_j x_j x_jᵀ, not centred. Allocated lazily. */
  private double[][] sum = new double[0][];

  private double[] summedWeights = new double[0];

  DualSystem(DesignMatrix matrix) {
    this.matrix = matrix;
    rows = matrix.rows();
    direct =
        rows <= FEW_ROWS
            || (rows <= MAX_ROWS && Math.pow(rows, 3) <= MAX_FACTOR_COST * matrix.entries());
  }

  /**
   * Overwrites a centred right-hand side with the solution.
   *
   * @param unit a factor that most weights have in common; one that changes by it costs nothing
   * @param tolerance a residual norm that is small enough
   */
  void solve(double[] weights, double unit, double[] vector, double tolerance) {
    if (direct) {
      update(weights, unit);
      Cholesky factor = factor(unit);
      factor.forward(vector);
      factor.backward(vector);
    } else {
      conjugateGradients(weights, vector, tolerance);
    }
    matrix.centre(vector);
  }

  private void update(double[] weights, double unit) {
    if (sum.length == 0) {
      summedWeights = new double[weights.length];
      sum = new double[rows][];
      Arrays.setAll(sum, i -> new double[i + 1]);
    }
    int[] changed = changed(weights, unit);
    double removed = Arrays.stream(changed).mapToDouble(j -> summedWeights[j]).sum();
    // Start again where that is no more work, or where the subtraction would cancel digits.
    if (changed.length > Arrays.stream(weights).filter(weight -> weight > 0).count()
        || removed > 1e3 * Arrays.stream(weights).sum() / unit) {
      Arrays.fill(summedWeights, 0);
      Arrays.stream(sum).forEach(row -> Arrays.fill(row, 0));
      changed = changed(weights, unit);
    }
    int[] growing =
        Arrays.stream(changed)
            .filter(j -> matrix.feature(j).isDense() && weights[j] / unit > summedWeights[j])
            .toArray();
    for (int from = 0; from < growing.length; from += BLOCK) {
      Interruption.check();
      addBlock(
          Arrays.copyOfRange(growing, from, Math.min(growing.length, from + BLOCK)), weights, unit);
    }
    for (int j : changed) {
      if (weights[j] / unit != summedWeights[j]) {
        addOuterProduct(matrix.feature(j), weights[j] / unit - summedWeights[j]);
        summedWeights[j] = weights[j] / unit;
      }
    }
  }

  private int[] changed(double[] weights, double unit) {
    return IntStream.range(0, summedWeights.length)
        .filter(
            j -> Math.abs(weights[j] / unit - summedWeights[j]) > SAME_WEIGHT * summedWeights[j])
        .toArray();
  }

  private void addBlock(int[] features, double[] weights, double unit) {
    double[][] columns = new double[features.length][];
    double[] roots = new double[features.length];
    for (int k = 0; k < features.length; k++) {
      int j = features[k];
      columns[k] = matrix.feature(j).values();
      roots[k] = Math.sqrt(weights[j] / unit - summedWeights[j]);
      summedWeights[j] = weights[j] / unit;
    }
    double[] origin = new double[rows];
    GramUpdate.add(
        new GramInput(columns, roots, origin, origin), IntStream.range(0, rows).toArray(), sum);
  }

  private void addOuterProduct(DesignColumn column, double weight) {
    double[] values = column.values();
    for (int e = 0; e < values.length; e++) {
      double[] row = sum[column.row(e)];
      if (column.isDense()) {
        Vectors.axpy(weight * values[e], values, 0, row, 0, e + 1);
        continue;
      }
      for (int other = 0; other <= e; other++) {
        row[column.row(other)] += weight * values[e] * values[other];
      }
    }
  }

  private Cholesky factor(double unit) {
    double[][] dense = new double[rows][rows];
    for (int i = 0; i < rows; i++) {
      int row = i;
      Arrays.setAll(dense[i], k -> unit * sum[Math.max(row, k)][Math.min(row, k)]);
      matrix.centre(dense[i]);
    }
    Cholesky factor = new Cholesky(rows);
    double[] column = new double[rows];
    for (int i = 0; i < rows; i++) {
      Interruption.check();
      int index = i;
      Arrays.setAll(column, k -> dense[k][index]);
      matrix.centre(column);
      factor.forward(column);
      // The identity keeps each pivot at 1 or more, which rounding must not undo.
      double rest = Math.max(0, column[i] - Vectors.dot(column, 0, column, 0, i));
      factor.append(column, Math.sqrt(1 + rest));
    }
    return factor;
  }

  private void conjugateGradients(double[] weights, double[] solution, double tolerance) {
    double[] residual = solution.clone();
    double[] direction = solution.clone();
    Arrays.fill(solution, 0);
    double square = Vectors.dot(residual, residual);
    double enough = Math.max(tolerance / 2, CG_REDUCTION * Math.sqrt(square));
    for (int step = 0; step < MAX_CG_STEPS && Math.sqrt(square) > enough; step++) {
      Interruption.check();
      double[] image = multiply(weights, direction);
      double distance = square / Vectors.dot(direction, image);
      Vectors.axpy(distance, direction, solution);
      Vectors.axpy(-distance, image, residual);
      double next = Vectors.dot(residual, residual);
      for (int i = 0; i < rows; i++) {
        direction[i] = residual[i] + next / square * direction[i];
      }
      matrix.centre(direction);
      square = next;
    }
  }

  private double[] multiply(double[] weights, double[] vector) {
    double[] image = vector.clone();
    for (int j = 0; j < weights.length; j++) {
      if (weights[j] != 0) {
        DesignColumn column = matrix.feature(j);
        column.addTo(image, weights[j] * column.dot(vector));
      }
    }
    matrix.centre(image);
    return image;
  }
}
