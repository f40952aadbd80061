package io.gramstream.internal.solver.problem;

import io.gramstream.internal.solver.linalg.GramMatrix;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import java.util.List;
import java.util.Optional;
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
public final class StandardizedDesign implements GramMatrix {
  private final Dataset data;
  private final int firstFeature;
  private final @Nullable DesignMatrix table;
  private final InnerProducts products;
  private final Scaling scaling;

  /** The design of a dataset that has rows, over its co-moments. */
  public StandardizedDesign(Dataset data) {
    this(data, null);
  }

  private StandardizedDesign(Dataset data, @Nullable DesignMatrix table) {
    this.data = data;
    this.table = table;
    firstFeature = data.targets().size();
    products = table == null ? new GramProducts(data) : new RowProducts(table);
    scaling = products.scaling();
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
    return new StandardizedDesign(
        data, UpdateStrategy.isRows(data.moments(), options) ? new DesignMatrix(data) : null);
  }

  @Override
  public int size() {
    return data.features().size();
  }

  /** The names of the features. */
  public List<String> features() {
    return data.features();
  }

  /** The number of rows. */
  public long rows() {
    return data.moments().count();
  }

  /** The sum of the rows' weights. */
  public double weight() {
    return data.moments().weight();
  }

  /** Whether the model has an intercept. */
  public boolean hasIntercept() {
    return data.intercept();
  }

  /** What was subtracted from a feature. */
  public double centre(int feature) {
    return centreOfColumn(firstFeature + feature);
  }

  /** What a feature was divided by; 0 for one that can explain nothing. */
  public double scale(int feature) {
    return scaling.scale(firstFeature + feature);
  }

  /** A feature's standard deviation about its mean; 0 for a constant one. */
  public double deviation(int feature) {
    return scaling.deviation(firstFeature + feature);
  }

  /** The rows, if the design works on them. */
  public Optional<DesignMatrix> table() {
    return Optional.ofNullable(table);
  }

  /** A number that the rank of the Gram matrix cannot pass. */
  public int mostRank() {
    return table == null ? size() : Math.min(size(), table.rows() - (hasIntercept() ? 1 : 0));
  }

  /**
   * The mean products of a feature with every feature. The caller must not change them. Over rows
   * this can take a pass over all the data, which {@link #products} and {@link #track} avoid.
   */
  public double[] gramRow(int feature) {
    return products.ofFeature(feature);
  }

  @Override
  public double diagonal(int feature) {
    return scale(feature) > 0 ? 1 : 0;
  }

  @Override
  public void products(int feature, int[] others, int count, double[] into) {
    products.among(feature, others, count, into);
  }

  /** Starts to follow correlations, in the given array, through moves of the coefficients. */
  public CorrelationUpdater track(double[] correlations) {
    return products.track(correlations);
  }

  double centreOfColumn(int column) {
    return scaling.centre(column);
  }

  double scaleOfColumn(int column) {
    return scaling.scale(column);
  }

  double[] productsOfTarget(int target) {
    return products.ofTarget(target);
  }
}
