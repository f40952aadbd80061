package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.family.Family;
import io.gramstream.internal.solver.algorithm.glm.LineSearchDescent.DescentResult;
import io.gramstream.internal.solver.algorithm.glm.LineSearchDescent.IterationListener;
import io.gramstream.internal.solver.problem.Convergence;
import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.internal.solver.problem.LambdaLadder;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A GLM's regularisation path, each fit warm-started from the one before. */
final class GlmPath {
  private static final double AUXILIARY_TOLERANCE = 1e-10;

  final Likelihood likelihood;
  final Convergence convergence;
  private final List<String> features;
  private final List<String> names;
  private final FitOptions options;
  private final PenalizedLikelihood objective;

  /** Solves null models and relaxed fits, to which the user's limits do not apply. */
  private final LineSearchDescent auxiliary;

  private final ProximalNewton auxiliarySteps;

  /** The model with every coefficient at 0, whatever the bounds. */
  final LikelihoodValue interceptOnly;

  private @Nullable LikelihoodValue nullModel;

  GlmPath(Likelihood likelihood, Dataset data, FitOptions options) {
    this.likelihood = likelihood;
    features = data.features();
    names = likelihood.coordinates.names(features);
    this.options = options;
    objective = PenalizedLikelihood.of(likelihood, data, options);
    convergence = Convergence.of(options, objective.kktScale());
    auxiliary =
        new LineSearchDescent(
            new Convergence(AUXILIARY_TOLERANCE, true, convergence.scale()),
            FitOptions.defaults().maxIterations(),
            IterationListener.NONE);
    auxiliarySteps = new ProximalNewton(names, FitOptions.defaults());
    interceptOnly = refit(likelihood.initialPoint(), this::isCoefficient);
  }

  /** The lambdas that the options ask for. */
  double[] grid() {
    if (options.method().isUnpenalised()) {
      return new double[] {0};
    }
    boolean wide = likelihood.summaries.rows() < features.size();
    boolean oneClass =
        (likelihood.hasIntercepts || likelihood.glmData.family() == Family.COX)
            && Separation.hasOneClass(likelihood);
    return LambdaGrid.of(() -> oneClass ? 0 : objective.lambdaMax(nullModel()), wide, options);
  }

  /** Fits at each lambda in turn, for as long as the sink wants more. */
  void solve(double[] lambdas, IterationListener listener, Predicate<DescentResult> sink) {
    LineSearchDescent descent =
        new LineSearchDescent(convergence, options.maxIterations(), listener);
    if (options.method().isUnpenalised()) {
      LineSearchDescent.StepRule steps =
          options.method() == Method.BFGS
              ? new Bfgs(likelihood)
              : (unused, current) ->
                  new FisherInformation(likelihood, features, current, false).step();
      var unused = sink.test(descent.minimise(objective, interceptOnly, steps));
      return;
    }
    ProximalNewton steps = new ProximalNewton(names, options);
    if (options.penalty().isConcave()) {
      followDown(lambdas, descent, steps, sink);
      return;
    }
    LikelihoodValue current = start(objective.atLambda(lambdas[0]));
    List<double[]> known =
        likelihood.isQuadratic() ? steps.path(objective, current, lambdas) : List.of();
    for (int k = 0; k < lambdas.length; k++) {
      current = known.isEmpty() ? current : likelihood.evaluate(known.get(k));
      DescentResult result = descent.minimise(objective.atLambda(lambdas[k]), current, steps);
      current = result.value();
      if (!sink.test(result)) {
        return;
      }
    }
  }

  /** Fits each lambda from its rung of a {@link LambdaLadder}. */
  private void followDown(
      double[] lambdas,
      LineSearchDescent descent,
      ProximalNewton steps,
      Predicate<DescentResult> sink) {
    LineSearchDescent untraced =
        new LineSearchDescent(convergence, options.maxIterations(), IterationListener.NONE);
    LambdaLadder<DescentResult> ladder =
        new LambdaLadder<>(
            objective.lambdaMax(nullModel()),
            new double[][] {nullModel().point()},
            descending(untraced, steps),
            result -> new double[][] {result.value().point()});
    for (double lambda : lambdas) {
      if (!sink.test(ladder.solve(lambda, descending(descent, steps)))) {
        return;
      }
    }
  }

  private LambdaLadder.Descent<DescentResult> descending(
      LineSearchDescent descent, ProximalNewton steps) {
    return (lambda, start) ->
        descent.minimise(objective.atLambda(lambda), likelihood.evaluate(start[0]), steps);
  }

  boolean hasConverged(DescentResult result) {
    return convergence.isMet(result.kkt(), result.relativeKkt());
  }

  /** The fit with no penalty, within the bounds, of the features that a point has. */
  LikelihoodValue relax(double[] point) {
    return refit(point, j -> point[j] == 0 && isCoefficient(j));
  }

  private boolean isCoefficient(int coordinate) {
    return likelihood.coordinates.feature(coordinate) >= 0;
  }

  /** The unpenalised features fitted, and the others as near to 0 as their bounds allow. */
  private LikelihoodValue nullModel() {
    if (nullModel == null) {
      nullModel =
          refit(
              objective.clamp(interceptOnly.point()), j -> objective.penalties().factors()[j] > 0);
    }
    return nullModel;
  }

  /** The user's starting values, unless the null model is better. */
  private LikelihoodValue start(PenalizedLikelihood first) {
    if (options.start().isEmpty()) {
      return nullModel();
    }
    double[] point = nullModel().point().clone();
    for (int j = 0; j < likelihood.coordinates.intercept(0); j++) {
      point[j] = options.start().getOrDefault(features.get(likelihood.coordinates.feature(j)), 0.0);
    }
    LikelihoodValue given = likelihood.evaluate(objective.clamp(point));
    return first.value(given) < first.value(nullModel()) ? given : nullModel();
  }

  private LikelihoodValue refit(double[] point, IntPredicate fixed) {
    return auxiliary
        .minimise(objective.fixing(fixed, point), likelihood.evaluate(point), auxiliarySteps)
        .value();
  }
}
