package io.gramstream.internal.solver.data;

import io.gramstream.internal.solver.kernel.ConstantColumns;
import io.gramstream.moments.Moments;
import java.util.function.IntPredicate;

/** Each feature's mean and standard deviation under the rows' own weights, with no matrix. */
public final class ColumnSummaries {
  private final double[] means;
  private final double[] squares;
  private final double[] targetProducts;
  private double targetSum;
  private double exposure;
  private double weight;
  private long rows;

  private ColumnSummaries(int features) {
    means = new double[features];
    squares = new double[features];
    targetProducts = new double[features];
  }

  /** The margins of the rows of some folds. */
  public static ColumnSummaries of(GlmData cases, IntPredicate folds) {
    ColumnSummaries margins = new ColumnSummaries(cases.features());
    margins.measure(cases, folds);
    for (int fold = 0; fold < cases.past().size(); fold++) {
      if (folds.test(fold)) {
        margins.add(cases.past().get(fold).plain());
      }
    }
    return margins;
  }

  public long rows() {
    return rows;
  }

  public double weight() {
    return weight;
  }

  public double mean(int feature) {
    return means[feature];
  }

  /** It is 0 for a feature that is constant to within rounding. */
  public double deviation(int feature) {
    double variance = weight > 0 ? squares[feature] / weight : 0;
    return ConstantColumns.isRounding(variance, means[feature]) ? 0 : Math.sqrt(variance);
  }

  /** Whether a feature has the values 0 and 1, and no other, as far as its moments tell. */
  public boolean isFlag(int feature) {
    double variance = deviation(feature) * deviation(feature);
    return Math.abs(variance - means[feature] * (1 - means[feature])) < 1e-9 * variance;
  }

  public double targetMean() {
    return targetSum / weight;
  }

  /** The target's mean in the rows that have a flag. */
  public double targetMeanWith(int flag) {
    return targetProducts[flag] / (weight * means[flag]);
  }

  /** The mean of e to the offset. The rows of a quadratic count as having none. */
  public double exposure() {
    return exposure / weight;
  }

  private interface Values {
    void accept(int feature, double value, double target, double weight);
  }

  /** Welford's update on the values that rows have; the zeros that they leave out come last. */
  private void measure(GlmData cases, IntPredicate folds) {
    double[] present = new double[means.length];
    Values welford =
        (feature, value, target, w) -> {
          if (feature >= 0) {
            merge(feature, present[feature], value, 0, w);
            present[feature] += w;
            targetProducts[feature] += w * target * value;
          }
        };
    int[] featureOf = cases.featureOfColumn();
    for (RowBlock block : cases.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        double w = block.weights()[i];
        if (w > 0 && folds.test(cases.foldOf(block, i))) {
          double y = block.targets()[i];
          rows++;
          weight += w;
          targetSum += w * y;
          exposure += w * Math.exp(block.offsets()[i]);
          for (int c = 0; c < block.denseWidth(); c++) {
            welford.accept(featureOf[c], block.dense()[i * block.denseWidth() + c], y, w);
          }
          for (int e = block.starts()[i]; e < block.starts()[i + 1]; e++) {
            welford.accept(featureOf[block.columns()[e]], block.values()[e], y, w);
          }
        }
      }
    }
    for (int j = 0; j < means.length; j++) {
      merge(j, present[j], 0, 0, weight - present[j]);
    }
  }

  private void add(Moments plain) {
    for (int j = 0; j < means.length; j++) {
      merge(j, weight, plain.mean(j + 1), plain.comoment(j + 1, j + 1), plain.weight());
      targetProducts[j] +=
          plain.comoment(0, j + 1) + plain.weight() * plain.mean(0) * plain.mean(j + 1);
    }
    targetSum += plain.weight() * plain.mean(0);
    exposure += plain.weight();
    weight += plain.weight();
    rows += plain.count();
  }

  private void merge(int feature, double before, double mean, double sumOfSquares, double added) {
    if (added > 0) {
      double step = mean - means[feature];
      double share = added / (before + added);
      means[feature] += step * share;
      squares[feature] += sumOfSquares + step * step * before * share;
    }
  }
}
