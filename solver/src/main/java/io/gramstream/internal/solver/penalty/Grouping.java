package io.gramstream.internal.solver.penalty;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Which coefficients share a norm, and the penalty on each norm.
 *
 * @param groupOf each coefficient's group; groups are numbered in the order of their first members
 * @param costs for each coefficient, what its group's threshold is multiplied by
 * @param multiplier how much of the penalty factors is a {@linkplain FeaturePenalties#subset change
 *     of the objective's scale}, which must not move the knots of MCP and SCAD
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Grouping(int[] groupOf, double[] costs, NormPenalty onNorm, double multiplier) {
  /** A group for each coefficient. */
  public static Grouping separate(int size, NormPenalty onNorm) {
    double[] costs = new double[size];
    Arrays.fill(costs, 1);
    return new Grouping(IntStream.range(0, size).toArray(), costs, onNorm, 1);
  }

  /** The group lasso over terms. A coefficient whose term has no name is a group by itself. */
  static Grouping ofTerms(int size, IntFunction<List<String>> termOf) {
    int[] groupOf = number(size, j -> termOf.apply(j).isEmpty() ? j : termOf.apply(j));
    int[] sizes = sizes(groupOf);
    double[] costs = IntStream.of(groupOf).mapToDouble(g -> Math.sqrt(sizes[g])).toArray();
    return new Grouping(groupOf, costs, new Lasso(), 1);
  }

  /**
   * The grouping of these coefficients repeated for each class, and then of some separate ones.
   *
   * @param joint whether a group spans the classes, at the cost that it has in one
   */
  public Grouping repeated(int classes, boolean joint, int separate) {
    int each = groupOf.length;
    int all = classes * each;
    return new Grouping(
        number(all + separate, c -> c < all ? groupOf[c % each] + (joint ? 0 : c - c % each) : c),
        IntStream.range(0, all + separate)
            .mapToDouble(c -> c < all ? costs[c % each] : 1)
            .toArray(),
        onNorm,
        multiplier);
  }

  /** The grouping of some coefficients, which are whole groups. */
  Grouping subset(int[] features, double by) {
    return new Grouping(
        number(features.length, k -> groupOf[features[k]]),
        IntStream.of(features).mapToDouble(j -> costs[j]).toArray(),
        onNorm,
        multiplier * by);
  }

  /**
   * The least lambda that keeps every group at 0, from that of each coefficient under the lasso.
   */
  public double lambdaMax(IntToDoubleFunction ofCoefficient) {
    double[] norms = new double[groupOf.length];
    for (int j = 0; j < groupOf.length; j++) {
      norms[groupOf[j]] = Math.hypot(norms[groupOf[j]], ofCoefficient.applyAsDouble(j) / costs[j]);
    }
    return Arrays.stream(norms).max().orElse(0);
  }

  /** Each group's coefficients, rising. */
  int[][] members() {
    int[] left = sizes(groupOf);
    int[][] members = IntStream.of(left).mapToObj(int[]::new).toArray(int[][]::new);
    for (int j = groupOf.length - 1; j >= 0; j--) {
      members[groupOf[j]][--left[groupOf[j]]] = j;
    }
    return members;
  }

  private static int[] sizes(int[] groupOf) {
    int[] sizes = new int[IntStream.of(groupOf).max().orElse(-1) + 1];
    IntStream.of(groupOf).forEach(g -> sizes[g]++);
    return sizes;
  }

  /** Gives equal keys one number. */
  private static int[] number(int size, IntFunction<Object> keyOf) {
    Map<Object, Integer> numbers = new HashMap<>();
    int[] groupOf = new int[size];
    Arrays.setAll(groupOf, j -> numbers.computeIfAbsent(keyOf.apply(j), key -> numbers.size()));
    return groupOf;
  }
}
