package io.gramstream.internal.solver.data;

import io.gramstream.internal.solver.kernel.ConstantColumns;
import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.moments.EffectiveCount;
import io.gramstream.moments.Moments;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Each feature's mean and standard deviation under the rows' own weights, with no matrix. */
public final class ColumnSummaries {
  private final double[] means;
  private final double[] squares;
  private final double[] targetProducts;
  private final double[] classWeights;

  /** Of the target alone, which also gives the effective number of rows. */
  private final Moments targets = new Moments(1);

  private boolean hasFractions;
  private double exposure;
  private double weight;
  private long rows;

  private ColumnSummaries(int features, int classes) {
    classWeights = new double[classes];
    means = new double[features];
    squares = new double[features];
    targetProducts = new double[features];
  }

  /** The summaries of the rows of some folds. */
  public static ColumnSummaries of(GlmData glmData, IntPredicate folds) {
    ColumnSummaries summaries = new ColumnSummaries(glmData.features(), glmData.classes());
    summaries.measure(glmData, folds);
    for (int fold = 0; fold < glmData.condensed().totals().size(); fold++) {
      if (folds.test(fold)) {
        summaries.add(glmData.condensed().totals().get(fold));
      }
    }
    summaries.targets.settle();
    return summaries;
  }

  public long rows() {
    return rows;
  }

  public double weight() {
    return weight;
  }

  public EffectiveCount effectiveCount() {
    return targets.effectiveCount();
  }

  /**
   * Whether some target is a share or a rate, as far as a quadratic approximation's moments tell.
   */
  public boolean hasFractions() {
    // The square of a whole number is no less than the number.
    return hasFractions || typicalTarget() < 1 - 1e-9;
  }

  /** The size of the targets that are not 0, as Σwy² / Σwy; 1 if all are 0. */
  public double typicalTarget() {
    double mean = targetMean();
    return mean > 0 ? targets.comoment(0, 0) / targets.weight() / mean + mean : 1;
  }

  public double mean(int feature) {
    return means[feature];
  }

  /** The standard deviation; 0 for a feature that is constant to within rounding. */
  public double deviation(int feature) {
    double variance = weight > 0 ? squares[feature] / weight : 0;
    return ConstantColumns.isConstant(variance, means[feature]) ? 0 : Math.sqrt(variance);
  }

  /** Whether a feature has the values 0 and 1, and no other, as far as its moments tell. */
  public boolean isIndicator(int feature) {
    double variance = deviation(feature) * deviation(feature);
    return Math.abs(variance - means[feature] * (1 - means[feature])) < 1e-9 * variance;
  }

  /** A multinomial class's share of the weight. */
  public double classShare(int index) {
    return classWeights[index] / weight;
  }

  public double targetMean() {
    return targets.mean(0);
  }

  /** The target's mean in the rows where a 0/1 feature is 1. */
  public double targetMeanWith(int indicator) {
    return targetProducts[indicator] / (weight * means[indicator]);
  }

  /** The mean of exp(offset). The rows of a quadratic approximation count as having offset 0. */
  public double exposure() {
    return exposure / weight;
  }

  /** Welford's update on the values that rows have; the zeros that they leave out come last. */
  private void measure(GlmData glmData, IntPredicate folds) {
    double[] present = new double[means.length];
    int[] featureOf = glmData.featureOfColumn();
    double[] target = new double[1];
    for (RowBlock block : glmData.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        double w = block.weights()[i];
        if (w > 0 && folds.test(glmData.foldOf(block, i))) {
          double y = block.targets()[i];
          rows++;
          weight += w;
          classWeights[classWeights.length > 1 ? glmData.response().level(block, i) : 0] += w;
          target[0] = y;
          targets.accept(target, w);
          hasFractions |= y != Math.rint(y);
          exposure += w * Math.exp(block.offsets()[i]);
          for (int c = 0; c < block.denseWidth(); c++) {
            addValue(present, featureOf[c], block.dense()[i * block.denseWidth() + c], y, w);
          }
          for (int e = block.starts()[i]; e < block.starts()[i + 1]; e++) {
            addValue(present, featureOf[block.columns()[e]], block.values()[e], y, w);
          }
        }
      }
    }
    for (int j = 0; j < means.length; j++) {
      merge(j, present[j], 0, 0, weight - present[j]);
    }
  }

  private void addValue(double[] present, int feature, double value, double target, double w) {
    if (feature >= 0) {
      merge(feature, present[feature], value, 0, w);
      present[feature] += w;
      targetProducts[feature] += w * target * value;
    }
  }

  private void add(CondensedRows.Totals totals) {
    Moments plain = totals.plain();
    Vectors.axpy(1, totals.classWeights(), 0, classWeights, 0, totals.classWeights().length);
    for (int j = 0; j < means.length; j++) {
      merge(j, weight, plain.mean(j + 1), plain.comoment(j + 1, j + 1), plain.weight());
      targetProducts[j] +=
          plain.comoment(0, j + 1) + plain.weight() * plain.mean(0) * plain.mean(j + 1);
    }
    targets.combine(
        plain, IntStream.range(0, plain.width()).map(c -> c == 0 ? 0 : -1).toArray(), 1);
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
