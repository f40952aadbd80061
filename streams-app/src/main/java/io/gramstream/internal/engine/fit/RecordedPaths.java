package io.gramstream.internal.engine.fit;

import static io.gramstream.internal.solver.text.Spelling.quote;
import static java.util.Objects.requireNonNullElse;

import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.result.SparseRefit;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.schemas.NullModel;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts a record back to the solver's path: the inverse of {@link PathRecords#of}. */
public final class RecordedPaths {
  private final List<String> features;
  private final Map<String, Integer> indexes = new HashMap<>();

  private RecordedPaths(List<String> features) {
    this.features = List.copyOf(features);
    for (int j = 0; j < features.size(); j++) {
      indexes.put(features.get(j), j);
    }
  }

  /**
   * The path that a record holds.
   *
   * @throws IllegalArgumentException if the record is inconsistent
   */
  public static RegressionPath of(PathRecord record) {
    RecordedPaths reader = new RecordedPaths(record.getFeatures());
    List<PathPoint> points = record.getPath().stream().map(reader::point).toList();
    List<Double> lengths = requireNonNullElse(record.getFeatureLengths(), List.of());
    PathBuilder path =
        PathBuilder.of(record.getTarget(), record.getMethod(), points)
            .selected(record.getSelected())
            .warnings(record.getWarnings())
            .noiseVariance(orNaN(record.getSigmaSquared()))
            .featureLengths(lengths.stream().mapToDouble(Double::doubleValue).toArray());
    NullModel none = record.getNullModel();
    if (none != null) {
      path.nullDeviance(orNaN(none.getDeviance()))
          .nullDf((int) none.getDf())
          .nullCp(orNaN(none.getCp()));
    }
    return path.build();
  }

  private PathPoint point(Point from) {
    List<Map<String, Double>> inference = StandardErrors.of(from);
    var point =
        PointBuilder.of(from.getLambda(), features, array(from.getCoefficients()))
            .intercept(from.getIntercept())
            .df((int) from.getDf())
            .deviance(orNaN(from.getDeviance()))
            .devianceExplained(orNaN(from.getDevianceExplained()))
            .kkt(from.getKkt())
            .converged(from.getConverged())
            .iterations(from.getIterations())
            .aic(orNaN(from.getAic()))
            .bic(orNaN(from.getBic()))
            .cp(orNaN(from.getCp()))
            .cvError(orNaN(from.getCvError()))
            .cvSe(orNaN(from.getCvSe()))
            .l1Norm(orNaN(from.getL1Norm()))
            .correlation(orNaN(from.getCorrelation()))
            .stepSize(orNaN(from.getStepSize()))
            .entered(requireNonNullElse(from.getEntered(), List.of()))
            .left(requireNonNullElse(from.getLeft(), List.of()))
            .stdErrors(inference.get(0))
            .tValues(inference.get(1))
            .pValues(inference.get(2));
    Relaxed relaxed = from.getRelaxed();
    if (relaxed != null) {
      point.relaxed(
          SparseRefit.of(relaxed.getIntercept(), features, array(relaxed.getCoefficients())));
    }
    return point.build();
  }

  private double[] array(Map<String, Double> coefficients) {
    double[] all = new double[features.size()];
    coefficients.forEach(
        (name, value) -> {
          Integer place = indexes.get(name);
          if (place == null) {
            throw new IllegalArgumentException(
                quote(name) + " has a coefficient, but is not among the features");
          }
          all[place] = value;
        });
    return all;
  }

  private static double orNaN(@Nullable Double figure) {
    return figure == null ? Double.NaN : figure;
  }
}
