package io.gramstream.internal.cli.server.view;

import io.gramstream.internal.engine.config.ModelConfig;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Totals over the fits that a model serves. An unknown figure is NaN, and an unknown time null.
 *
 * @param fittedAt of the newest
 * @param forwardError their mean, weighted by the rows scored
 * @param devianceExplained their mean, weighted by rows
 * @param from and {@code to} the event times of the oldest and newest rows in any
 * @param jumped the number that warn of a recent jump in the forward error
 * @param warned the number that have any warning
 * @param warnings a few of those, the gravest first
 * @param pinned also those of an earlier definition, which only a pin keeps served
 */
public record ModelTotals(
    int fits,
    long rows,
    @Nullable Long fittedAt,
    double forwardError,
    double devianceExplained,
    @Nullable Long from,
    @Nullable Long to,
    int jumped,
    int warned,
    List<FitWarning> warnings,
    List<FitSummary> pinned) {
  private static final int MAX_WARNINGS = 10;
  private static final int MAX_FITS_SEARCHED = 200;
  private static final Pattern FIGURES = Pattern.compile("[0-9][0-9,.]*");

  /** A warning, and one fit that has it. */
  public record FitWarning(FitSummary fit, String text) {}

  static ModelTotals of(
      ModelConfig model, List<FitSummary> fits, List<FitSummary> pinned, long now) {
    String firstTarget = FitIndex.targets(model).get(0);
    Map<String, FitWarning> warnings = new LinkedHashMap<>();
    // The groups of one model have the same warnings but for their figures, so a few show them all.
    Stream.of(
            pinned.stream(),
            fits.stream().filter(fit -> fit.hasJumped(now)),
            fits.stream().filter(fit -> !fit.warnings().isEmpty()))
        .flatMap(some -> some.limit(MAX_FITS_SEARCHED))
        .forEach(
            fit ->
                fit.warnings()
                    .forEach(
                        text ->
                            warnings.putIfAbsent(withoutFigures(text), new FitWarning(fit, text))));
    return new ModelTotals(
        fits.size(),
        fits.stream()
            .filter(fit -> fit.target().equals(firstTarget))
            .mapToLong(FitSummary::rows)
            .sum(),
        fits.stream().map(FitSummary::fittedAt).max(Long::compare).orElse(null),
        mean(fits, FitSummary::forwardError, FitSummary::forwardRows),
        mean(fits, FitSummary::devianceExplained, FitSummary::rows),
        fits.stream()
            .map(FitSummary::from)
            .filter(Objects::nonNull)
            .min(Long::compare)
            .orElse(null),
        fits.stream().map(FitSummary::to).filter(Objects::nonNull).max(Long::compare).orElse(null),
        (int) fits.stream().filter(fit -> fit.hasJumped(now)).count(),
        (int) fits.stream().filter(fit -> !fit.warnings().isEmpty()).count(),
        warnings.values().stream().limit(MAX_WARNINGS).toList(),
        pinned);
  }

  /** What two warnings of one kind have in common. */
  static String withoutFigures(String warning) {
    return FIGURES.matcher(warning).replaceAll("");
  }

  private static double mean(
      List<FitSummary> fits,
      ToDoubleFunction<FitSummary> figure,
      ToDoubleFunction<FitSummary> weight) {
    double sum = 0;
    double weights = 0;
    for (FitSummary fit : fits) {
      if (!Double.isNaN(figure.applyAsDouble(fit))) {
        sum += figure.applyAsDouble(fit) * weight.applyAsDouble(fit);
        weights += weight.applyAsDouble(fit);
      }
    }
    return sum / weights;
  }
}
