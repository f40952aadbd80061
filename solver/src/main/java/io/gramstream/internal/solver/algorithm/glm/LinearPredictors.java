package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.data.RowBlock;
import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;

/**
 * Computes Xβ, and the score vector Xᵀs, in one pass over the rows. Dense columns are centred as
 * they are read. The centres of the others are taken off once, so zeros cost nothing.
 */
final class LinearPredictors {
  private final int[] featureOf;
  private final double[] centres;
  private final double[] point;
  private final double[] coefficients;
  private final double[] columnCentres;
  private final double[] sums;
  private int denseWidth;
  private double base = Double.NaN;
  private double total;

  LinearPredictors(int[] featureOfColumn, double[] centres, double[] point) {
    featureOf = featureOfColumn;
    this.centres = centres;
    this.point = point;
    coefficients = Arrays.stream(featureOf).mapToDouble(j -> j < 0 ? 0 : point[j]).toArray();
    columnCentres = Arrays.stream(featureOf).mapToDouble(j -> j < 0 ? 0 : centres[j]).toArray();
    sums = new double[featureOf.length];
  }

  /** A row's linear predictor, less its offset. */
  double of(RowBlock block, int row) {
    if (Double.isNaN(base)) {
      denseWidth = block.denseWidth();
      double[] remaining = sparseCentres();
      base = point[remaining.length] - Vectors.dot(point, 0, remaining, 0, remaining.length);
    }
    double[] dense = block.dense();
    double sum = base;
    for (int c = 0, at = row * denseWidth; c < denseWidth; c++) {
      sum += coefficients[c] * (dense[at + c] - columnCentres[c]);
    }
    for (int e = block.starts()[row]; e < block.starts()[row + 1]; e++) {
      sum += coefficients[block.columns()[e]] * block.values()[e];
    }
    return sum;
  }

  /** Adds a row's weighted score. */
  void addScore(RowBlock block, int row, double score) {
    double[] dense = block.dense();
    for (int c = 0, at = row * denseWidth; c < denseWidth; c++) {
      sums[c] += score * (dense[at + c] - columnCentres[c]);
    }
    for (int e = block.starts()[row]; e < block.starts()[row + 1]; e++) {
      sums[block.columns()[e]] += score * block.values()[e];
    }
    total += score;
  }

  /** The score vector: an entry for each centred feature, and then the intercept's. */
  double[] scores() {
    double[] scores = new double[centres.length + 1];
    Vectors.axpy(-total, sparseCentres(), 0, scores, 0, centres.length);
    for (int c = 0; c < sums.length; c++) {
      if (featureOf[c] >= 0) {
        scores[featureOf[c]] += sums[c];
      }
    }
    scores[centres.length] = total;
    return scores;
  }

  private double[] sparseCentres() {
    double[] remaining = centres.clone();
    Arrays.stream(featureOf, 0, denseWidth).filter(j -> j >= 0).forEach(j -> remaining[j] = 0);
    return remaining;
  }
}
