package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.ols.StudentT;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.result.Conditioning;
import io.gramstream.internal.solver.result.ConvergenceWarning;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.result.SelectionRule;
import io.gramstream.internal.solver.result.SparseRefit;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import io.gramstream.path.RelaxedFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a GLM's solution at each lambda into the path that users see. */
final class GlmReport {
  /** With this many degrees of freedom, Student's t is the normal distribution to ten digits. */
  private static final double NORMAL_DF = 1e12;

  private final GlmPath fit;
  private final Likelihood likelihood;
  private final List<String> names;
  private final FitOptions options;
  private final PathLimit limit;
  private final List<PathPoint> points = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private LineSearchDescent.@Nullable DescentResult leastPenalised;
  private int leastPenalisedIndex;
  private @Nullable LikelihoodValue relaxed;
  private int[] relaxedSupport = {};

  GlmReport(GlmPath fit, List<String> names, FitOptions options) {
    this.fit = fit;
    this.names = names;
    this.options = options;
    likelihood = fit.likelihood;
    limit = new PathLimit(options);
  }

  /** Takes the next point, and says whether the path goes on. */
  boolean add(LineSearchDescent.DescentResult result) {
    double[] coefficients = Arrays.copyOf(result.value().point(), names.size());
    if (!limit.admits(coefficients, warnings::add)) {
      return false;
    }
    int[] support = IntStream.range(0, names.size()).filter(j -> coefficients[j] != 0).toArray();
    double deviance = deviance(result.value());
    double intercept = likelihood.interceptOf(result.value().point());
    PointBuilder point =
        PointBuilder.of(result.lambda(), names, coefficients)
            .intercept(intercept)
            .deviance(deviance)
            .devianceExplained(
                Separation.hasOneClass(likelihood)
                    ? Double.NaN
                    : 1 - deviance / deviance(fit.interceptOnly))
            .l1Norm(
                IntStream.of(support).mapToDouble(j -> Math.abs(coefficients[j]) * length(j)).sum())
            .kkt(result.kkt())
            .converged(fit.hasConverged(result))
            .iterations(result.iterations());
    int df = support.length + nullDf();
    if (options.method() == Method.NEWTON) {
      df = addWaldTests(point, result.value(), intercept);
    }
    if (options.relax()) {
      point.relaxed(relax(result.value(), support));
    }
    double logRows = Math.log((double) likelihood.summaries.rows());
    if (leastPenalised == null || result.lambda() <= leastPenalised.lambda()) {
      leastPenalised = result;
      leastPenalisedIndex = points.size();
    }
    points.add(point.df(df).aic(deviance + 2.0 * df).bic(deviance + logRows * df).build());
    return !limit.hasEnded();
  }

  RegressionPath finish(String target) {
    LineSearchDescent.DescentResult end = Objects.requireNonNull(leastPenalised);
    Separation.warning(likelihood, names, end.value(), points.get(leastPenalisedIndex))
        .or(() -> conditioningWarning(end))
        .ifPresent(warnings::add);
    ConvergenceWarning.of(points, options, fit.convergence.bound()).ifPresent(warnings::add);
    int selected = SelectionRule.of(points, this::scores, options, warnings::add);
    return PathBuilder.of(target, options.method().toString(), points)
        .selected(selected)
        .warnings(warnings)
        .tolerance(fit.convergence.bound())
        .nullDeviance(deviance(fit.interceptOnly))
        .nullDf(nullDf())
        .featureLengths(IntStream.range(0, names.size()).mapToDouble(this::length).toArray())
        .build();
  }

  private Optional<String> conditioningWarning(LineSearchDescent.DescentResult end) {
    double[] point = end.value().point();
    int[] support = IntStream.range(0, names.size()).filter(j -> point[j] != 0).toArray();
    double[] scaled =
        IntStream.of(support).mapToDouble(j -> point[j] * likelihood.scale(j)).toArray();
    // A ridge term bounds the conditioning.
    if ((options.alpha() < 1 && end.lambda() > 0)
        || support.length >= Likelihood.MAX_MATRIX_WIDTH
        || !Conditioning.isSuspect(scaled)) {
      return Optional.empty();
    }
    Dataset working =
        Dataset.of(
            IntStream.of(support).mapToObj(names::get).toList(),
            List.of("z"),
            likelihood.intercept,
            likelihood.workingMoments(point, support));
    return Conditioning.warning(StandardizedDesign.ofMoments(working), scaled);
  }

  private double[] scores(Criterion criterion) {
    return points.stream()
        .mapToDouble(p -> (criterion == Criterion.AIC ? p.aic() : p.bic()).orElse(Double.NaN))
        .toArray();
  }

  /** Adds Wald's tests, and returns the number of estimates. */
  private int addWaldTests(PointBuilder point, LikelihoodValue current, double intercept) {
    FisherInformation information = new FisherInformation(likelihood, names, current.point());
    information.aliases().ifPresent(warnings::add);
    Map<String, Double> errors = information.standardErrors(deviance(current));
    Map<String, Double> estimates = new HashMap<>(Map.of(PathPoint.INTERCEPT, intercept));
    IntStream.range(0, names.size()).forEach(j -> estimates.put(names.get(j), current.point()[j]));
    Map<String, Double> ratios = new LinkedHashMap<>(errors);
    ratios.replaceAll((name, error) -> estimates.getOrDefault(name, 0.0) / error);
    Map<String, Double> tails = new LinkedHashMap<>(ratios);
    tails.replaceAll((name, z) -> StudentT.twoSidedTail(z, NORMAL_DF));
    point.stdErrors(errors).tValues(ratios).pValues(tails);
    return errors.size();
  }

  private RelaxedFit relax(LikelihoodValue current, int[] support) {
    if (relaxed == null || !Arrays.equals(support, relaxedSupport)) {
      relaxed = fit.relax(current.point());
      relaxedSupport = support;
    }
    return SparseRefit.of(
        likelihood.interceptOf(relaxed.point()),
        names,
        Arrays.copyOf(relaxed.point(), names.size()));
  }

  private double deviance(LikelihoodValue current) {
    return Math.max(0, 2 * likelihood.summaries.weight() * current.loss());
  }

  private double length(int feature) {
    return likelihood.scale(feature) * Math.sqrt(likelihood.summaries.weight());
  }

  private int nullDf() {
    return likelihood.intercept ? 1 : 0;
  }
}
