package io.gramstream.internal.cli.output;

import io.gramstream.internal.client.ClassTag;
import io.gramstream.internal.schemas.AvroModel;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * The records of one fit: one for each class if it is multinomial, and else just one.
 *
 * @param classes empty unless it is multinomial
 * @param joined the fit as one record, to report and to measure but never to predict with or to
 *     save. It has all classes' coefficients, named as {@code Adelie: mass}, and no intercept
 */
public record WholeFit(List<PathRecord> records, List<String> classes, PathRecord joined) {

  /**
   * The fit of these records, which are all its classes in order, or one of another family.
   *
   * @throws IllegalArgumentException if the classes' paths have different points
   */
  public static WholeFit of(List<PathRecord> records) {
    ClassTag tag = ClassTag.of(records.get(0));
    if (tag == null) {
      return new WholeFit(records, List.of(), records.get(0));
    }
    if (records.stream().map(WholeFit::lambdas).distinct().count() > 1) {
      throw new IllegalArgumentException("the paths of its classes have different lambdas");
    }
    PathRecord joined = AvroModel.copy(records.get(0));
    joined.setTarget(tag.target());
    joined.setWarnings(records.stream().flatMap(r -> r.getWarnings().stream()).distinct().toList());
    List<String> features = new ArrayList<>();
    List<Double> lengths = new ArrayList<>();
    for (int k = 0; k < records.size(); k++) {
      for (String feature : records.get(k).getFeatures()) {
        features.add(name(tag.classes().get(k), feature));
      }
      lengths.addAll(Objects.requireNonNullElse(records.get(k).getFeatureLengths(), List.of()));
    }
    joined.setFeatures(features);
    joined.setFeatureLengths(lengths.size() == features.size() ? lengths : null);
    List<Point> points = new ArrayList<>();
    for (int i = 0; i < joined.getPath().size(); i++) {
      int index = i;
      points.add(join(records.stream().map(r -> r.getPath().get(index)).toList(), tag.classes()));
    }
    joined.setPath(points);
    return new WholeFit(records, tag.classes(), joined);
  }

  /** What the fits of a model's groups have in common. */
  public List<String> modelAndTarget() {
    return List.of(joined.getModel(), joined.getTarget());
  }

  private static List<Double> lambdas(PathRecord record) {
    return record.getPath().stream().map(Point::getLambda).toList();
  }

  private static Point join(List<Point> points, List<String> classes) {
    Point joined = AvroModel.copy(points.get(0));
    joined.setIntercept(0);
    joined.setCoefficients(join(points, classes, Point::getCoefficients));
    joined.setRelaxed(
        points.stream().allMatch(point -> point.getRelaxed() != null)
            ? new Relaxed(0.0, join(points, classes, point -> point.getRelaxed().getCoefficients()))
            : null);
    joined.setConverged(points.stream().allMatch(Point::getConverged));
    joined.setL1Norm(null);
    joined.setStdErrors(null);
    joined.setTValues(null);
    joined.setPValues(null);
    joined.setInterceptInference(null);
    return joined;
  }

  private static Map<String, Double> join(
      List<Point> points, List<String> classes, Function<Point, Map<String, Double>> figures) {
    Map<String, Double> all = new LinkedHashMap<>();
    for (int k = 0; k < points.size(); k++) {
      String level = classes.get(k);
      figures.apply(points.get(k)).forEach((feature, x) -> all.put(name(level, feature), x));
    }
    return all;
  }

  private static String name(String level, String feature) {
    return level + ": " + feature;
  }
}
