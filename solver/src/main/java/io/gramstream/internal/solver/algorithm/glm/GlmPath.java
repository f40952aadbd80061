package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.problem.LambdaGrid;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The fits of one likelihood, each started from the one before. */
final class GlmPath {
  private final Likelihood likelihood;
  private final List<String> names;
  private final FitOptions options;
  private final PenalizedLikelihood objective;

  /** For the fits that are not the path's own points, which the user's limits are not meant for. */
  private final LineSearchDescent aside =
      new LineSearchDescent(
          FitOptions.builder().tolerance(1e-10).build(), LineSearchDescent.Watcher.NONE);

  private final ProximalNewton plainSteps;
  private final LikelihoodValue interceptOnly;
  private @Nullable LikelihoodValue nullModel;

  GlmPath(Likelihood likelihood, List<String> names, FitOptions options) {
    this.likelihood = likelihood;
    this.names = names;
    this.options = options;
    objective = PenalizedLikelihood.of(likelihood, names, options);
    plainSteps = new ProximalNewton(names, FitOptions.defaults());
    double[] origin = likelihood.origin();
    interceptOnly = refit(origin, j -> true);
  }

  Likelihood likelihood() {
    return likelihood;
  }

  /** The model with every coefficient at 0, whatever the bounds. */
  LikelihoodValue interceptOnly() {
    return interceptOnly;
  }

  /** The lambdas that the options ask for. */
  double[] grid() {
    if (options.method().isUnpenalised()) {
      return new double[] {0};
    }
    boolean wide = likelihood.margins.rows() < likelihood.size;
    boolean flat = likelihood.intercept && Separation.hasOneClass(likelihood);
    return LambdaGrid.of(() -> flat ? 0 : objective.lambdaMax(nullModel()), wide, options);
  }

  /** Fits at each lambda in turn, for as long as the sink wants more. */
  void solve(
      double[] lambdas, LineSearchDescent.Watcher watcher, Predicate<LineSearchDescent.End> sink) {
    LineSearchDescent descent = new LineSearchDescent(options, watcher);
    if (options.method().isUnpenalised()) {
      LineSearchDescent.Steps steps =
          options.method() == Method.BFGS
              ? new Bfgs(likelihood)
              : (unused, at) -> new FisherInformation(likelihood, names, at.point()).step(at);
      var unused = sink.test(descent.minimise(objective, interceptOnly, steps));
      return;
    }
    ProximalNewton steps = new ProximalNewton(names, options);
    LikelihoodValue at = start(objective.atLambda(lambdas[0]));
    List<double[]> known =
        likelihood.isQuadratic() ? steps.path(objective, at.point(), lambdas) : List.of();
    for (int k = 0; k < lambdas.length; k++) {
      at = known.isEmpty() ? at : likelihood.at(known.get(k));
      LineSearchDescent.End end = descent.minimise(objective.atLambda(lambdas[k]), at, steps);
      at = end.at();
      if (!sink.test(end)) {
        return;
      }
    }
  }

  /** The fit with no penalty, within the bounds, of the features that a point has. */
  LikelihoodValue relax(double[] point) {
    return refit(point, j -> point[j] == 0);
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
    for (int j = 0; j < names.size(); j++) {
      point[j] = options.start().getOrDefault(names.get(j), 0.0);
    }
    LikelihoodValue given = likelihood.at(objective.clamp(point));
    return first.value(given) < first.value(nullModel()) ? given : nullModel();
  }

  private LikelihoodValue refit(double[] point, IntPredicate held) {
    return aside.minimise(objective.fixing(held, point), likelihood.at(point), plainSteps).at();
  }
}
