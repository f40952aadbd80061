package io.gramstream.internal.client;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.features.predict.FeatureSpec;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Says which class of which multinomial fit a record holds.
 *
 * @param spec its formula, which states the fit's classes
 * @param index its place among them
 * @param stamp equal for the classes of one fit, and for no others. The version is not enough: it
 *     starts again when a group expires, and every fit of files has version 1
 */
public record ClassTag(FeatureSpec spec, int index, List<@Nullable Object> stamp) {
  /**
   * Null for another family.
   *
   * @throws IllegalArgumentException if the formula cannot be read, or does not state the class
   */
  public static @Nullable ClassTag of(CoefficientsRecord fit) {
    if (!isMultinomial(fit.getFamily())) {
      return null;
    }
    Map<String, String> extensions = fit.getExtensions();
    FeatureSpec spec = spec(fit.getFormula(), fit.getMissing());
    return new ClassTag(
        spec,
        index(spec, fit.getTarget()),
        Arrays.asList(
            fit.getModel(),
            Map.copyOf(fit.getGroup()),
            fit.getVersion(),
            fit.getFittedAt(),
            fit.getRows(),
            fit.getLambda(),
            extensions == null ? null : extensions.get("pin"),
            spec));
  }

  /** The same for a path. */
  public static @Nullable ClassTag of(PathRecord fit) {
    if (!isMultinomial(fit.getFamily())) {
      return null;
    }
    Point point = SelectedPoints.point(fit);
    FeatureSpec spec = spec(fit.getFormula(), fit.getMissing());
    return new ClassTag(
        spec,
        index(spec, fit.getTarget()),
        Arrays.asList(
            fit.getVersion(),
            fit.getFittedAt(),
            fit.getAsOf(),
            fit.getRows(),
            point.getLambda(),
            point.getDeviance(),
            spec));
  }

  /** The target of the whole fit, such as {@code species}. */
  public String target() {
    return spec.targets().get(0);
  }

  public List<String> classes() {
    return spec.classes();
  }

  public String level() {
    return classes().get(index);
  }

  private static boolean isMultinomial(String family) {
    return Family.MULTINOMIAL.toString().equalsIgnoreCase(family);
  }

  private static FeatureSpec spec(@Nullable String formula, @Nullable String missing) {
    if (formula == null) {
      throw new IllegalArgumentException("a multinomial fit has no formula to state its classes");
    }
    try {
      return FeatureSpec.of(formula, null, missing);
    } catch (FormulaException e) {
      throw new IllegalArgumentException("the fit's formula cannot be read: " + e.getMessage(), e);
    }
  }

  private static int index(FeatureSpec spec, String target) {
    List<String> classes = spec.classes();
    return IntStream.range(0, classes.size())
        .filter(
            k -> RowAttributes.classTarget(spec.targets().get(0), classes.get(k)).equals(target))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    quote(target) + " is not among the classes that the fit's formula states"));
  }
}
