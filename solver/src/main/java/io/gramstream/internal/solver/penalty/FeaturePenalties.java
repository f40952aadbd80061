package io.gramstream.internal.solver.penalty;

import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.PenaltyType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Each coefficient's penalty factor, bounds and group.
 *
 * @param scales what a coefficient is multiplied by before it is penalised
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FeaturePenalties(
    double[] scales, double[] factors, double[] lower, double[] upper, Grouping grouping) {
  /** The penalties of features with these deviations. The factors sum to their number. */
  public static FeaturePenalties of(
      List<String> features, IntToDoubleFunction deviation, FitOptions options) {
    Map<String, Double> given = options.penaltyFactor();
    double[] factors =
        features.stream().mapToDouble(name -> given.getOrDefault(name, 1.0)).toArray();
    double mean = Arrays.stream(factors).average().orElse(0);
    boolean standardize = options.standardize();
    return new FeaturePenalties(
        IntStream.range(0, features.size())
            .mapToDouble(deviation)
            .map(s -> standardize && s > 0 ? s : 1)
            .toArray(),
        Arrays.stream(factors).map(factor -> mean > 0 ? factor / mean : 0).toArray(),
        features.stream().mapToDouble(options::lower).toArray(),
        features.stream().mapToDouble(options::upper).toArray(),
        Grouping.separate(factors.length, NormPenalty.of(options)));
  }

  /**
   * The same, with a group for each of a dataset's terms if the options ask for the group lasso. A
   * feature that is unpenalised, or has no scale, is not counted in its term. So a level with no
   * rows changes nothing.
   */
  public FeaturePenalties withTerms(Dataset data, IntToDoubleFunction scale, FitOptions options) {
    if (options.penalty() != PenaltyType.GROUP_LASSO) {
      return this;
    }
    return with(
        Grouping.ofTerms(
            factors.length,
            j -> factors[j] > 0 && scale.applyAsDouble(j) > 0 ? data.termNames(j) : List.of()));
  }

  public FeaturePenalties with(Grouping other) {
    return new FeaturePenalties(scales, factors, lower, upper, other);
  }

  /** The same with the chosen coefficients fixed at the given values, by their bounds. */
  public FeaturePenalties fixing(IntPredicate fixed, double[] values) {
    double[] from = lower.clone();
    double[] to = upper.clone();
    IntStream.range(0, from.length).filter(fixed).forEach(j -> from[j] = to[j] = values[j]);
    return new FeaturePenalties(scales, factors, from, to, grouping);
  }

  /** The same for coefficients u = b · multiplier(j) / divisor. A multiplier of 0 fixes u at 0. */
  public FeaturePenalties rescaled(IntToDoubleFunction multiplier, double divisor) {
    int size = scales.length;
    FeaturePenalties scaled =
        new FeaturePenalties(
            new double[size], factors, new double[size], new double[size], grouping);
    for (int j = 0; j < size; j++) {
      double by = multiplier.applyAsDouble(j);
      scaled.scales[j] = by > 0 ? scales[j] / by : 1;
      scaled.lower[j] = by > 0 ? lower[j] * by / divisor : 0;
      scaled.upper[j] = by > 0 ? upper[j] * by / divisor : 0;
    }
    return scaled;
  }

  /** The penalties of some whole groups, times a multiplier. */
  public FeaturePenalties subset(int[] features, double multiplier) {
    return new FeaturePenalties(
        IntStream.of(features).mapToDouble(j -> scales[j]).toArray(),
        IntStream.of(features).mapToDouble(j -> factors[j] * multiplier).toArray(),
        IntStream.of(features).mapToDouble(j -> lower[j]).toArray(),
        IntStream.of(features).mapToDouble(j -> upper[j]).toArray(),
        grouping.subset(features, multiplier));
  }
}
