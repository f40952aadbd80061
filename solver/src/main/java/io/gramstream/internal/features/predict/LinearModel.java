package io.gramstream.internal.features.predict;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An intercept and coefficients, laid out to be small and to be read without allocation. */
public final class LinearModel {
  private final FeatureSpec featureSpec;
  private final double intercept;
  private final int[] denseIndices;
  private final double[] denseValues;

  /** The sparse features, in a hash table with linear probing that is at most half full. */
  private final @Nullable String[] names;

  private final double[] values;
  private final boolean hasTags;
  private final List<String> absentReferences;
  private final boolean knowsLevels;

  /** A model that can tell a level whose coefficient is 0 from one that its rows never had. */
  public LinearModel(
      FeatureSpec featureSpec,
      double intercept,
      Map<String, Double> coefficients,
      KnownLevels levels) {
    this.featureSpec = featureSpec;
    absentReferences = levels.absentReferences();
    knowsLevels = levels.complete() || !featureSpec.hasFactors();
    this.intercept = intercept;
    denseIndices =
        coefficients.keySet().stream()
            .mapToInt(featureSpec::denseIndex)
            .filter(j -> j >= 0)
            .sorted()
            .toArray();
    denseValues = new double[denseIndices.length];
    Arrays.setAll(
        denseValues, k -> coefficients.getOrDefault(featureSpec.denseName(denseIndices[k]), 0.0));
    Map<String, Double> sparse = new HashMap<>(coefficients);
    levels.features().forEach(name -> sparse.putIfAbsent(name, 0.0));
    sparse.keySet().removeIf(name -> featureSpec.denseIndex(name) >= 0);
    int capacity = Integer.highestOneBit(4 * sparse.size() + 1);
    hasTags =
        sparse.keySet().stream().anyMatch(featureSpec.rowSpec().formula().featureNames()::isTagged);
    names = new String[capacity];
    values = new double[capacity];
    sparse.forEach(
        (name, value) -> {
          int at = find(name);
          // The groups of a model mostly have the same levels.
          names[at] = name.intern();
          values[at] = value;
        });
  }

  /** The class of a multinomial fit to ask about levels. All have the same, but not all may say. */
  public static LinearModel bestInformed(List<LinearModel> classes) {
    return classes.stream().filter(LinearModel::knowsLevels).findFirst().orElse(classes.get(0));
  }

  public FeatureSpec featureSpec() {
    return featureSpec;
  }

  public double intercept() {
    return intercept;
  }

  /** Whether a level that it lacks is sure to be unseen, and not one whose coefficient is 0. */
  public boolean knowsLevels() {
    return knowsLevels;
  }

  List<String> absentReferences() {
    return absentReferences;
  }

  /** Whether the fit has this sparse feature, if only at 0. */
  boolean has(CharSequence name) {
    return names[find(name)] != null;
  }

  /** A copy of the coefficients, by name. */
  public SortedMap<String, Double> coefficients() {
    SortedMap<String, Double> all = new TreeMap<>();
    for (int k = 0; k < denseIndices.length; k++) {
      all.put(featureSpec.denseName(denseIndices[k]), denseValues[k]);
    }
    for (int at = 0; at < names.length; at++) {
      String name = names[at];
      if (name != null && values[at] != 0) {
        all.put(name, values[at]);
      }
    }
    return all;
  }

  /** The intercept plus the dot product with the dense features, which start at {@code first}. */
  double denseDotProduct(double[] row, int first) {
    double sum = intercept;
    for (int k = 0; k < denseIndices.length; k++) {
      sum += denseValues[k] * row[first + denseIndices[k]];
    }
    return sum;
  }

  /** Whether some feature names are tagged to resolve a collision, which is rare. */
  boolean hasTags() {
    return hasTags;
  }

  /** The coefficient of a sparse feature; 0 if it has none. */
  double coefficient(CharSequence name) {
    return values[find(name)];
  }

  /** The name's slot, or the empty slot where it would go. */
  private int find(CharSequence name) {
    int hash = 0;
    for (int i = 0; i < name.length(); i++) {
      hash = (hash + name.charAt(i)) * 0x9e3779b1;
    }
    for (int probe = hash ^ (hash >>> 15); ; probe++) {
      int at = probe & (names.length - 1);
      String occupant = names[at];
      if (occupant == null || occupant.contentEquals(name)) {
        return at;
      }
    }
  }
}
