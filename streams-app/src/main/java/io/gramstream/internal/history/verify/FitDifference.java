package io.gramstream.internal.history.verify;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.engine.fit.FitEncoder;
import io.gramstream.internal.engine.fit.FitExtensions;
import io.gramstream.internal.features.expression.FormulaException;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.solver.selection.Selection;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import io.gramstream.schemas.Relaxed;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The largest difference between a published fit and its replay. Coefficients are compared on the
 * standardised scale, and other values relative to their size.
 *
 * @param size infinite if the two cannot be compared value by value
 * @param place the name of the value that differs most, with both versions
 */
public record FitDifference(double size, String place) {
  private static final FitDifference NONE = new FitDifference(0, "");

  static FitDifference incomparable(String what, Object published, Object replayed) {
    return new FitDifference(Double.POSITIVE_INFINITY, place(what, published, replayed));
  }

  /** Compares every point that the published fit has. */
  static FitDifference between(PathRecord published, PathRecord replayed) {
    if (published.getRows() != replayed.getRows()) {
      return incomparable("rows", published.getRows(), replayed.getRows());
    }
    if (!classes(published).equals(classes(replayed))) {
      return incomparable("the classes", classes(published), classes(replayed));
    }
    if (!published.getFeatures().equals(replayed.getFeatures())) {
      return features(published.getFeatures(), replayed.getFeatures());
    }
    List<Point> points = published.getPath();
    List<Point> again = replayed.getPath();
    boolean thinned =
        points.size() < again.size()
            && published.getWarnings().stream().anyMatch(w -> w.startsWith(FitEncoder.THINNED));
    if (!thinned && points.size() != again.size()) {
      return incomparable("points", points.size(), again.size());
    }
    boolean sameRule = selectsAlike(published, replayed);
    if (sameRule && !thinned && published.getSelected() != replayed.getSelected()) {
      return incomparable("the selected point", published.getSelected(), replayed.getSelected());
    }
    Scales scales = new Scales(replayed);
    FitDifference largest =
        of("weight", published.getWeight(), replayed.getWeight(), scales.weight);
    for (int k = 0; k < points.size(); k++) {
      int match =
          sameRule && k == published.getSelected()
              ? replayed.getSelected()
              : thinned ? nearest(again, points.get(k).getLambda()) : k;
      largest = largest.max(scales.between(points.get(k), again.get(match), " at point " + k));
    }
    return largest;
  }

  /** The classes that a fit's formula states; empty if it cannot be read. */
  static List<String> classes(PathRecord fit) {
    try {
      return fit.getFormula() == null ? List.of() : Formula.parse(fit.getFormula()).classes();
    } catch (FormulaException e) {
      return List.of();
    }
  }

  /** False if the replay selects by the effective rows, which the published fit did not know. */
  private static boolean selectsAlike(PathRecord published, PathRecord replayed) {
    return !has(replayed, FitExtensions.EFFECTIVE_ROWS)
        || (has(published, FitExtensions.TOLERANCE)
            && published.getWarnings().stream()
                .noneMatch(w -> w.startsWith(Selection.COUNTS_ROWS)));
  }

  private static boolean has(PathRecord fit, String extension) {
    return !FitExtensions.get(fit.getExtensions(), extension).isMissingNode();
  }

  private static FitDifference features(List<String> published, List<String> replayed) {
    int at = Arrays.mismatch(published.toArray(), replayed.toArray());
    Function<List<String>, String> name = all -> at < all.size() ? quote(all.get(at)) : "none";
    return incomparable("feature " + at, name.apply(published), name.apply(replayed));
  }

  private static int nearest(List<Point> points, double lambda) {
    return IntStream.range(0, points.size())
        .boxed()
        .min(Comparator.comparingDouble(k -> Math.abs(points.get(k).getLambda() - lambda)))
        .orElseThrow();
  }

  private static FitDifference of(
      String what, @Nullable Double published, @Nullable Double replayed, double unit) {
    if (published == null || replayed == null) {
      return Objects.equals(published, replayed)
          ? NONE
          : incomparable(what, String.valueOf(published), String.valueOf(replayed));
    }
    double gap = Math.abs(published - replayed);
    return gap == 0
        ? NONE
        : new FitDifference(gap / (unit > 0 ? unit : 1), place(what, published, replayed));
  }

  private static String place(String what, Object published, Object replayed) {
    return "%s: %s published, %s replayed".formatted(what, published, replayed);
  }

  private FitDifference max(FitDifference other) {
    return Double.compare(other.size, size) > 0 ? other : this;
  }

  /** The sizes against which a path's differences are measured. */
  private static final class Scales {
    private final double weight;
    private final double deviance;
    private final double targetScale;
    private final double lambda;
    private final Map<String, Double> units = new HashMap<>();

    Scales(PathRecord fit) {
      weight = fit.getWeight();
      double total = Objects.requireNonNullElse(fit.getNullModel().getDeviance(), 0.0);
      deviance = total > 0 ? total : weight;
      targetScale = Math.sqrt(deviance / weight);
      lambda = fit.getPath().stream().mapToDouble(Point::getLambda).max().orElse(0);
      List<Double> lengths = Objects.requireNonNullElse(fit.getFeatureLengths(), List.of());
      for (int j = 0; j < lengths.size(); j++) {
        if (lengths.get(j) > 0) {
          units.put(fit.getFeatures().get(j), Math.sqrt(deviance) / lengths.get(j));
        }
      }
    }

    FitDifference between(Point published, Point replayed, String at) {
      double error =
          Math.max(
              targetScale * targetScale, Objects.requireNonNullElse(replayed.getCvError(), 0.0));
      FitDifference largest =
          of("lambda" + at, published.getLambda(), replayed.getLambda(), lambda)
              .max(of("deviance" + at, published.getDeviance(), replayed.getDeviance(), deviance))
              .max(of("cv_error" + at, published.getCvError(), replayed.getCvError(), error))
              .max(intercepts(published.getIntercept(), replayed.getIntercept(), at))
              .max(coefficients(published.getCoefficients(), replayed.getCoefficients(), at));
      Relaxed refit = published.getRelaxed();
      Relaxed again = replayed.getRelaxed();
      if (refit == null || again == null) {
        boolean alike = refit == null && again == null;
        return alike ? largest : incomparable("relax", refit != null, again != null);
      }
      return largest
          .max(intercepts(refit.getIntercept(), again.getIntercept(), ", relaxed," + at))
          .max(coefficients(refit.getCoefficients(), again.getCoefficients(), ", relaxed," + at));
    }

    private FitDifference intercepts(double published, double replayed, String at) {
      return of(
          "the intercept" + at, published, replayed, Math.max(targetScale, Math.abs(replayed)));
    }

    private FitDifference coefficients(
        Map<String, Double> published, Map<String, Double> replayed, String at) {
      Set<String> features = new LinkedHashSet<>(published.keySet());
      features.addAll(replayed.keySet());
      FitDifference largest = NONE;
      for (String feature : features) {
        largest =
            largest.max(
                of(
                    quote(feature) + at,
                    published.getOrDefault(feature, 0.0),
                    replayed.getOrDefault(feature, 0.0),
                    units.getOrDefault(feature, targetScale)));
      }
      return largest;
    }
  }
}
