package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;

/** Collects a path's parts. An optional figure that is not finite is left empty. */
public final class PathBuilder {
  final String target;
  final String method;
  List<PathPoint> points = List.of();
  int selected;
  List<String> warnings = List.of();
  double noiseVariance = Double.NaN;
  double nullDeviance = Double.NaN;
  int nullDf;
  double nullCp = Double.NaN;
  double[] featureLengths = {};

  private PathBuilder(String target, String method) {
    this.target = target;
    this.method = method;
  }

  /**
   * Starts a path.
   *
   * @param points at least one, all over the same features
   */
  public static PathBuilder of(String target, String method, List<PathPoint> points) {
    return new PathBuilder(target, method).points(points);
  }

  /** Starts with everything that a path has. */
  public static PathBuilder from(RegressionPath path) {
    return of(path.target(), path.method(), path.points())
        .selected(path.selected())
        .warnings(path.warnings())
        .noiseVariance(path.noiseVariance().orElse(Double.NaN))
        .nullDeviance(path.nullDeviance().orElse(Double.NaN))
        .nullDf(path.nullDf())
        .nullCp(path.nullCp().orElse(Double.NaN))
        .featureLengths(path.featureLengths());
  }

  public PathBuilder points(List<PathPoint> value) {
    points = List.copyOf(value);
    return this;
  }

  /** Sets {@link RegressionPath#selected()}; the first point by default. */
  public PathBuilder selected(int value) {
    selected = value;
    return this;
  }

  public PathBuilder warnings(List<String> value) {
    warnings = List.copyOf(value);
    return this;
  }

  public PathBuilder noiseVariance(double value) {
    noiseVariance = value;
    return this;
  }

  public PathBuilder nullDeviance(double value) {
    nullDeviance = value;
    return this;
  }

  public PathBuilder nullDf(int value) {
    nullDf = value;
    return this;
  }

  public PathBuilder nullCp(double value) {
    nullCp = value;
    return this;
  }

  public PathBuilder featureLengths(double[] value) {
    for (double length : value) {
      if (PointStatistic.finite("a feature's length", length) < 0) {
        throw new IllegalArgumentException("a feature's length cannot be " + length);
      }
    }
    featureLengths = value.clone();
    return this;
  }

  public RegressionPath build() {
    return new FittedPath(this);
  }
}
