package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.List;
import java.util.stream.Stream;

/** Builds a {@link RegressionPath}. An optional statistic that is not finite is left empty. */
public final class PathBuilder {
  private final String target;
  private final String method;
  private List<PathPoint> points = List.of();
  private int selected;
  private List<String> warnings = List.of();
  private double tolerance = Double.NaN;
  private double effectiveRows = Double.NaN;
  private double noiseVariance = Double.NaN;
  private double nullDeviance = Double.NaN;
  private int nullDf;
  private double nullCp = Double.NaN;
  private double[] featureLengths = {};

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

  /** Starts from a copy of a path. */
  public static PathBuilder from(RegressionPath path) {
    return of(path.target(), path.method(), path.points())
        .selected(path.selected())
        .warnings(path.warnings())
        .tolerance(path.tolerance().orElse(Double.NaN))
        .effectiveRows(path.effectiveRows().orElse(Double.NaN))
        .noiseVariance(path.noiseVariance().orElse(Double.NaN))
        .nullDeviance(path.nullDeviance().orElse(Double.NaN))
        .nullDf(path.nullDf())
        .nullCp(path.nullCp().orElse(Double.NaN))
        .featureLengths(path.featureLengths());
  }

  /** The path with more warnings, or the same path if there are none. */
  public static RegressionPath withWarnings(RegressionPath path, List<String> more) {
    return more.isEmpty()
        ? path
        : from(path)
            .warnings(Stream.concat(path.warnings().stream(), more.stream()).toList())
            .build();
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

  public PathBuilder tolerance(double value) {
    tolerance = value;
    return this;
  }

  public PathBuilder effectiveRows(double value) {
    effectiveRows = value;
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
      if (FiniteValues.require("a feature's length", length) < 0) {
        throw new IllegalArgumentException("a feature's length cannot be " + length);
      }
    }
    featureLengths = value.clone();
    return this;
  }

  public RegressionPath build() {
    if (selected < 0 || selected >= points.size()) {
      throw new IllegalArgumentException(
          "point " + selected + " is selected on a path of " + points.size());
    }
    List<String> names = SparsePoint.of(points.get(0)).sparse().features();
    if (featureLengths.length != 0 && featureLengths.length != names.size()) {
      throw new IllegalArgumentException(
          featureLengths.length + " lengths for " + names.size() + " features");
    }
    return new FittedPath(
        target,
        names,
        method,
        points.stream().map(point -> SparsePoint.of(point).withSharedNames(names)).toList(),
        selected,
        warnings,
        FiniteValues.orEmpty(tolerance),
        FiniteValues.orEmpty(effectiveRows),
        FiniteValues.orEmpty(noiseVariance),
        FiniteValues.orEmpty(nullDeviance),
        nullDf,
        FiniteValues.orEmpty(nullCp),
        featureLengths);
  }
}
