package io.gramstream.internal.cli.statistics;

import io.gramstream.path.CrossProducts;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Cross-products or covariances that were written elsewhere.
 *
 * @param covariance whether they came as sigma and gamma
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
      throw file.refusal("this is a fit, not statistics; see fit --save-stats");
    }
    file.allowing(KEYS);
    List<String> features = file.get("features").texts();
    List<String> targets = file.get("targets").texts();
    CrossProducts.Builder sums = CrossProducts.builder(features, targets);
    given(file.get("n"), n -> sums.n(n.whole()));
    given(file.get("xtx"), m -> square(m, sums::xtx, sums::xtx));
    given(file.get("sigma"), m -> square(m, sums::sigma, sums::sigma));
    given(file.get("xty"), m -> sums.xty(byFeature(m, targets.size())));
    given(file.get("gamma"), m -> sums.gamma(byFeature(m, targets.size())));
    given(file.get("yty"), v -> sums.yty(v.numbers()));
    given(file.get("centered"), flag -> sums.centered(flag.flag()));
    given(file.get("x_mean"), v -> sums.xMean(v.numbers()));
    given(file.get("y_mean"), v -> sums.yMean(v.numbers()));
    given(file.get("sdx"), v -> sums.sdx(v.numbers()));
    try {
      return new ProductsFile(
          file.file(), sums.build(), file.get("sigma").isPresent(), file.get("x_mean").isPresent());
    } catch (IllegalArgumentException e) {
      throw file.refusal(String.valueOf(e.getMessage()));
    }
  }

  private static void given(JsonValue entry, Consumer<JsonValue> use) {
    if (entry.isPresent()) {
      use.accept(entry);
    }
  }

  private static void square(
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
