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

/** A subset of features: projects a dataset onto them, and expands their paths to all features. */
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
    return projected().withTerms(IntStream.of(kept).mapToObj(whole::termNames).toList());
  }

  private Dataset projected() {
    Optional<GlmData> glmData = Datasets.glmData(whole);
    if (glmData.isPresent()) {
      return Datasets.of(
          names(), whole.targets(), whole.intercept(), glmData.get().withFeatures(kept));
    }
    if (whole.folds().isEmpty()) {
      return pooled();
    }
    List<Moments> folds = whole.folds().stream().map(this::project).toList();
    return Dataset.ofFolds(names(), whole.targets(), whole.intercept(), folds);
  }

  /** A copy of the data of these features, with no folds. */
  public Dataset pooled() {
    return Dataset.of(names(), whole.targets(), whole.intercept(), project(whole.moments()));
  }

  /** A path over these features as one over all. The others have coefficient and length 0. */
  public RegressionPath expand(RegressionPath path) {
    if (isWhole()) {
      return path;
    }
    return PathBuilder.from(path)
        .points(path.points().stream().map(this::expand).toList())
        .featureLengths(expand(path.featureLengths()))
        .build();
  }

  /** A value for each of these features as one for every feature, 0 for the others. */
  public double[] expand(double[] values) {
    double[] all = new double[whole.features().size()];
    for (int k = 0; k < values.length; k++) {
      all[kept[k]] = values[k];
    }
    return all;
  }

  private PathPoint expand(PathPoint point) {
    List<String> features = whole.features();
    PointBuilder expanded =
        PointBuilder.from(point).coefficients(features, expand(point.coefficientArray()));
    point
        .relaxed()
        .map(fit -> SparseRefit.of(fit.intercept(), features, expand(fit.coefficientArray())))
        .ifPresent(expanded::relaxed);
    return expanded.build();
  }

  private Moments project(Moments moments) {
    int targets = whole.targets().size();
    int[] to = new int[moments.width()];
    Arrays.setAll(to, column -> column < targets ? column : -1);
    for (int k = 0; k < kept.length; k++) {
      to[targets + kept[k]] = targets + k;
    }
    Moments projected = new Moments(targets + kept.length);
    if (moments.holdsRows()) {
      projected.keepRows();
      Moments rows = projected.copy();
      moments.forEachRow(projecting(to, rows));
      // Rows whose weight has decayed to 0 are gone, and only a merge still counts them.
      if (rows.count() == moments.count()) {
        return rows;
      }
    }
    projected.combine(moments, to, 1);
    return projected;
  }

  /** Keeps a dense row dense, to save memory. A merge would store each moved column as sparse. */
  private static RowVisitor projecting(int[] to, Moments into) {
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
