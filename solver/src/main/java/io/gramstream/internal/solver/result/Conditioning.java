package io.gramstream.internal.solver.result;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.text.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The warning about a fit whose features are too nearly collinear for their Gram matrix. */
public final class Conditioning {
  public static final String REMEDY =
      "centre the features, or write powers as poly(x, k, range=[low, high])";

  /** Standardised coefficients this long must cancel, which only collinear features allow. */
  private static final double CANCELLING_NORM = 10;

  /** Rounding in the moments, over an eigenvalue this small, leaves fewer than 6 digits. */
  private static final double MIN_EIGENVALUE = 1e6 * Math.ulp(1.0);

  private static final int INVERSE_ITERATIONS = 3;

  /** A feature is named if it has this much of the eigenvector, which has length 1. */
  private static final double NAMED_SHARE = 0.01;

  private static final int MAX_NAMES = 10;

  private Conditioning() {}

  /** Whether standardised coefficients are large enough to be worth a {@link #warning}. */
  public static boolean isSuspect(double[] coefficients) {
    return Vectors.dot(coefficients, coefficients) > CANCELLING_NORM * CANCELLING_NORM;
  }

  /** Finds the least eigenvalue of the support's Gram matrix, by inverse iteration. */
  public static Optional<String> warning(StandardizedDesign design, double[] coefficients) {
    ActiveSet support = ActiveSet.independent(design, j -> coefficients[j] != 0);
    double[] vector = Arrays.stream(support.members()).mapToDouble(j -> coefficients[j]).toArray();
    double growth = normalise(vector);
    for (int round = 0; round < INVERSE_ITERATIONS; round++) {
      support.solve(vector);
      growth = normalise(vector);
    }
    if (!(growth > 1 / MIN_EIGENVALUE)) {
      return Optional.empty();
    }
    List<String> names =
        IntStream.range(0, vector.length)
            .filter(k -> Math.abs(vector[k]) > NAMED_SHARE)
            .mapToObj(k -> design.features().get(support.member(k)))
            .toList();
    return Optional.of(sentence(Spelling.list(names, MAX_NAMES)));
  }

  static String sentence(String features) {
    return "the least penalised fits are too ill-conditioned to trust: %s are so close to collinear that rounding blurs their difference; %s"
        .formatted(features, REMEDY);
  }

  /** Scales a vector to length 1, and returns the length that it had. */
  private static double normalise(double[] vector) {
    double length = Math.sqrt(Vectors.dot(vector, vector));
    Arrays.setAll(vector, k -> vector[k] / length);
    return length;
  }
}
