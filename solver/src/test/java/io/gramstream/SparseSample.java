package io.gramstream;

import io.gramstream.family.Family;
import io.gramstream.path.Dataset;
import io.gramstream.path.DatasetBuilder;
import io.gramstream.path.FitOptions;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Simulated rows whose features have a correlation of 0.3, and of which the first few matter. */
final class SparseSample {
  final Family family;
  final double[][] x;
  final double[] y;

  SparseSample(Family family, int rows, int features, long seed, double... effects) {
    Random random = new Random(seed);
    this.family = family;
    List<double[]> columns = HardDesign.correlated(rows, features, 0.3, random);
    x = new double[rows][features];
    y = new double[rows];
    for (int i = 0; i < rows; i++) {
      double link = 0;
      for (int j = 0; j < features; j++) {
        x[i][j] = columns.get(j)[i];
        link += j < effects.length ? effects[j] * x[i][j] : 0;
      }
      y[i] =
          family == Family.GAUSSIAN
              ? link + random.nextGaussian()
              : GlmSample.draw(family, family.mean(link), random);
    }
  }

  DatasetBuilder builder() {
    return Dataset.builder(x).family(family).target(y);
  }

  static RegressionPath fit(DatasetBuilder rows, Map<String, ?> keys) {
    return Regression.fit(rows.build(), FitOptions.fromMap(keys)).get(0);
  }
}
