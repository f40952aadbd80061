package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.kernel.Interruption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Follows a non-convex path down from lambda_max, by fixed steps. A fit at any lambda starts from
 * the rung above it, so the local minimum that it finds depends on the data and that lambda alone:
 * not on the grid, its order, or an earlier fit. The rungs are the default grid's lambdas.
 *
 * @param <S> a solution
 */
public final class LambdaLadder<S> {
  private static final double LOG_RATIO = Math.log(LambdaGrid.defaultRatio(false)) / 99;

  /** The last is at 1e-12 of lambda_max, below which the penalty is rounding. */
  private static final int MAX_RUNGS = 298;

  /** A lambda within this many steps of a rung is that rung's. */
  private static final double SAME_RUNG = 1e-9;

  /** Descends from some coefficients, by target and then feature, to a stationary point. */
  public interface Descent<S> {
    S solve(double lambda, double[][] start);
  }

  private final double lambdaMax;
  private final int size;
  private final Descent<S> descent;
  private final Function<S, double[][]> coefficientsOf;

  /** The null model, and then the solution at each rung so far. */
  private final List<List<SparseRow>> solved = new ArrayList<>();

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record SparseRow(int[] indices, double[] values) {}

  /** With the descent that solves the rungs that no caller asks for. */
  public LambdaLadder(
      double lambdaMax,
      double[][] nullModel,
      Descent<S> descent,
      Function<S, double[][]> coefficientsOf) {
    this.coefficientsOf = coefficientsOf;
    this.lambdaMax = lambdaMax;
    this.descent = descent;
    size = nullModel[0].length;
    keep(nullModel);
  }

  /** Solves at a lambda with the given descent. With no penalty, it starts from the null model. */
  public S solve(double lambda, Descent<S> last) {
    double position = lambda > 0 && lambdaMax > 0 ? Math.log(lambda / lambdaMax) / LOG_RATIO : -1;
    int above = (int) Math.max(0, Math.min(MAX_RUNGS, Math.ceil(position - SAME_RUNG)));
    for (int rung = solved.size() - 1; rung < above; rung++) {
      Interruption.check();
      S next = descent.solve(lambdaMax * Math.exp(rung * LOG_RATIO), startOf(rung));
      keep(coefficientsOf.apply(next));
    }
    S solution = last.solve(lambda, startOf(above));
    if (above == solved.size() - 1 && Math.abs(position - above) <= SAME_RUNG) {
      keep(coefficientsOf.apply(solution));
    }
    return solution;
  }

  private void keep(double[][] coefficients) {
    List<SparseRow> rows = new ArrayList<>();
    for (double[] row : coefficients) {
      int[] indices = IntStream.range(0, size).filter(j -> row[j] != 0).toArray();
      rows.add(new SparseRow(indices, IntStream.of(indices).mapToDouble(j -> row[j]).toArray()));
    }
    solved.add(rows);
  }

  private double[][] startOf(int rung) {
    List<SparseRow> rows = solved.get(rung);
    double[][] start = new double[rows.size()][size];
    for (int t = 0; t < start.length; t++) {
      SparseRow row = rows.get(t);
      for (int k = 0; k < row.indices().length; k++) {
        start[t][row.indices()[k]] = row.values()[k];
      }
    }
    return start;
  }
}
