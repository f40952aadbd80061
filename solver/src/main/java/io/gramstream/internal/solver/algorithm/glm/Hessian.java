package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.QuadraticApproximation;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.Cholesky;
import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import io.gramstream.path.FitOptionException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A dense Hessian in some {@link Coordinates} and the entry after them, summed from Gram matrices
 * of either sign. The gaussian solvers take it as the moments of a least-squares problem.
 */
final class Hessian {
  /** What is left of a diagonal entry is rounding if it is under this share of its terms. */
  private static final double CANCELLED = 1e-12;

  /** A negative eigenvalue beyond this share of the terms is no rounding. */
  private static final double NEGATIVE = 1e-9;

  private final Coordinates coordinates;
  private final int[] chosen;

  /** By entry of a point, its row here or −1. */
  private final int[] positions;

  private final double[][] lower;
  private final double[] magnitudes;

  /** A zero matrix for some rising coordinates. */
  Hessian(Coordinates coordinates, int[] chosen) {
    if (chosen.length >= Likelihood.MAX_MATRIX_WIDTH) {
      throw new FitOptionException(
          "alpha",
          "the fit needs a matrix of %s coefficients, and this family's can have under %s; use the lasso with max_nonzero, or fewer features"
              .formatted(chosen.length, Likelihood.MAX_MATRIX_WIDTH));
    }
    this.coordinates = coordinates;
    this.chosen = chosen;
    positions = new int[coordinates.size() + 1];
    Arrays.setAll(positions, c -> Math.max(-1, Arrays.binarySearch(chosen, c)));
    positions[coordinates.size()] = chosen.length;
    lower =
        IntStream.rangeClosed(0, chosen.length)
            .mapToObj(i -> new double[i + 1])
            .toArray(double[][]::new);
    magnitudes = new double[lower.length];
  }

  /** The features, rising, that have a row here in either of two classes. */
  int[] features(int first, int second) {
    return IntStream.range(0, coordinates.features())
        .filter(j -> position(first, j) >= 0 || position(second, j) >= 0)
        .toArray();
  }

  /**
   * Adds a multiple of the Hessian of half a sum of squares.
   *
   * @param features those whose columns follow the response in its moments
   */
  void add(
      double factor, QuadraticApproximation.Squares squares, int[] features, double[] centres) {
    Moments moments = squares.working();
    int count = features.length;
    // The last column is the intercept's.
    int[] plus = new int[count + 1];
    int[] minus = new int[count + 1];
    double[] means = new double[count + 1];
    for (int a = 0; a <= count; a++) {
      plus[a] = position(squares.first(), a < count ? features[a] : -1);
      minus[a] = position(squares.second(), a < count ? features[a] : -1);
      means[a] = a < count ? moments.mean(1 + a) - centres[features[a]] : 1;
    }
    double[] comoments = new double[count + 2];
    for (int a = 0; a <= count; a++) {
      if (plus[a] < 0 && minus[a] < 0) {
        continue;
      }
      if (a < count) {
        moments.comoments(1 + a, comoments);
      } else {
        Arrays.fill(comoments, 0);
      }
      for (int b = 0; b <= count; b++) {
        double product = factor * (comoments[1 + b] + moments.weight() * means[a] * means[b]);
        add(plus[a], plus[b], product);
        add(minus[a], minus[b], product);
        add(plus[a], minus[b], -product);
        add(minus[a], plus[b], -product);
      }
    }
  }

  /** Whether no direction has a negative curvature, but for rounding. */
  boolean isSemidefinite() {
    double[] scales = Arrays.stream(magnitudes).map(m -> m > 0 ? 1 / Math.sqrt(m) : 0).toArray();
    Cholesky factor = new Cholesky(lower.length);
    for (int i = 0; i < lower.length; i++) {
      double[] column = new double[i];
      for (int k = 0; k < i; k++) {
        column[k] = lower[i][k] * scales[i] * scales[k];
      }
      factor.forward(column);
      double pivot = lower[i][i] * scales[i] * scales[i] + NEGATIVE - Vectors.dot(column, column);
      if (!(pivot > 0)) {
        return false;
      }
      factor.append(column, Math.sqrt(pivot));
    }
    return true;
  }

  /**
   * The moments of a working response and the chosen coordinates, whose least-squares problem is
   * the likelihood's quadratic expansion about a point. No other coordinate may have a value there.
   */
  Moments workingMoments(Likelihood likelihood, LikelihoodValue at) {
    int size = chosen.length;
    double total = likelihood.summaries.weight();
    boolean intercept = likelihood.intercept;
    double weight = intercept ? lower[size][size] : total * likelihood.targetScale;
    double interceptScore = -total * at.gradient()[coordinates.size()];
    double[] shifts = new double[size];
    Arrays.setAll(shifts, i -> intercept ? lower[size][i] / weight : 0);
    double[] coefficients = IntStream.of(chosen).mapToDouble(c -> at.point()[c]).toArray();

    double[] means = new double[1 + size];
    means[0] =
        at.point()[coordinates.size()]
            + Vectors.dot(coefficients, shifts)
            + interceptScore / weight;
    double[] comoments = new double[(size + 1) * (size + 2) / 2];
    double[] withResponse = new double[size];
    for (int i = 0; i < size; i++) {
      means[1 + i] = intercept ? likelihood.centre(chosen[i]) + shifts[i] : 0;
      withResponse[i] += -total * at.gradient()[chosen[i]] - shifts[i] * interceptScore;
      for (int k = 0; k <= i; k++) {
        double comoment = isFlat(i) || isFlat(k) ? 0 : lower[i][k] - weight * shifts[i] * shifts[k];
        comoments[(i + 1) * (i + 2) / 2 + 1 + k] = comoment;
        withResponse[i] += comoment * coefficients[k];
        withResponse[k] += k < i ? comoment * coefficients[i] : 0;
      }
    }
    for (int i = 0; i < size; i++) {
      comoments[(i + 1) * (i + 2) / 2] = withResponse[i];
    }
    // The response's own square only sets the solvers' scale.
    comoments[0] =
        Math.abs(Vectors.dot(coefficients, withResponse)) + total * likelihood.targetScale;
    double[] none = {};
    int[] noLengths = {};
    return Moments.of(
        new MomentsState(
            1 + size,
            likelihood.summaries.rows(),
            weight,
            means,
            new double[1 + size],
            comoments,
            none,
            noLengths,
            none,
            noLengths,
            noLengths,
            none));
  }

  /** So it is for a feature that is constant within each stratum. */
  private boolean isFlat(int row) {
    return lower[row][row] <= CANCELLED * magnitudes[row];
  }

  /** The row of a class's feature, or of its intercept for −1; −1 if there is none. */
  private int position(int klass, int feature) {
    return klass < 0
        ? -1
        : positions[feature < 0 ? coordinates.intercept(klass) : coordinates.of(klass, feature)];
  }

  private void add(int row, int column, double value) {
    if (column >= 0 && row >= column) {
      lower[row][column] += value;
      magnitudes[row] += row == column ? Math.abs(value) : 0;
    }
  }
}
