package io.gramstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.path.FitOptions;
import io.gramstream.path.MultiTarget;
import io.gramstream.path.PenaltyType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The conditions of a stationary point under any penalty, from the objective as the manual states
 * it, with none of the solver's code.
 *
 * @param terms each feature's term
 * @param units what each feature's coefficient is multiplied by in the penalty
 * @param varies whether a feature can explain anything
 */
record PenaltyConditions(
    FitOptions options, List<String> terms, IntToDoubleFunction units, IntPredicate varies) {
  /**
   * The largest violation.
   *
   * @param beta the coefficients, by target or class, and then feature
   * @param scores minus the gradient of the mean loss in those
   */
  double violation(double lambda, double[][] beta, double[][] scores) {
    int[] kept =
        IntStream.range(0, terms.size())
            .filter(j -> !options.exclude().contains("x" + j))
            .toArray();
    double meanFactor = IntStream.of(kept).mapToDouble(this::factor).average().orElseThrow();
    Map<List<Object>, List<Entry>> groups = new HashMap<>();
    for (int t = 0; t < beta.length; t++) {
      for (int j : kept) {
        String name = "x" + j;
        if (!varies.test(j)) {
          assertThat(beta[t][j]).isZero();
          continue;
        }
        assertThat(beta[t][j]).isBetween(options.lower(name), options.upper(name));
        boolean byTerm = options.penalty() == PenaltyType.GROUP_LASSO && factor(j) > 0;
        double strength = lambda * factor(j) / meanFactor;
        double unit = options.standardize() ? units.applyAsDouble(j) : 1;
        double b = unit * beta[t][j];
        groups
            .computeIfAbsent(
                List.of(
                    byTerm ? terms.get(j) : j, options.multiTarget() == MultiTarget.JOINT ? -1 : t),
                key -> new ArrayList<>())
            .add(
                new Entry(
                    j,
                    b,
                    scores[t][j] / unit - strength * (1 - options.alpha()) * b,
                    strength * options.alpha(),
                    beta[t][j] == options.lower(name),
                    beta[t][j] == options.upper(name)));
      }
    }
    return groups.values().stream().mapToDouble(this::violation).max().orElse(0);
  }

  private record Entry(
      int feature, double b, double pull, double l1, boolean atLower, boolean atUpper) {
    double unblocked(double gradient) {
      return (gradient > 0 ? atUpper : atLower) ? 0 : Math.abs(gradient);
    }
  }

  /** Under the lasso the group costs √(its features) ‖l1 ∘ b‖. */
  private double violation(List<Entry> group) {
    double l1 = group.get(0).l1();
    double root = Math.sqrt((double) group.stream().map(Entry::feature).distinct().count());
    double norm = group.stream().mapToDouble(e -> e.l1() * e.b()).reduce(0, Math::hypot);
    if (norm > 0) {
      double slope = root * relativeSlope(norm / l1 / l1);
      return largest(group, e -> e.unblocked(e.pull() - slope * e.l1() * e.l1() * e.b() / norm));
    }
    double strength =
        group.stream().mapToDouble(e -> e.unblocked(e.pull()) / e.l1()).reduce(0, Math::hypot);
    double unmet = l1 == 0 ? 1 : Math.max(0, 1 - root / strength);
    return unmet * largest(group, e -> e.unblocked(e.pull()));
  }

  /** The penalty's slope at this many thresholds from 0, over its slope at 0. */
  private double relativeSlope(double x) {
    double gamma = options.concavity();
    return switch (options.penalty()) {
      case MCP -> x < gamma ? 1 - x / gamma : 0;
      case SCAD -> x <= 1 ? 1 : x < gamma ? (gamma - x) / (gamma - 1) : 0;
      default -> 1;
    };
  }

  private double factor(int feature) {
    return options.penaltyFactor().getOrDefault("x" + feature, 1.0);
  }

  private static double largest(List<Entry> group, ToDoubleFunction<Entry> of) {
    return group.stream().mapToDouble(of).max().orElseThrow();
  }
}
