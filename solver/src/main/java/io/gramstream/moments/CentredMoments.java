package io.gramstream.moments;

import io.gramstream.internal.solver.kernel.Vectors;
import java.util.Arrays;

/**
 * The weight, means and co-moments of the rows folded so far, merged pairwise (Chan, Golub and
 * LeVeque).
 */
final class CentredMoments {
  private double weight;
  // A mean is high + low. In one double, the mean of timestamps would round at 2e-4 ms, and each
  // merge would carry that error into the co-moments.
  private double[] high = RowBuffer.NO_DOUBLES;
  private double[] low = RowBuffer.NO_DOUBLES;
  private double[][] lower = RowBuffer.NO_ROWS;

  boolean isEmpty() {
    return weight == 0;
  }

  double weight() {
    return weight;
  }

  double[] means() {
    return high;
  }

  double[] meanRemainders() {
    return low;
  }

  /** Returns the co-moments themselves, not a copy: row i has columns 0 to i. */
  double[][] lower() {
    return lower;
  }

  void grow(int width) {
    int before = lower.length;
    if (width > before) {
      double[][] grown = Arrays.copyOf(lower, width);
      for (int i = before; i < width; i++) {
        grown[i] = new double[i + 1];
      }
      high = Arrays.copyOf(high, width);
      low = Arrays.copyOf(low, width);
      lower = grown;
    }
  }

  /**
   * Merges the weight and means of another part into these.
   *
   * @return g, the part's mean less the old mean, times √(W₁ W₂ / (W₁ + W₂)). The merged co-moments
   *     are those of both parts plus g gᵀ, which the caller adds
   */
  double[] mergeMeans(double partWeight, double[] partHigh, double[] partLow) {
    double total = weight + partWeight;
    double lighter = Math.min(weight, partWeight);
    double root = Math.sqrt(lighter * (Math.max(weight, partWeight) / total));
    // Step from the heavier mean, so that a far-off part of tiny weight leaves no rounding behind.
    boolean fromPart = partWeight > weight;
    double step = (fromPart ? -lighter : lighter) / total;
    double[] fromHigh = fromPart ? partHigh : high;
    double[] fromLow = fromPart ? partLow : low;
    double[] gap = new double[high.length];
    for (int j = 0; j < gap.length; j++) {
      double difference = (partHigh[j] - high[j]) + (partLow[j] - low[j]);
      gap[j] = root * difference;
      setMean(j, fromHigh[j], fromLow[j] + step * difference);
    }
    weight = total;
    return gap;
  }

  /** Adds g gᵀ to the co-moments. */
  void addOuterProduct(double[] gap) {
    for (int i = 0; i < gap.length; i++) {
      if (gap[i] != 0) {
        Vectors.axpy(gap[i], gap, 0, lower[i], 0, i + 1);
      }
    }
  }

  /** Merges another summary, with its column k at {@code to[k]} and its weights times a factor. */
  void combine(CentredMoments other, int[] to, double factor, int width) {
    double partWeight = factor * other.weight;
    if (partWeight == 0) {
      return;
    }
    grow(width);
    double[] partHigh = new double[width];
    double[] partLow = new double[width];
    int unmoved = 0;
    for (int k = 0; k < other.lower.length; k++) {
      int i = to[k];
      if (i < 0) {
        continue;
      }
      unmoved += unmoved == k && i == k ? 1 : 0;
      partHigh[i] = other.high[k];
      partLow[i] = other.low[k];
      double[] source = other.lower[k];
      double[] target = lower[i];
      for (int j = 0; j < unmoved; j++) {
        target[j] += factor * source[j];
      }
      for (int m = unmoved; m <= k; m++) {
        if (to[m] >= 0) {
          lower[Math.max(i, to[m])][Math.min(i, to[m])] += factor * source[m];
        }
      }
    }
    addOuterProduct(mergeMeans(partWeight, partHigh, partLow));
  }

  void scale(double factor) {
    if (weight * factor == 0) {
      set(0, RowBuffer.NO_DOUBLES, RowBuffer.NO_DOUBLES, RowBuffer.NO_ROWS);
      return;
    }
    weight *= factor;
    for (double[] row : lower) {
      for (int j = 0; j < row.length; j++) {
        row[j] *= factor;
      }
    }
  }

  void copyFrom(CentredMoments other) {
    double[][] rows = new double[other.lower.length][];
    Arrays.setAll(rows, i -> other.lower[i].clone());
    set(other.weight, other.high.clone(), other.low.clone(), rows);
  }

  /** Takes over the given arrays. */
  void set(double weight, double[] high, double[] low, double[][] lower) {
    this.weight = weight;
    this.high = high;
    this.low = low;
    this.lower = lower;
  }

  long heapBytes() {
    long width = lower.length;
    return 32 + (width == 0 ? 0 : 48 + 36 * width + 4 * width * (width + 1));
  }

  /** Knuth's two-sum: high is a + b rounded, and low is exactly what that lost. */
  private void setMean(int column, double a, double b) {
    double sum = a + b;
    double fromB = sum - a;
    high[column] = sum;
    low[column] = (a - (sum - fromB)) + (b - fromB);
  }
}
