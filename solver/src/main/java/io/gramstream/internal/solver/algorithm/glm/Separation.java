package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.text.Spelling;
import io.gramstream.path.PathPoint;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Detects complete and quasi-complete separation: the likelihood then has no maximum, and only a
 * penalty or the tolerance keeps the estimates finite.
 */
final class Separation {
  /** A mean this near to the end of the target's range is there but for rounding. */
  private static final double EDGE = 1e-9;

  private static final double SEPARATED_DEVIANCE = 0.999;

  /** A standard error of this many units of the link says that the likelihood is flat. */
  private static final double FLAT_STANDARD_ERROR = 100;

  static final int MAX_NAMES = 10;

  private static final String ONLY_FINITE = " finite only by the penalty or the tolerance";

  private Separation() {}

  static boolean hasOneClass(Likelihood likelihood) {
    return likelihood.glmData.family() == Family.MULTINOMIAL
        ? likelihood.coordinates.classes() == 1
        : likelihood.loss.isOneClass(likelihood.summaries.targetMean());
  }

  /** Whether these rows lack a class of the model, or have no event. */
  static boolean lacksAClass(Likelihood likelihood) {
    int classes = likelihood.coordinates.classes();
    return classes > 1
        ? IntStream.range(0, classes).anyMatch(k -> likelihood.summaries.classShare(k) == 0)
        : hasOneClass(likelihood);
  }

  /** A warning, if the data or its least penalised fit show separation. */
  static Optional<String> warning(
      Likelihood likelihood,
      List<String> names,
      LikelihoodValue leastPenalised,
      List<PathPoint> byClass) {
    Family family = likelihood.glmData.family();
    if (hasOneClass(likelihood) && (family == Family.MULTINOMIAL || family == Family.COX)) {
      return Optional.of(
          (family == Family.COX ? "no row has an event" : "every row has the same class")
              + ", so there is nothing to estimate");
    }
    if (hasOneClass(likelihood)) {
      return Optional.of(
          "the target is %d in every row, so the estimates are"
                  .formatted(Math.round(likelihood.summaries.targetMean()))
              + ONLY_FINITE
              + ", and deviance_explained is undefined");
    }
    // A row with a share has both classes, however well it is fitted.
    if ((likelihood.loss.isBinary() || family == Family.MULTINOMIAL)
        && !likelihood.summaries.hasFractions()
        && (leastPenalised.misclassified() == 0
            || byClass.get(0).devianceExplained().orElse(0) > SEPARATED_DEVIANCE)) {
      return Optional.of(
          "the features separate the %sclasses, so the coefficients are"
                  .formatted(byClass.size() > 1 ? "" : "two ")
              + ONLY_FINITE);
    }
    if (family == Family.COX && byClass.get(0).devianceExplained().orElse(0) > SEPARATED_DEVIANCE) {
      return Optional.of(
          "the features put the events in order, so the coefficients are" + ONLY_FINITE);
    }
    List<String> pure = pureLevels(likelihood, names);
    if (!pure.isEmpty()) {
      String target =
          likelihood.loss.isBinary()
              ? "has one class"
              : family == Family.COX ? "has no event" : "is always 0";
      return Optional.of(
          "the target %s in the rows of %s, whose effect is"
                  .formatted(target, Spelling.list(pure, MAX_NAMES))
              + ONLY_FINITE);
    }
    Map<String, Double> errors = new HashMap<>();
    byClass.forEach(
        point -> point.stdErrors().forEach((name, error) -> errors.merge(name, error, Math::max)));
    // Weights or rates that sum to less than one event make every standard error large.
    double information =
        likelihood.loss.hasDispersion()
            ? 1
            : Math.min(1, likelihood.summaries.weight() * likelihood.targetScale);
    double limit = FLAT_STANDARD_ERROR / Math.sqrt(information);
    List<String> flat =
        named(names, j -> errors.getOrDefault(names.get(j), 0.0) * likelihood.scale(j) > limit);
    return flat.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "the likelihood is all but flat in %s: they nearly separate some rows, or are nearly collinear"
                .formatted(Spelling.list(flat, MAX_NAMES)));
  }

  /** The indicators whose rows have one class, or no event. */
  static List<String> pureLevels(Likelihood likelihood, List<String> names) {
    // A gamma target is never 0, however small.
    return likelihood.glmData.family() == Family.GAMMA
        ? List.of()
        : named(names, j -> likelihood.summaries.isIndicator(j) && isPure(likelihood, j));
  }

  private static boolean isPure(Likelihood likelihood, int indicator) {
    double mean = likelihood.summaries.targetMeanWith(indicator);
    double overall = likelihood.summaries.targetMean();
    // Near 1 a mean has few digits to spare.
    return mean < EDGE * overall
        || (likelihood.loss.isBinary() && 1 - mean < Math.min(EDGE, 1e-3 * (1 - overall)));
  }

  private static List<String> named(List<String> names, IntPredicate wanted) {
    return IntStream.range(0, names.size()).filter(wanted).mapToObj(names::get).toList();
  }
}
