package io.gramstream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** Kinds of random data that are hard on a path solver. */
enum HardDesign {
  CORRELATED,
  BADLY_SCALED,
  /** Duplicates, multiples, sums, averages and constants among the columns. */
  RANK_DEFICIENT,
  /** A column for every level of several factors, balanced and not, and duplicates of some. */
  FACTORS,
  WIDE,
  /** Few rows of small integers and a target like them: exact ties everywhere. */
  TIED;

  /** Every shape with each of some seeds; {@code -Dseeds=N} searches further. */
  static Stream<Arguments> cases() {
    return Arrays.stream(values())
        .flatMap(
            shape ->
                IntStream.range(0, Integer.getInteger("seeds", 12))
                    .mapToObj(seed -> Arguments.of(shape, seed)));
  }

  /** Rows with or without weights and an intercept, as the generator has it. */
  Rows rows(Random random) {
    int n = this == TIED ? 8 : this == WIDE ? 12 + random.nextInt(24) : 120;
    List<double[]> columns = columns(n, random);
    Collections.shuffle(columns, random);
    double[] y = this == TIED ? integers(n, 4, random) : noisySum(columns, random);
    y[0] += this == TIED ? 4 : 0;
    if (this == BADLY_SCALED) {
      columns.forEach(column -> rescale(column, random));
      rescale(y, random);
    }
    double[] weights = new double[n];
    boolean weighted = this != TIED && random.nextInt(3) == 0;
    Arrays.setAll(weights, i -> weighted ? 0.1 + 3 * random.nextDouble() : 1);
    return new Rows(y, weights, columns, random.nextInt(4) > 0);
  }

  private List<double[]> columns(int n, Random random) {
    return switch (this) {
      case CORRELATED -> correlated(n, 10 + random.nextInt(50), 0.95, random);
      case BADLY_SCALED -> correlated(n, 12, 0.5, random);
      case RANK_DEFICIENT -> withCombinations(correlated(n, 8, 0.5, random));
      case FACTORS -> factors(n, random);
      case WIDE -> correlated(n, 70, 0.4, random);
      case TIED ->
          new ArrayList<>(Stream.generate(() -> integers(n, 2, random)).limit(12).toList());
    };
  }

  static List<double[]> correlated(int n, int p, double correlation, Random random) {
    double[] shared = new double[n];
    Arrays.setAll(shared, i -> Math.sqrt(correlation) * random.nextGaussian());
    List<double[]> columns = new ArrayList<>();
    for (int j = 0; j < p; j++) {
      columns.add(
          Arrays.stream(shared)
              .map(value -> value + Math.sqrt(1 - correlation) * random.nextGaussian())
              .toArray());
    }
    return columns;
  }

  static double[] noisySum(List<double[]> columns, Random random) {
    double[] y = new double[columns.get(0).length];
    Arrays.setAll(y, i -> 1 + random.nextGaussian());
    for (double[] column : columns) {
      double effect = random.nextBoolean() ? 0 : random.nextGaussian();
      Arrays.setAll(y, i -> y[i] + effect * column[i]);
    }
    return y;
  }

  private static List<double[]> withCombinations(List<double[]> columns) {
    columns.add(columns.get(0).clone());
    columns.add(combine(-3, columns.get(1), 0, columns.get(1)));
    columns.add(combine(1, columns.get(2), 1, columns.get(3)));
    columns.add(combine(0.5, columns.get(4), 0.5, columns.get(5)));
    columns.add(combine(0.25, columns.get(4), -0.75, columns.get(6)));
    columns.add(Arrays.stream(columns.get(0)).map(value -> 0.3).toArray());
    columns.add(new double[columns.get(0).length]);
    return columns;
  }

  private static List<double[]> factors(int n, Random random) {
    List<double[]> columns = correlated(n, 3, 0.5, random);
    for (int levels : new int[] {2, 2, 3, 4, 6, 7}) {
      boolean balanced = random.nextBoolean();
      List<Integer> codes = new ArrayList<>();
      for (int i = 0; i < n; i++) {
        codes.add(balanced ? i % levels : random.nextInt(levels));
      }
      Collections.shuffle(codes, random);
      IntStream.range(0, levels)
          .mapToObj(level -> codes.stream().mapToDouble(code -> code == level ? 1 : 0).toArray())
          .forEach(columns::add);
    }
    columns.add(columns.get(0).clone());
    columns.add(columns.get(11).clone());
    return columns;
  }

  private static double[] integers(int n, int bound, Random random) {
    return random.ints(n, 0, bound).asDoubleStream().toArray();
  }

  private static double[] combine(double a, double[] x, double b, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> a * x[i] + b * y[i]).toArray();
  }

  private static void rescale(double[] column, Random random) {
    double scale = Math.pow(10, random.nextInt(12) - 8);
    double shift = 10 * random.nextGaussian();
    Arrays.setAll(column, i -> scale * (column[i] + shift));
  }
}
