package io.gramstream.internal.aggregate;

import io.gramstream.path.PathPoint;
import java.util.Map;

/** One point of one target's path. A multinomial model has a target for each class. */
public record FittedTarget(String target, double intercept, Map<String, Double> coefficients) {
  public static FittedTarget of(String target, PathPoint point) {
    return new FittedTarget(target, point.intercept(), point.coefficients());
  }
}
