package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.glm.LineSearchDescent.DescentResult;
import io.gramstream.internal.solver.data.ColumnSummaries;
import io.gramstream.internal.solver.problem.PathLimit;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.internal.solver.result.Conditioning;
import io.gramstream.internal.solver.result.ConvergenceWarning;
import io.gramstream.internal.solver.result.PathBuilder;
import io.gramstream.internal.solver.result.PointBuilder;
import io.gramstream.internal.solver.result.SelectionRule;
import io.gramstream.internal.solver.result.SparseRefit;
import io.gramstream.internal.solver.selection.SampleSize;
import io.gramstream.moments.EffectiveCount;
import io.gramstream.path.Criterion;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.PathPoint;
import io.gramstream.path.RegressionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a GLM's solution at each lambda into the paths that users see: one for each class. */
final class GlmReport {
  /** A point of the path, with a builder for each class. */
  private record Solved(DescentResult result, int df, List<PointBuilder> byClass) {}

  private final GlmPath fit;
  private final Likelihood likelihood;
  private final List<String> names;
  private final FitOptions options;
  private final PathLimit limit;
  private final boolean multinomial;
  private final List<Solved> solved = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable LikelihoodValue relaxed;
  private int[] relaxedSupport = {};
  private double meanPearson = 1;

  GlmReport(GlmPath fit, List<String> names, FitOptions options) {
    this.fit = fit;
    this.names = names;
    this.options = options;
    likelihood = fit.likelihood;
    limit = new PathLimit(options);
    multinomial = likelihood.glmData.family() == Family.MULTINOMIAL;
  }

  /** Takes the next point, and says whether the path goes on. */
  boolean add(DescentResult result) {
    double[][] models = identified(result.value(), result.lambda());
    int[] classesWith = new int[names.size()];
    Arrays.setAll(
        classesWith, j -> (int) Arrays.stream(models).filter(model -> model[j] != 0).count());
    if (!limit.admits(IntStream.of(classesWith).asDoubleStream().toArray(), warnings::add)) {
      return false;
    }
    WaldTests tests =
        options.method() == Method.NEWTON ? new WaldTests(likelihood, names, result.value()) : null;
    int df =
        nullDf() + IntStream.of(classesWith).map(count -> Math.min(count, freeClasses())).sum();
    if (tests != null) {
      tests.information.aliases(names).ifPresent(warnings::add);
      df = tests.information.rank();
    }
    double[][] refits = options.relax() ? identified(relax(result.value()), 0) : null;
    List<PointBuilder> byClass = new ArrayList<>();
    for (int k = 0; k < models.length; k++) {
      PointBuilder point = point(result, models[k]).df(df);
      if (tests != null) {
        tests.addTo(point, k, models[k]);
      }
      if (refits != null) {
        point.relaxed(
            SparseRefit.of(refits[k][names.size()], names, Arrays.copyOf(refits[k], names.size())));
      }
      byClass.add(point);
    }
    solved.add(new Solved(result, df, byClass));
    return !limit.hasEnded();
  }

  /** The paths, given a target's name for each class. */
  List<RegressionPath> finish(List<String> targets) {
    double dispersion = estimateDispersion();
    double logSize =
        Math.log(Math.max(1, (double) likelihood.summaries.rows() * informativeShare()));
    List<List<PathPoint>> byClass =
        Stream.<List<PathPoint>>generate(ArrayList::new).limit(targets.size()).toList();
    for (Solved point : solved) {
      double scaled = deviance(point.result().value()) / dispersion;
      int df = point.df();
      for (int k = 0; k < targets.size(); k++) {
        byClass
            .get(k)
            .add(point.byClass().get(k).aic(scaled + 2.0 * df).bic(scaled + logSize * df).build());
      }
    }
    Solved end = leastPenalised(solved).orElseThrow();
    int last = solved.lastIndexOf(end);
    Separation.warning(
            likelihood,
            names,
            end.result().value(),
            byClass.stream().map(own -> own.get(last)).toList())
        .or(() -> conditioningWarning(end.result()))
        .ifPresent(warnings::add);
    List<PathPoint> first = byClass.get(0);
    ConvergenceWarning.of(first, options, fit.convergence.bound()).ifPresent(warnings::add);
    int selected =
        SelectionRule.of(first, criterion -> scores(first, criterion), options, warnings::add);
    return IntStream.range(0, targets.size())
        .mapToObj(
            k ->
                PathBuilder.of(targets.get(k), options.method().toString(), byClass.get(k))
                    .selected(selected)
                    .warnings(warnings)
                    .tolerance(fit.convergence.bound())
                    .nullDeviance(deviance(fit.interceptOnly))
                    .nullDf(nullDf())
                    .featureLengths(
                        IntStream.range(0, names.size()).mapToDouble(this::length).toArray())
                    .build())
        .toList();
  }

  /** The likelihood at a point of the paths. */
  LikelihoodValue valueAt(int index) {
    return solved.get(index).result().value();
  }

