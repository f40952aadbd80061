package io.gramstream.internal.solver.result;

import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.RoundingError;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.path.Criterion;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import io.gramstream.path.MultiTarget;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Collects the warnings about a gaussian path from its solutions. */
final class PathDiagnostics {
  /** A smaller share of the null deviance is a difference of sums with under five digits left. */
  private static final double NEARLY_EXACT = 1e-10;

  private final LeastSquaresProblem problem;
  private final FitOptions options;

  private double largestLambda;
  private boolean anyEntered;
  private @Nullable Solution lowest;

  PathDiagnostics(LeastSquaresProblem problem, FitOptions options) {
    this.problem = problem;
    this.options = options;
  }

  void add(Solution solution) {
    largestLambda = Math.max(largestLambda, solution.lambda());
    if (lowest == null || solution.lambda() <= lowest.lambda()) {
      lowest = solution;
    }
    for (int j = 0; j < problem.size() && !anyEntered; j++) {
      anyEntered = solution.coefficients()[j] != 0 && problem.penaltyFactor(j) > 0;
    }
  }

  void warn(InformationCriteria scores, double nullDeviance, List<String> warnings) {
    if (problem.hasConstantTarget()) {
      warnings.add("the target is constant, so deviance_explained, aic, bic and cp are undefined");
      return;
    }
    Solution end = Objects.requireNonNull(lowest);
    noEntryWarning(end.lambda()).ifPresent(warnings::add);
    conditioningWarning(end).ifPresent(warnings::add);
    if (!Arrays.stream(scores.of(Criterion.AIC)).allMatch(Double::isFinite)) {
      warnings.add(
          "aic and bic are undefined where the fit is exact or df reaches the number of rows");
    }
    InformationCriteria.PointFit leastPenalised = scores.leastPenalised;
    long rows = problem.design().rows();
    if (leastPenalised.df() >= rows) {
      warnings.add(
          "the model is saturated (df %s, rows %s), so sigma squared and cp are undefined"
              .formatted(leastPenalised.df(), rows));
    } else if (leastPenalised.deviance() == 0) {
      warnings.add("sigma squared is 0, as the fit is exact, so cp is undefined");
    } else if (leastPenalised.deviance() < NEARLY_EXACT * nullDeviance) {
      warnings.add("sigma squared is near 0, so rounding leaves it and cp few true digits");
    }
  }

  /** An unpenalised method has warnings of its own, and a ridge term bounds the conditioning. */
  private Optional<String> conditioningWarning(Solution end) {
    if (options.method().isUnpenalised() || (problem.hasRidge() && end.lambda() > 0)) {
      return Optional.empty();
    }
    double[] coefficients = end.coefficients();
    Optional<String> ofSupport =
        Conditioning.isSuspect(coefficients)
            ? Conditioning.warning(problem.design(), coefficients)
            : Optional.empty();
    boolean stoppedEarly =
        end.iterations() >= options.maxIterations()
            || options.supportStability().isPresent()
            || options.tolerance() > FitOptions.defaults().tolerance();
    // A feature that was left out as a duplicate, and yet is correlated with the residual.
    boolean hidden =
        end.lambda() == 0
            && !stoppedEarly
            && end.relativeKkt() > RoundingError.tieTolerance(RoundingError.l1Norm(coefficients));
    return ofSupport.isEmpty() && hidden
        ? Optional.of(Conditioning.sentence("some features"))
        : ofSupport;
  }

  private Optional<String> noEntryWarning(double leastLambda) {
    if (anyEntered && !problem.hasRidge()) {
      return Optional.empty();
    }
    double lambdaMax = options.method() == Method.LARS ? largestLambda : problem.lambdaMax();
    if (lambdaMax > 0 && options.lambdaMin().orElse(0) >= Math.max(lambdaMax, largestLambda)) {
      return Optional.of("lambda_min is not below lambda_max, where the first feature enters");
    }
    if (anyEntered) {
      return Optional.empty();
    }
    String kind = options.penaltyFactor().containsValue(0.0) ? "penalised feature" : "feature";
    if (lambdaMax == 0) {
      return Optional.of("no " + kind + " can improve the fit, so none enters the model");
    }
    String none = "no lambda is below lambda_max, so no " + kind + " enters the model";
    if (!options.lambda().isEmpty() || options.lambdaMax().isPresent()) {
      return leastLambda >= lambdaMax ? Optional.of(none) : Optional.empty();
    }
    // Only another target starts the grid that far above this one's lambda_max.
    return leastLambda >= lambdaMax && leastLambda < largestLambda && !isJoint()
        ? Optional.of(none + "; the grid suits a larger target, so set common_lambda: false")
        : Optional.empty();
  }

  private boolean isJoint() {
    return options.multiTarget() == MultiTarget.JOINT;
  }
}
