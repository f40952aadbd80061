package io.gramstream.internal.aggregate;

import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sorted feature columns of some statistics; merges their cells into that order. */
final class FeatureLayout {
  private final GaussianStatistics statistics;
  private final AggregationSpec spec;
  private final Formula formula;
  private final List<FeatureKey> columns;

  FeatureLayout(GaussianStatistics statistics) {
    this(statistics, statistics.sparseColumns());
  }

  /** A layout with these sparse columns, which for a fit must include those of the cells. */
  FeatureLayout(GaussianStatistics statistics, Set<FeatureKey> sparse) {
    this.statistics = statistics;
    spec = statistics.spec();
    formula = spec.formula();

    columns = sorted(formula, sparse);
  }

  /** A formula's dense columns and these sparse ones, in the order in which a solver sees them. */
  static List<FeatureKey> sorted(Formula formula, Set<FeatureKey> sparse) {
    return Stream.concat(formula.denseColumns().stream(), sparse.stream()).sorted().toList();
  }

  List<FeatureKey> columns() {
    return columns;
  }

  Dataset dataset() {
    List<String> names = formula.columnNames(columns);
    List<String> targets = formula.targetNames();
    List<Moments> folds = merged(spec.folds());
    Dataset dataset =
        folds.size() == 1
            ? Dataset.of(names, targets, formula.hasIntercept(), folds.get(0))
            : Dataset.ofFolds(names, targets, formula.hasIntercept(), folds);
    return dataset.withTerms(formula.termNames(columns));
  }

  /** The moments of each fold; with a count of 1, those of all the folds. */
  List<Moments> merged(int count) {
    int width = formula.targetNames().size() + columns.size();
    boolean keepRows = retainsRows(width);
    List<Moments> folds = new ArrayList<>();
    for (int fold = 0; fold < count; fold++) {
      folds.add(new Moments(width));
      if (keepRows) {
        folds.get(fold).keepRows();
      }
    }
    for (MomentsCell cell : statistics.cells()) {
      // Flush buffered rows once, not at every fit. A cell of few rows keeps them, to stay small.
      if (!cell.moments().holdsRows()) {
        cell.moments().settle();
      }
    }
    addCells(IntStream.range(0, columns.size()).toArray(), fold -> folds.get(fold % count));
    return folds;
  }

  /**
   * The weighted mean of the squared residuals of one target. A residual is v'z less the intercept,
   * for the row z and v = (1, −coefficients), so its mean and variance follow from the moments of
   * z. Only the features with a coefficient are looked at.
   */
  double meanSquaredError(int target, double intercept, Map<String, Double> coefficients) {

    double[] all = columns.stream().mapToDouble(formula.coefficientLookup(coefficients)).toArray();
    int[] used = IntStream.range(0, all.length).filter(j -> all[j] != 0).toArray();
    int targets = formula.targetNames().size();
    double[] v = new double[targets + used.length];
    v[target] = 1;
    for (int j = 0; j < used.length; j++) {
      v[targets + j] = -all[used[j]];
    }
    Moments moments = new Moments(v.length);
    addCells(used, fold -> moments);
    double mean = -intercept;
    double squares = 0;
    for (int i = 0; i < v.length; i++) {
      mean += v[i] * moments.mean(i);
      for (int j = 0; j <= i; j++) {
        squares += (j == i ? 1 : 2) * v[i] * v[j] * moments.comoment(i, j);
      }
    }
    return Math.max(0, squares) / moments.weight() + mean * mean;
  }

  /** For each of so many folds, the weighted sums of some columns. No other column is read. */
  List<double[]> sums(List<FeatureKey> wanted, int count) {
    int targets = formula.targetNames().size();
    List<Moments> folds =
        Stream.generate(() -> new Moments(targets + wanted.size())).limit(count).toList();
    addCells(wanted.stream().mapToInt(columns::indexOf).toArray(), fold -> folds.get(fold % count));
    return folds.stream()
        .map(
            own ->
                IntStream.range(targets, own.width())
                    .mapToDouble(c -> own.weight() * own.mean(c))
                    .toArray())
        .toList();
  }

  Map<String, ColumnSpread> spreads() {
    List<String> names = new ArrayList<>(formula.targetNames());
    names.addAll(formula.columnNames(columns));
    Moments moments = new Moments(names.size());
    addCells(IntStream.range(0, columns.size()).toArray(), fold -> moments);
    Map<String, ColumnSpread> spreads = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      spreads.put(
          names.get(i),
          new ColumnSpread(moments.mean(i), moments.comoment(i, i) / moments.weight()));
    }
    return spreads;
  }

  /** Adds each cell to its fold's moments, whose columns are the targets, then these features. */
  private void addCells(int[] features, IntFunction<Moments> momentsOfFold) {
    int targets = formula.targetNames().size();
    Map<FeatureKey, Integer> indices = new HashMap<>();
    for (int feature : features) {
      indices.put(columns.get(feature), targets + indices.size());
    }
    int[] dense = new int[formula.denseWidth()];
    Arrays.setAll(
        dense,
        i -> i < targets ? i : indices.getOrDefault(formula.denseColumns().get(i - targets), -1));
    for (MomentsCell cell : statistics.cells()) {
      cell.addTo(
          momentsOfFold.apply(cell.fold()),
          dense,
          column -> indices.getOrDefault(column, -1),
          statistics.newest());
    }
  }

  private boolean retainsRows(int width) {
    boolean wanted =
        spec.retention() == AggregationSpec.RowRetention.ALWAYS
            || (spec.retention() != AggregationSpec.RowRetention.NEVER
                && width > AggregationSpec.MAX_COLUMNS);
    if (wanted && statistics.cells().stream().allMatch(cell -> cell.moments().holdsRows())) {
      spec.requireWidth(width, true);
      return true;
    }
    if (width > AggregationSpec.MAX_COLUMNS) {
      throw new StateLimitException(AggregationSpec.MAX_COLUMNS, "");
    }
    return false;
  }
}