  /** What selection needs to know, once the paths are finished. */
  SampleSize sampleSize() {
    ColumnSummaries rows = likelihood.summaries;
    EffectiveCount effective = rows.effectiveCount();
    // As relative weights, they would leave the sample less than half an event.
    boolean noEvent = effective.rows() * likelihood.targetScale < 0.5;
    return new SampleSize(
        likelihood.glmData.family(),
        rows.rows(),
        rows.weight(),
        effective,
        !likelihood.loss.hasDispersion() && (rows.hasFractions() || noEvent),
        meanPearson,
        informativeShare());
  }

  private PointBuilder point(DescentResult result, double[] model) {
    double deviance = deviance(result.value());
    return PointBuilder.of(result.lambda(), names, Arrays.copyOf(model, names.size()))
        .intercept(model[names.size()])
        .deviance(deviance)
        .devianceExplained(
            Separation.hasOneClass(likelihood)
                ? Double.NaN
                : 1 - deviance / deviance(fit.interceptOnly))
        .l1Norm(
            IntStream.range(0, names.size()).mapToDouble(j -> Math.abs(model[j]) * length(j)).sum())
        .kkt(result.kkt())
        .converged(fit.hasConverged(result))
        .iterations(result.iterations());
  }

  /**
   * Each class's coefficients and intercept. Where only their differences matter, which is so with
   * no penalty and no bound, they are made to sum to 0 over the classes.
   */
  private double[][] identified(LikelihoodValue value, double lambda) {
    double[][] models = likelihood.byClass(value.point());
    for (int j = 0; multinomial && j <= names.size(); j++) {
      int column = j;
      if (j == names.size() || isFree(names.get(j), lambda)) {
        double mean =
            Arrays.stream(models).mapToDouble(model -> model[column]).sum() / models.length;
        Arrays.stream(models).forEach(model -> model[column] -= mean);
      }
    }
    return models;
  }

  private boolean isFree(String feature, double lambda) {
    return lambda * options.penaltyFactor().getOrDefault(feature, 1.0) == 0
        && Double.isInfinite(options.lower(feature))
        && Double.isInfinite(options.upper(feature));
  }

  /**
   * Pearson's estimate, at the least penalised point that leaves half the rows their freedom; 1 for
   * a family with no dispersion.
   */
  private double estimateDispersion() {
    if (!likelihood.loss.hasDispersion()) {
      return 1;
    }
    long rows = likelihood.summaries.rows();
    Solved at =
        leastPenalised(solved.stream().filter(point -> 2L * point.df() <= rows).toList())
            .orElse(solved.get(0));
    double pearson = likelihood.pearson(at.result().value().point());
    double dispersion = Math.max(Double.MIN_NORMAL, pearson / (double) Math.max(1, rows - at.df()));
    meanPearson = dispersion * (double) rows / likelihood.summaries.weight();
    return dispersion;
  }

  /** Cox's likelihood has a term for each event, not for each row (Volinsky and Raftery, 2000). */
  private double informativeShare() {
    return likelihood.glmData.family() == Family.COX ? likelihood.summaries.targetMean() : 1;
  }

  private static Optional<Solved> leastPenalised(List<Solved> some) {
    return some.stream().reduce((a, b) -> b.result().lambda() <= a.result().lambda() ? b : a);
  }

  private Optional<String> conditioningWarning(DescentResult end) {
    double[] point = end.value().point();
    int[] support = IntStream.range(0, names.size()).filter(j -> point[j] != 0).toArray();
    double[] scaled =
        IntStream.of(support).mapToDouble(j -> point[j] * likelihood.scale(j)).toArray();
    // A ridge term bounds the conditioning, and a multinomial model's matrix is singular by design.
    if ((options.alpha() < 1 && end.lambda() > 0)
        || multinomial
        || support.length >= Likelihood.MAX_MATRIX_WIDTH
        || !Conditioning.isSuspect(scaled)) {
      return Optional.empty();
    }
    Dataset working =
        Dataset.of(
            IntStream.of(support).mapToObj(names::get).toList(),
            List.of("z"),
            likelihood.intercept,
            likelihood.workingMoments(end.value(), support));
    return Conditioning.warning(StandardizedDesign.ofMoments(working), scaled);
  }

  private static double[] scores(List<PathPoint> path, Criterion criterion) {
    return path.stream()
        .mapToDouble(p -> (criterion == Criterion.AIC ? p.aic() : p.bic()).orElse(Double.NaN))
        .toArray();
  }

  private LikelihoodValue relax(LikelihoodValue current) {
    int[] support =
        IntStream.range(0, likelihood.size).filter(c -> current.point()[c] != 0).toArray();
    if (relaxed == null || !Arrays.equals(support, relaxedSupport)) {
      relaxed = fit.relax(current.point());
      relaxedSupport = support;
    }
    return relaxed;
  }

  private double deviance(LikelihoodValue current) {
    return Math.max(0, 2 * likelihood.summaries.weight() * current.loss());
  }

  private double length(int feature) {
    return likelihood.scale(feature) * Math.sqrt(likelihood.summaries.weight());
  }

  /** The links that a feature can move independently. */
  private int freeClasses() {
    return multinomial ? likelihood.coordinates.classes() - 1 : 1;
  }

  private int nullDf() {
    return likelihood.hasIntercepts ? freeClasses() : 0;
  }
}
