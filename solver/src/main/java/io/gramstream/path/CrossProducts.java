package io.gramstream.path;

import io.gramstream.moments.Moments;
import io.gramstream.moments.MomentsState;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Sums of products, or covariances, that were computed elsewhere: all that least squares needs.
 * Immutable. {@link Dataset#of(CrossProducts)} makes them ready to fit.
 *
 * <p>Give either {@code xtx} and {@code xty}, or {@code sigma} and {@code gamma}. Everything else
 * is optional: a figure that needs a missing {@code yty} or {@code n} is left undefined.
 */
public final class CrossProducts {
  private final List<String> features;
  private final List<String> targets;
  private final OptionalLong rows;
  private final boolean centered;
  private final boolean hasYty;
  private final boolean hasSdx;
  private final boolean hasMeans;
  private final boolean covariance;
  private final MomentsState state;

  private CrossProducts(Builder given) {
    features = given.features;
    targets = given.targets;
    rows = given.rows;
    centered = given.isCentered();
    hasYty = given.yty != null;
    hasSdx = given.sdx != null;
    hasMeans = given.xMean != null;
    covariance = given.isCovariance();
    state = new CrossProductsReader(given).read();
  }

  /** Starts the cross-products of these features with each other and with these targets. */
  public static Builder builder(List<String> features, List<String> targets) {
    return new Builder(features, targets);
  }

  /** The names of the features. */
  public List<String> features() {
    return features;
  }

  /** The names of the targets. */
  public List<String> targets() {
    return targets;
  }

  /** The number of rows, if it was given. */
  public OptionalLong n() {
    return rows;
  }

  /** Whether the means were taken out, so that the model has an intercept. */
  public boolean centered() {
    return centered;
  }

  /** Whether the targets' sums of squares were given. */
  public boolean hasYty() {
    return hasYty;
  }

  /** Whether the features came scaled, with their divisors. */
  public boolean hasSdx() {
    return hasSdx;
  }

  /** Whether the means were given, without which the intercept is unknown. */
  public boolean hasMeans() {
    return hasMeans;
  }

  /** Whether these are covariances, which are already divided by n, rather than sums. */
  public boolean isCovariance() {
    return covariance;
  }

  Moments moments() {
    return Moments.of(state);
  }

  /** Collects the arrays, which {@link #build} checks and copies. */
  public static final class Builder {
    final List<String> features;
    final List<String> targets;
    OptionalLong rows = OptionalLong.empty();
    double @Nullable [][] xtx;
    double @Nullable [] packedXtx;
    double @Nullable [][] xty;
    double @Nullable [][] sigma;
    double @Nullable [] packedSigma;
    double @Nullable [][] gamma;
    double @Nullable [] yty;
    double @Nullable [] xMean;
    double @Nullable [] yMean;
    double @Nullable [] sdx;
    private @Nullable Boolean centered;

    private Builder(List<String> features, List<String> targets) {
      this.features = List.copyOf(features);
      this.targets = List.copyOf(targets);
    }

    /** The number of rows. Without it, {@code xtx} is taken as already divided by it. */
    public Builder n(long count) {
      rows = OptionalLong.of(count);
      return this;
    }

    /** XᵀX, in full. */
    public Builder xtx(double[][] full) {
      xtx = full;
      packedXtx = null;
      return this;
    }

    /** XᵀX as its upper triangle, column by column: (i, j) with i ≤ j is at j (j + 1) / 2 + i. */
    public Builder xtx(double[] packed) {
      packedXtx = packed;
      xtx = null;
      return this;
    }

    /** XᵀY: a row for each feature, a column for each target. */
    public Builder xty(double[][] products) {
      xty = products;
      return this;
    }

    /** The covariances of the features, in full. */
    public Builder sigma(double[][] full) {
      sigma = full;
      packedSigma = null;
      return this;
    }

    /** The covariances of the features, packed as for {@link #xtx(double[])}. */
    public Builder sigma(double[] packed) {
      packedSigma = packed;
      sigma = null;
      return this;
    }

    /** The covariances of the features, a row each, with the targets, a column each. */
    public Builder gamma(double[][] covariances) {
      gamma = covariances;
      return this;
    }

    /** Each target's sum of squares; beside {@code sigma}, its variance. */
    public Builder yty(double... squares) {
      yty = squares;
      return this;
    }

    /** Whether the means were taken out. Unless set: false for xtx, true for sigma. */
    public Builder centered(boolean value) {
      centered = value;
      return this;
    }

    /** The features' means, on the original scale. With {@link #yMean} they give the intercept. */
    public Builder xMean(double... means) {
      xMean = means;
      return this;
    }

    /** The targets' means. */
    public Builder yMean(double... means) {
      yMean = means;
      return this;
    }

    /** What each feature was divided by, so that coefficients come out on the original scale. */
    public Builder sdx(double... divisors) {
      sdx = divisors;
      return this;
    }

    /**
     * The cross-products as set so far.
     *
     * @throws IllegalArgumentException if no rows could have them; the message names the entry
     */
    public CrossProducts build() {
      Dataset.checkNames(features, targets);
      return new CrossProducts(this);
    }

    boolean isCovariance() {
      return sigma != null || packedSigma != null || gamma != null;
    }

    boolean isCentered() {
      return centered == null ? isCovariance() : centered;
    }
  }
}
