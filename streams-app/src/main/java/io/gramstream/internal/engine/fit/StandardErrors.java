package io.gramstream.internal.engine.fit;

import io.gramstream.path.PathPoint;
import io.gramstream.schemas.Inference;
import io.gramstream.schemas.Point;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Converts a point's standard errors, t values and p values. The solver keeps the intercept's among
 * the features', and a record has a separate field for them.
 */
public final class StandardErrors {
  private StandardErrors() {}

  /** The standard errors, t values and p values, each including the intercept's. */
  public static List<Map<String, Double>> of(Point point) {
    Inference own = point.getInterceptInference();
    return List.of(
        withIntercept(own == null ? null : own.getStdError(), point.getStdErrors()),
        withIntercept(own == null ? null : own.getTValue(), point.getTValues()),
        withIntercept(own == null ? null : own.getPValue(), point.getPValues()));
  }

  static void copy(PathPoint from, Point to) {
    if (from.stdErrors().isEmpty()) {
      return;
    }
    to.setStdErrors(withoutIntercept(from.stdErrors()));
    to.setTValues(withoutIntercept(from.tValues()));
    to.setPValues(withoutIntercept(from.pValues()));
    Double error = from.stdErrors().get(PathPoint.INTERCEPT);
    Double t = from.tValues().get(PathPoint.INTERCEPT);
    Double p = from.pValues().get(PathPoint.INTERCEPT);
    to.setInterceptInference(
        error == null || t == null || p == null ? null : new Inference(error, t, p));
  }

  private static Map<String, Double> withoutIntercept(Map<String, Double> all) {
    Map<String, Double> features = new LinkedHashMap<>(all);
    features.remove(PathPoint.INTERCEPT);
    return features;
  }

  private static Map<String, Double> withIntercept(
      @Nullable Double intercept, @Nullable Map<String, Double> features) {
    Map<String, Double> all = new LinkedHashMap<>();
    if (intercept != null) {
      all.put(PathPoint.INTERCEPT, intercept);
    }
    all.putAll(features == null ? Map.of() : features);
    return all;
  }
}
