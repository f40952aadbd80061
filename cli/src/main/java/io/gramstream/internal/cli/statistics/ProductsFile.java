package io.gramstream.internal.cli.statistics;

import io.gramstream.path.CrossProducts;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * A file of cross-products or covariances that another program wrote.
 *
 * @param covariance whether they were given as sigma and gamma
 */
record ProductsFile(String name, CrossProducts products, boolean covariance, boolean hasMeans) {
  private static final List<String> KEYS =
      List.of(
          "features",
          "targets",
          "n",
          "xtx",
          "xty",
          "yty",
          "sigma",
          "gamma",
          "centered",
          "x_mean",
          "y_mean",
          "sdx");

  static ProductsFile read(JsonValue file) {
    if (file.get("path").isPresent()) {
      throw file.invalid("this is a fit, not statistics; see fit --save-stats");
    }
    file.requireOnlyKeys(KEYS);
    List<String> features = file.get("features").texts();
    List<String> targets = file.get("targets").texts();
    CrossProducts.Builder sums = CrossProducts.builder(features, targets);
    ifPresent(file.get("n"), n -> sums.n(n.integer()));
    ifPresent(file.get("xtx"), m -> squareMatrix(m, sums::xtx, sums::xtx));
    ifPresent(file.get("sigma"), m -> squareMatrix(m, sums::sigma, sums::sigma));
    ifPresent(file.get("xty"), m -> sums.xty(byFeature(m, targets.size())));
    ifPresent(file.get("gamma"), m -> sums.gamma(byFeature(m, targets.size())));
    ifPresent(file.get("yty"), v -> sums.yty(v.numbers()));
    ifPresent(file.get("centered"), flag -> sums.centered(flag.bool()));
    ifPresent(file.get("x_mean"), v -> sums.xMean(v.numbers()));
    ifPresent(file.get("y_mean"), v -> sums.yMean(v.numbers()));
    ifPresent(file.get("sdx"), v -> sums.sdx(v.numbers()));
    try {
      return new ProductsFile(
          file.file(), sums.build(), file.get("sigma").isPresent(), file.get("x_mean").isPresent());
    } catch (IllegalArgumentException e) {
      throw file.invalid(String.valueOf(e.getMessage()));
    }
  }

  private static void ifPresent(JsonValue entry, Consumer<JsonValue> use) {
    if (entry.isPresent()) {
      use.accept(entry);
    }
  }

  private static void squareMatrix(
      JsonValue matrix, Consumer<double[][]> full, Consumer<double[]> packed) {
    if (matrix.isNested()) {
      full.accept(matrix.rows());
    } else {
      packed.accept(matrix.numbers());
    }
  }

  /** A flat list is the column of the one target, or else the row of the one feature. */
  private static double[][] byFeature(JsonValue matrix, int targets) {
    if (matrix.isNested()) {
      return matrix.rows();
    }
    return targets == 1
        ? Arrays.stream(matrix.numbers()).mapToObj(x -> new double[] {x}).toArray(double[][]::new)
        : new double[][] {matrix.numbers()};
  }
}
