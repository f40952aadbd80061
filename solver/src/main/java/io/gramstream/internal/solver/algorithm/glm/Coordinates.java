package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where a model's parameters lie in a point: each class's coefficients in turn, then each class's
 * centred intercept. Only a multinomial model has more than one class.
 *
 * <p>The solvers see {@link #size} coordinates, and treat the entry after them as the intercept.
 * Multinomial intercepts matter only by their differences, so there the last stays at 0, and the
 * others are coordinates with no penalty.
 */
record Coordinates(int features, int classes) {
  int size() {
    return classes * (features + 1) - 1;
  }

  int of(int klass, int feature) {
    return klass * features + feature;
  }

  int intercept(int klass) {
    return classes * features + klass;
  }

  /** The feature of a coordinate; −1 for an intercept. */
  int feature(int coordinate) {
    return coordinate < classes * features ? coordinate % features : -1;
  }

  int classOf(int coordinate) {
    return feature(coordinate) < 0 ? coordinate - classes * features : coordinate / features;
  }

  /** One class's coefficients, and then its centred intercept. */
  double[] ofClass(double[] point, int klass) {
    double[] own = Arrays.copyOfRange(point, of(klass, 0), of(klass, features) + 1);
    own[features] = point[intercept(klass)];
    return own;
  }

  /** Adds a multiple of such a vector to one with all the classes. */
  void addToClass(double factor, double[] own, int klass, double[] point) {
    Vectors.axpy(factor, own, 0, point, of(klass, 0), features);
    point[intercept(klass)] += factor * own[features];
  }

  /** A value for each coordinate, given one for each feature and one for the intercepts. */
  double[] spread(double[] byFeature, double ofIntercepts) {
    return IntStream.range(0, size())
        .mapToDouble(c -> feature(c) < 0 ? ofIntercepts : byFeature[feature(c)])
        .toArray();
  }

  /** Every class has its features' penalties and bounds, and the intercepts have none. */
  FeaturePenalties spread(FeaturePenalties byFeature, boolean joint) {
    return new FeaturePenalties(
        spread(byFeature.scales(), 1),
        spread(byFeature.factors(), 0),
        spread(byFeature.lower(), Double.NEGATIVE_INFINITY),
        spread(byFeature.upper(), Double.POSITIVE_INFINITY),
        byFeature.grouping().repeated(classes, joint, classes - 1));
  }

  /** A distinct name for each coordinate. */
  List<String> names(List<String> featureNames) {
    return classes == 1
        ? featureNames
        : IntStream.range(0, size())
            .mapToObj(
                c ->
                    (feature(c) < 0 ? "the intercept of" : featureNames.get(feature(c)) + " in")
                        + " class "
                        + (classOf(c) + 1))
            .toList();
  }
}
