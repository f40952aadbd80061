package io.gramstream.internal.solver.algorithm;

import io.gramstream.internal.solver.data.GlmData;
import io.gramstream.internal.solver.problem.Datasets;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.result.SparseRefit;
import io.gramstream.moments.Moments;
import io.gramstream.moments.RowVisitor;
import io.gramstream.path.Dataset;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Some of a dataset's features: takes the data down to them, and their paths back up to all. */
public final class FeatureSubset {
  private final Dataset whole;
  private final int[] kept;

  /** The features at some rising indices. */
  public FeatureSubset(Dataset whole, int[] kept) {
    this.whole = whole;
    this.kept = kept;
  }

  /** The dataset of these features, in folds if the whole is. */
  public Dataset dataset() {
    if (isWhole()) {
      return whole;
    }
    Optional<GlmData> cases = Datasets.cases(whole);
    if (cases.isPresent()) {
      return Datasets.of(
          names(), whole.targets().get(0), whole.intercept(), cases.get().keeping(kept));
    }
    if (whole.folds().isEmpty()) {
      return pooled();
    }
    List<Moments> folds = whole.folds().stream().map(this::narrow).toList();
    return Dataset.ofFolds(names(), whole.targets(), whole.intercept(), folds);
  }

  /** A copy of the data of these features, with no folds. */
  public Dataset pooled() {
    return Dataset.of(names(), whole.targets(), whole.intercept(), narrow(whole.moments()));
  }

  /** A path over these features as one over all. The others have coefficient and length 0. */
  public RegressionPath widen(RegressionPath path) {
    if (isWhole()) {
      return path;
    }
    return PathBuilder.from(path)
        .points(path.points().stream().map(this::widen).toList())
        .featureLengths(widen(path.featureLengths()))
        .build();
  }

  /** A value for each of these features as one for every feature, 0 for the others. */
  public double[] widen(double[] values) {
    double[] all = new double[whole.features().size()];
    for (int k = 0; k < values.length; k++) {
      all[kept[k]] = values[k];
    }
    return all;
  }

  private PathPoint widen(PathPoint point) {
    List<String> features = whole.features();
    PointBuilder wide =
        PointBuilder.from(point).coefficients(features, widen(point.coefficientArray()));
    point
        .relaxed()
        .map(fit -> SparseRefit.of(fit.intercept(), features, widen(fit.coefficientArray())))
        .ifPresent(wide::relaxed);
    return wide.build();
  }

  private Moments narrow(Moments moments) {
    int targets = whole.targets().size();
    int[] to = new int[moments.width()];
    Arrays.setAll(to, column -> column < targets ? column : -1);
    for (int k = 0; k < kept.length; k++) {
      to[targets + kept[k]] = targets + k;
    }
    Moments narrow = new Moments(targets + kept.length);
    if (moments.holdsRows()) {
      narrow.keepRows();
      Moments rows = narrow.copy();
      moments.forEachRow(narrowing(to, rows));
      // Rows whose weight has decayed to 0 are gone, and only a merge still counts them.
      if (rows.count() == moments.count()) {
        return rows;
      }
    }
    narrow.combine(moments, to, 1);
    return narrow;
  }

  /** Keeps a dense row dense. A merge would store each column that moves as a sparse entry. */
  private static RowVisitor narrowing(int[] to, Moments into) {
    return (dense, columns, values, entries, weight) -> {
      double[] leading =
          IntStream.range(0, dense.length)
              .filter(c -> to[c] >= 0)
              .mapToDouble(c -> dense[c])
              .toArray();
      int[] left = IntStream.range(0, entries).filter(e -> to[columns[e]] >= 0).toArray();
      into.accept(
          leading,
          IntStream.of(left).map(e -> to[columns[e]]).toArray(),
          IntStream.of(left).mapToDouble(e -> values[e]).toArray(),
          left.length,
          weight);
    };
  }

  private List<String> names() {
    return IntStream.of(kept).mapToObj(whole.features()::get).toList();
  }

  private boolean isWhole() {
    return kept.length == whole.features().size();
  }
}
