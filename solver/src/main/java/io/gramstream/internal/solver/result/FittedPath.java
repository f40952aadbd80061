package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** A path whose points share one list of names. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record FittedPath(
    String target,
    List<String> features,
    String method,
    List<PathPoint> points,
    int selected,
    List<String> warnings,
    OptionalDouble tolerance,
    OptionalDouble effectiveRows,
    OptionalDouble noiseVariance,
    OptionalDouble nullDeviance,
    int nullDf,
    OptionalDouble nullCp,
    double[] featureLengths)
    implements RegressionPath {
  @Override
  public double[] featureLengths() {
    return featureLengths.clone();
  }

  @Override
  public Map<String, Double> coefficients(PathPoint point, Scale scale) {
    SparseCoefficients original = SparsePoint.of(point).sparse().withSharedNames(features);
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
    return new PathInterpolation(this, featureLengths).atLambda(lambda);
  }

  @Override
  public PathPoint atL1Norm(double norm, Scale scale) {
    return new PathInterpolation(this, featureLengths).atL1Norm(norm, scale);
  }

  @Override
  public PathPoint atFraction(double fraction, Scale scale) {
    return new PathInterpolation(this, featureLengths).atFraction(fraction, scale);
  }

  @Override
  public String toString() {
    return target + " by " + method + ", " + points.size() + " points; " + selectedPoint();
  }
}
