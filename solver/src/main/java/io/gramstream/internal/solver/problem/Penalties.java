package io.gramstream.internal.solver.problem;

import io.gramstream.path.FitOptions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What the options say of each coefficient, in the data's units.
 *
 * @param units what a coefficient is multiplied by before it is penalised
 * @param factors of its penalty
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Penalties(double[] units, double[] factors, double[] lower, double[] upper) {
  /** The penalties of features with these deviations. The factors sum to their number. */
  public static Penalties of(
      List<String> features, IntToDoubleFunction deviation, FitOptions options) {
    Map<String, Double> given = options.penaltyFactor();
    double[] factors =
        features.stream().mapToDouble(name -> given.getOrDefault(name, 1.0)).toArray();
    double mean = Arrays.stream(factors).average().orElse(0);
    boolean standardize = options.standardize();
    return new Penalties(
        IntStream.range(0, features.size())
            .mapToDouble(deviation)
            .map(s -> standardize && s > 0 ? s : 1)
            .toArray(),
        Arrays.stream(factors).map(factor -> mean > 0 ? factor / mean : 0).toArray(),
        features.stream().mapToDouble(options::lower).toArray(),
        features.stream().mapToDouble(options::upper).toArray());
  }

  /** Those of some features, with each factor multiplied. */
  public Penalties among(int[] features, double multiple) {
    return new Penalties(
        IntStream.of(features).mapToDouble(j -> units[j]).toArray(),
        IntStream.of(features).mapToDouble(j -> factors[j] * multiple).toArray(),
        IntStream.of(features).mapToDouble(j -> lower[j]).toArray(),
        IntStream.of(features).mapToDouble(j -> upper[j]).toArray());
  }
}
