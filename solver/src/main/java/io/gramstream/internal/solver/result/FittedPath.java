package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** A path whose points share one list of names. */
final class FittedPath implements RegressionPath {
  private final String target;
  private final List<String> features;
  private final String method;
  private final List<PathPoint> points;
  private final int selected;
  private final List<String> warnings;
  private final double noiseVariance;
  private final double nullDeviance;
  private final int nullDf;
  private final double nullCp;
  private final double[] featureLengths;

  FittedPath(PathBuilder builder) {
    if (builder.selected < 0 || builder.selected >= builder.points.size()) {
      throw new IllegalArgumentException(
          "point " + builder.selected + " is selected on a path of " + builder.points.size());
    }
    List<String> names = SparsePoint.of(builder.points.get(0)).sparse().features();
    if (builder.featureLengths.length != 0 && builder.featureLengths.length != names.size()) {
      throw new IllegalArgumentException(
          builder.featureLengths.length + " lengths for " + names.size() + " features");
    }
    target = builder.target;
    features = names;
    method = builder.method;
    points = builder.points.stream().map(point -> SparsePoint.of(point).sharing(names)).toList();
    selected = builder.selected;
    warnings = builder.warnings;
    noiseVariance = builder.noiseVariance;
    nullDeviance = builder.nullDeviance;
    nullDf = builder.nullDf;
    nullCp = builder.nullCp;
    featureLengths = builder.featureLengths;
  }

  @Override
  public String target() {
    return target;
  }

  @Override
  public List<String> features() {
    return features;
  }

  @Override
  public String method() {
    return method;
  }

  @Override
  public List<PathPoint> points() {
    return points;
  }

  @Override
  public int selected() {
    return selected;
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public OptionalDouble noiseVariance() {
    return PointStatistic.defined(noiseVariance);
  }

  @Override
  public OptionalDouble nullDeviance() {
    return PointStatistic.defined(nullDeviance);
  }

  @Override
  public int nullDf() {
    return nullDf;
  }

  @Override
  public OptionalDouble nullCp() {
    return PointStatistic.defined(nullCp);
  }

  @Override
  public double[] featureLengths() {
    return featureLengths.clone();
  }

  @Override
  public Map<String, Double> coefficients(PathPoint point, Scale scale) {
    SparseCoefficients original = SparsePoint.of(point).sparse().sharing(features);
    if (scale == Scale.ORIGINAL) {
      return original.named();
    }
    if (featureLengths.length != features.size()) {
      throw new IllegalStateException("the path has no feature lengths to normalise with");
    }
    return original.times(featureLengths).named();
  }

  @Override
  public PathPoint atLambda(double lambda) {
    return reader().atLambda(lambda);
  }

  @Override
  public PathPoint atL1Norm(double norm, Scale scale) {
    return reader().atL1Norm(norm, scale);
  }

  @Override
  public PathPoint atFraction(double fraction, Scale scale) {
    return reader().atFraction(fraction, scale);
  }

  @Override
  public String toString() {
    return target + " by " + method + ", " + points.size() + " points; " + selectedPoint();
  }

  private PathInterpolation reader() {
    return new PathInterpolation(this, featureLengths);
  }
}
