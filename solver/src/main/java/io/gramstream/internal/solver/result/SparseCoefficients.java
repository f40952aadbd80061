package io.gramstream.internal.solver.result;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The non-zero coefficients of a fit, by rising feature index. Immutable. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record SparseCoefficients(List<String> features, int[] support, double[] values) {
  static SparseCoefficients dense(List<String> features, double[] all) {
    if (all.length != features.size()) {
      throw new IllegalArgumentException(
          all.length + " coefficients for " + features.size() + " features");
    }
    int count = 0;
    for (double value : all) {
      count += value == 0 ? 0 : 1;
    }
    int[] support = new int[count];
    double[] values = new double[count];
    for (int j = 0, k = 0; k < count; j++) {
      if (all[j] != 0) {
        support[k] = j;
        values[k++] = FiniteValues.require("a coefficient", all[j]);
      }
    }
    return new SparseCoefficients(List.copyOf(features), support, values);
  }

  /** The coefficients a share of the way from these to others, in time linear in the non-zeros. */
  SparseCoefficients interpolate(SparseCoefficients other, double share) {
    int[] union = union(other);
    double[] from = at(union);
    double[] to = other.at(union);
    double[] mixed = new double[union.length];
    int count = 0;
    for (int k = 0; k < union.length; k++) {
      mixed[count] = from[k] + share * (to[k] - from[k]);
      union[count] = union[k];
      count += mixed[count] == 0 ? 0 : 1;
    }
    return new SparseCoefficients(
        features, Arrays.copyOf(union, count), Arrays.copyOf(mixed, count));
  }

  /** The features with a coefficient here or in the other, by rising index. */
  int[] union(SparseCoefficients other) {
    int[] both = Arrays.copyOf(support, support.length + other.support.length);
    System.arraycopy(other.support, 0, both, support.length, other.support.length);
    return Arrays.stream(both).sorted().distinct().toArray();
  }

  /** The coefficients of some features, given by rising index, that include the support. */
  double[] at(int[] indices) {
    double[] picked = new double[indices.length];
    for (int i = 0, k = 0; k < support.length; i++) {
      if (indices[i] == support[k]) {
        picked[i] = values[k++];
      }
    }
    return picked;
  }

  /** Each coefficient multiplied by its feature's factor. */
  SparseCoefficients times(double[] factors) {
    double[] scaled = new double[values.length];
    Arrays.setAll(scaled, k -> values[k] * factors[support[k]]);
    return new SparseCoefficients(features, support, scaled);
  }

  /** The same coefficients over an equal list of names, so that one list serves a whole path. */
  SparseCoefficients withSharedNames(List<String> names) {
    if (sharesNames(names)) {
      return this;
    }
    if (!features.equals(names)) {
      throw new IllegalArgumentException("the points of a path must have the same features");
    }
    return new SparseCoefficients(names, support, values);
  }

  /** Whether the names are this very list, which takes no comparison of names to tell. */
  @SuppressWarnings("ReferenceEquality")
  boolean sharesNames(List<String> names) {
    return features == names;
  }

  boolean hasSupportOf(SparseCoefficients other) {
    return Arrays.equals(support, other.support);
  }

  int count() {
    return support.length;
  }

  double l1Norm() {
    return Arrays.stream(values).map(Math::abs).sum();
  }

  Map<String, Double> named() {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int k = 0; k < support.length; k++) {
      named.put(features.get(support[k]), values[k]);
    }
    return Collections.unmodifiableMap(named);
  }

  double[] toArray() {
    double[] all = new double[features.size()];
    for (int k = 0; k < support.length; k++) {
      all[support[k]] = values[k];
    }
    return all;
  }
}
