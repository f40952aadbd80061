package io.gramstream;

import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.PathPoint;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Weighted rows with correlated features and two targets, as plain arrays. */
final class TwoTargetData {
  final double[][] x;
  final double[][] y;
  final double[] weights;

  TwoTargetData(int rows, int features, long seed) {
    Random random = new Random(seed);
    x = new double[rows][features];
    y = new double[2][rows];
    weights = random.doubles(rows, 0.2, 3).toArray();
    for (int i = 0; i < rows; i++) {
      double shared = random.nextGaussian();
      Arrays.setAll(x[i], j -> (1 + j % 3) * (shared + random.nextGaussian()) + j % 5);
      y[0][i] = 3 + 2 * x[i][0] - x[i][2] + 2 * random.nextGaussian();
      y[1][i] = 0.3 * x[i][1] + 0.1 * x[i][2] + 0.5 * random.nextGaussian();
    }
  }

  DatasetBuilder all() {
    return where(i -> true);
  }

  DatasetBuilder where(IntPredicate kept) {
    int[] rows = IntStream.range(0, x.length).filter(kept).toArray();
    return Dataset.builder(IntStream.of(rows).mapToObj(i -> x[i]).toArray(double[][]::new))
        .target("a", pick(y[0], rows))
        .target("b", pick(y[1], rows))
        .weights(pick(weights, rows));
  }

  double weight(IntPredicate kept) {
    return IntStream.range(0, x.length).filter(kept).mapToDouble(i -> weights[i]).sum();
  }

  double meanSquaredError(PathPoint fit, int target, IntPredicate kept) {
    double[] fitted = Regression.predict(fit, x);
    return IntStream.range(0, x.length)
            .filter(kept)
            .mapToDouble(i -> weights[i] * Math.pow(y[target][i] - fitted[i], 2))
            .sum()
        / weight(kept);
  }

  static double[] pick(double[] values, int[] indices) {
    return IntStream.of(indices).mapToDouble(i -> values[i]).toArray();
  }
}
