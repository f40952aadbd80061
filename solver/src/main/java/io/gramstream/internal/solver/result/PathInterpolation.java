package io.gramstream.internal.solver.result;

import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.Scale;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Linear interpolation between a path's points, in order of falling lambda. */
final class PathInterpolation {
  private final RegressionPath path;
  private final double[] lengths;
  private final boolean hasLengths;
  private final List<PathPoint> points;

  PathInterpolation(RegressionPath path, double[] lengths) {
    this.path = path;
    this.lengths = lengths;
    hasLengths = lengths.length == path.features().size();
    points =
        path.points().stream()
            .sorted(Comparator.comparingDouble(PathPoint::lambda).reversed())
            .toList();
  }

  PathPoint atLambda(double lambda) {
    requireMagnitude("lambda", lambda);
    int k = 0;
    while (k < points.size() - 1 && points.get(k).lambda() > lambda) {
      k++;
    }
    PathPoint to = points.get(k);
    if (k == 0 || to.lambda() >= lambda) {
      return to;
    }
    PathPoint from = points.get(k - 1);
    return between(from, to, (from.lambda() - lambda) / (from.lambda() - to.lambda()), lambda);
  }

  PathPoint atFraction(double fraction, Scale scale) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new IllegalArgumentException("the fraction must be from 0 to 1, not " + fraction);
    }
    PathPoint last = points.get(points.size() - 1);
    return fraction == 1 ? last : atL1Norm(fraction * norm(last, scale), scale);
  }

  /** The norm is linear in lambda but where a coefficient crosses 0, so steps are cut there. */
  PathPoint atL1Norm(double norm, Scale scale) {
    requireMagnitude("the L1 norm", norm);
    PathPoint nearest = points.get(0);
    double nearestNorm = norm(nearest, scale);
    double before = nearestNorm;
    // Until the norm is met, every fit lies on the same side of it as the first.
    double approach = Math.signum(norm - nearestNorm);
    for (int k = 1; k < points.size() && approach != 0; k++) {
      PathPoint from = points.get(k - 1);
      PathPoint to = points.get(k);
      double fractionBefore = 0;
      for (double fraction : breakpoints(from, to, scale)) {
        PathPoint end = between(from, to, fraction);
        double reached = norm(end, scale);
        if (reached == norm) {
          return end;
        }
        if (approach * (reached - norm) > 0) {
          return between(
              from,
              to,
              interpolate(fractionBefore, fraction, (norm - before) / (reached - before)));
        }
        if (approach * (reached - nearestNorm) > 0) {
          nearest = end;
          nearestNorm = reached;
        }
        fractionBefore = fraction;
        before = reached;
      }
    }
    return nearest;
  }

  /** The fractions of a step, rising to 1, at which the norm changes its slope. */
  private double[] breakpoints(PathPoint from, PathPoint to, Scale scale) {
    if (scale == Scale.NORMALIZED && !hasLengths) {
      return new double[] {1};
    }
    int[] union = sparse(from).union(sparse(to));
    double[] start = sparse(from).at(union);
    double[] end = sparse(to).at(union);
    DoubleStream crossings =
        IntStream.range(0, union.length)
            .filter(k -> Math.signum(start[k]) * Math.signum(end[k]) < 0)
            .mapToDouble(k -> start[k] / (start[k] - end[k]));
    return DoubleStream.concat(crossings, DoubleStream.of(1)).sorted().toArray();
  }

  private double norm(PathPoint point, Scale scale) {
    if (scale == Scale.ORIGINAL) {
      return sparse(point).l1Norm();
    }
    if (point.l1Norm().isPresent()) {
      return point.l1Norm().getAsDouble();
    }
    if (!hasLengths) {
      throw new IllegalStateException(
          "the path has neither L1 norms nor feature lengths; read it on the original scale");
    }
    return sparse(point).times(lengths).l1Norm();
  }

  private PathPoint between(PathPoint from, PathPoint to, double fraction) {
    return fraction >= 1
        ? to
        : between(from, to, fraction, interpolate(from.lambda(), to.lambda(), fraction));
  }

  private PathPoint between(PathPoint from, PathPoint to, double fraction, double lambda) {
    SparseCoefficients coefficients = sparse(from).interpolate(sparse(to), fraction);
    PointBuilder point =
        new PointBuilder(lambda, coefficients)
            .intercept(interpolate(from.intercept(), to.intercept(), fraction))
            .df(to.df() + coefficients.count() - sparse(to).count())
            .kkt(Math.max(from.kkt(), to.kkt()))
            .converged(from.converged() && to.converged())
            .l1Norm(
                hasLengths
                    ? coefficients.times(lengths).l1Norm()
                    : interpolate(
                        from.l1Norm().orElse(Double.NaN),
                        to.l1Norm().orElse(Double.NaN),
                        fraction));
    Stream.of(to, from)
        .filter(end -> sparse(end).hasSupportOf(coefficients))
        .flatMap(end -> end.relaxed().stream())
        .findFirst()
        .ifPresent(point::relaxed);
    if (to.stepSize().isPresent()) {
      addStepStatistics(point, from, to, fraction);
    }
    return point.build();
  }

  /** The deviance is a parabola along a step, whose curvature is the step's squared length. */
  private void addStepStatistics(
      PointBuilder point, PathPoint from, PathPoint to, double fraction) {
    double step = to.stepSize().orElseThrow();
    double atEnd = to.deviance().orElse(Double.NaN);
    double chord = interpolate(from.deviance().orElse(Double.NaN), atEnd, fraction);
    double deviance = Math.max(0, chord - fraction * (1 - fraction) * step * step);
    double noiseVariance = path.noiseVariance().orElse(Double.NaN);
    point
        .df(to.df())
        .stepSize(fraction * step)
        .entered(to.entered())
        .left(to.left())
        .deviance(deviance)
        .devianceExplained(1 - deviance / path.nullDeviance().orElse(Double.NaN))
        .cp(to.cp().orElse(Double.NaN) + (deviance - atEnd) / noiseVariance);
  }

  private static SparseCoefficients sparse(PathPoint point) {
    return SparsePoint.of(point).sparse();
  }

  private static double interpolate(double from, double to, double fraction) {
    return from + fraction * (to - from);
  }

  private static void requireMagnitude(String name, double value) {
    if (FiniteValues.require(name, value) < 0) {
      throw new IllegalArgumentException(name + " must be 0 or more, not " + value);
    }
  }
}
