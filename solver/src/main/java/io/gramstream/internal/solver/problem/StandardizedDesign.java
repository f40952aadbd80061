package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.linalg.GramMatrix;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a dataset as the solvers see them: centred if there is an intercept, and divided
 * by their root mean square. Whatever the data's units and the penalty's scaling, the Gram matrix
 * then has a unit diagonal, so that one set of rounding thresholds serves every problem.
 *
 * <p>A column with nothing left after centring is all zeros. Products of columns come from the
 * co-moments or from the rows, and solvers need not know which. Any number of threads may share a
 * design.
 */
public abstract class StandardizedDesign implements GramMatrix {
  private final Dataset data;
  final int firstFeature;
  final Scaling scaling;
  private final AtomicReferenceArray<double @Nullable []> gramRows;
  private final AtomicLong cacheBytesLeft;

  StandardizedDesign(Dataset data, Scaling scaling, long cacheBytes) {
    this.data = data;
    this.scaling = scaling;
    firstFeature = data.targets().size();
    gramRows = new AtomicReferenceArray<>(data.features().size());
    cacheBytesLeft = new AtomicLong(cacheBytes);
  }

  /** The design of a dataset that has rows, over its co-moments. */
  public static StandardizedDesign ofMoments(Dataset data) {
    return new GramDesign(data);
  }

  /**
   * The design that the options ask for. It settles the moments unless it works on their rows.
   *
   * @throws IllegalArgumentException if the dataset has no rows
   * @throws io.gramstream.path.FitOptionException if the options need rows that are folded, or a
   *     matrix that is too large
   */
  public static StandardizedDesign of(Dataset data, FitOptions options) {
    if (data.moments().weight() <= 0) {
      throw new IllegalArgumentException("there are no rows to fit");
    }
    return UpdateStrategy.useNaiveUpdates(data.moments(), options)
        ? new RowDesign(data, new DesignMatrix(data))
        : ofMoments(data);
  }

  @Override
  public int size() {
    return data.features().size();
  }

  public List<String> features() {
    return data.features();
  }

  public long rows() {
    return data.moments().count();
  }

  public double weight() {
    return data.moments().weight();
  }

  public boolean hasIntercept() {
    return data.intercept();
  }

  /** What was subtracted from a feature. */
  public double centre(int feature) {
    return scaling.centre(firstFeature + feature);
  }

  /** What a feature was divided by; 0 for one that can explain nothing. */
  public double scale(int feature) {
    return scaling.scale(firstFeature + feature);
  }

  /** A feature's standard deviation about its mean; 0 for a constant one. */
  public double deviation(int feature) {
    return scaling.deviation(firstFeature + feature);
  }

  /** The design matrix, if the design uses naive updates. */
  public Optional<DesignMatrix> matrix() {
    return Optional.empty();
  }

  /** An upper bound on the rank of the Gram matrix. */
  public int maxRank() {
    return matrix().map(x -> Math.min(size(), x.rows() - (hasIntercept() ? 1 : 0))).orElse(size());
  }

  /**
   * The mean products of a feature with every feature. The caller must not change them. Over rows
   * this can take a pass over all the data, which {@link #products} and {@link #updater} avoid.
   *
   * <p>Rows are cached while there is room. Threads never wait here: two that want the same new row
   * both compute it, to the same bits.
   */
  public double[] gramRow(int feature) {
    double[] row = gramRows.get(feature);
    if (row == null) {
      row = columnProducts(firstFeature + feature);
      row[feature] = row[feature] > 0 ? 1 : 0;
      if (cacheBytesLeft.addAndGet(-(long) Double.BYTES * row.length) >= 0) {
        gramRows.set(feature, row);
      }
    }
    return row;
  }

  @Override
  public double diagonal(int feature) {
    return scale(feature) > 0 ? 1 : 0;
  }

  /** An updater of the given array of correlations. */
  public abstract CorrelationUpdater updater(double[] correlations);

  /** A new array of a column's mean products with every feature. The targets' columns are first. */
  abstract double[] columnProducts(int column);
}
