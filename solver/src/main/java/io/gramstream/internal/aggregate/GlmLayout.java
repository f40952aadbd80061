package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.data.ResponseColumns;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The order in which a GLM's solver sees its features and classes.
 *
 * @param sparse the features that are not among the formula's dense ones
 * @param columns all the features, sorted
 * @param classes empty unless the model is multinomial
 * @param folds 1 to pool them
 */
record GlmLayout(
    Formula formula,
    Set<FeatureKey> sparse,
    List<FeatureKey> columns,
    List<String> classes,
    int folds) {
  static GlmLayout of(Formula formula, Set<FeatureKey> sparse, List<String> classes, int folds) {
    return new GlmLayout(formula, sparse, FeatureLayout.sorted(formula, sparse), classes, folds);
  }

  /** The name of each link's target. */
  List<String> targets() {
    String target = formula.targetNames().get(0);
    return classes.isEmpty()
        ? List.of(target)
        : classes.stream().map(level -> RowAttributes.classTarget(target, level)).toList();
  }

  Dataset dataset(GlmData data) {
    return Datasets.of(formula.columnNames(columns), targets(), formula.hasIntercept(), data)
        .withTerms(formula.termNames(columns));
  }

  /** Each fold's settled moments of the first column and the features. */
  List<Moments> moments(GaussianStatistics cells) {
    List<Moments> merged = new FeatureLayout(cells, sparse).merged(folds);
    merged.forEach(Moments::settle);
    return merged;
  }

  /** A fit's coefficient of each feature, and then its intercept. */
  double[] coefficients(FittedTarget fit) {
    ToDoubleFunction<FeatureKey> lookup = formula.coefficientLookup(fit.coefficients());
    return DoubleStream.concat(
            columns.stream().mapToDouble(lookup), DoubleStream.of(fit.intercept()))
        .toArray();
  }

  /** The feature of each column of blocks that have these sparse columns, or −1. */
  int[] featureOfColumn(List<FeatureKey> blockColumns) {
    Map<FeatureKey, Integer> features = new HashMap<>();
    columns.forEach(column -> features.put(column, features.size()));
    return Stream.concat(formula.denseColumns().stream(), blockColumns.stream())
        .mapToInt(column -> features.getOrDefault(column, -1))
        .toArray();
  }

  /** Where such blocks have their classes, strata and times. */
  ResponseColumns response(List<FeatureKey> blockColumns) {
    int dense = formula.denseColumns().size();
    int[] levels = new int[dense + blockColumns.size()];
    Arrays.fill(levels, -1);
    int strata = 0;
    for (int c = 0; c < blockColumns.size(); c++) {
      FeatureKey column = blockColumns.get(c);
      if (column.term() == RowAttributes.CLASS) {
        levels[dense + c] = classes.indexOf(column.parts().get(0));
      } else if (column.term() == RowAttributes.STRATUM) {
        levels[dense + c] = strata++;
      }
    }
    int start = blockColumns.indexOf(RowAttributes.START);
    int stop = blockColumns.indexOf(RowAttributes.STOP);
    return new ResponseColumns(
        levels,
        Math.max(1, strata + classes.size()),
        start < 0 ? -1 : dense + start,
        stop < 0 ? -1 : dense + stop);
  }
}
