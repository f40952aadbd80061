package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.admm.Admm;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Solution;
import io.gramstream.internal.solver.problem.StandardizedDesign;
import io.gramstream.moments.Moments;
import io.gramstream.path.Dataset;
import io.gramstream.path.FitOptions;
import io.gramstream.path.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Proximal Newton, or penalised IRLS: minimises the penalty plus the loss's quadratic expansion
 * (Lee, Sun and Saunders, 2014). That is a weighted elastic net, which the gaussian solvers take.
 * Its matrix has only the features that are in the model or about to enter, and the next gradient
 * checks the others.
 */
final class ProximalNewton implements LineSearchDescent.StepRule {
  /** Screening keeps a feature that would enter at this fraction of lambda. */
  private static final double SCREENING_RATIO = 0.8;

  /** A step may double the support, and add this many features more. */
  private static final int EXTRA_VIOLATORS = 100;

  private static final double INNER_TOLERANCE = 1e-12;

  private final List<String> names;
  private final FitOptions inner;
  private boolean stoppedEarly;

  ProximalNewton(List<String> names, FitOptions options) {
    this.names = names;
    Map<String, Object> keys = new HashMap<>(options.toMap());
    keys.keySet().retainAll(List.of("method", "alpha", "support_stability"));
    keys.put("tolerance", INNER_TOLERANCE);
    inner = FitOptions.fromMap(keys);
  }

  @Override
  public double[] propose(PenalizedLikelihood objective, LikelihoodValue current) {
    return solve(
            objective, current, candidates(objective, current), new double[] {objective.lambda()})
        .get(0);
  }

  @Override
  public boolean stoppedEarly() {
    return stoppedEarly;
  }

  /** The minimum at each lambda of the quadratic about one point. */
  List<double[]> path(PenalizedLikelihood objective, LikelihoodValue current, double[] lambdas) {
    return solve(objective, current, IntStream.range(0, names.size()).toArray(), lambdas);
  }

  private static int[] candidates(PenalizedLikelihood objective, LikelihoodValue current) {
    PenalizedLikelihood near = objective.atLambda(SCREENING_RATIO * objective.lambda());
    int size = objective.likelihood().size;
    double[] rates = new double[size];
    Arrays.setAll(rates, j -> near.maxDescentRate(current, j));
    int[] support = IntStream.range(0, size).filter(j -> current.point()[j] != 0).toArray();
    boolean sparse = objective.alpha() * objective.lambda() > 0;
    IntStream violators =
        IntStream.range(0, size)
            .filter(
                j -> current.point()[j] == 0 && rates[j] > (sparse ? 0 : Double.NEGATIVE_INFINITY))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -rates[j]))
            .limit(sparse ? support.length + EXTRA_VIOLATORS : size)
            .mapToInt(Integer::intValue);
    return IntStream.concat(IntStream.of(support), violators).sorted().toArray();
  }

  private List<double[]> solve(
      PenalizedLikelihood objective, LikelihoodValue current, int[] features, double[] lambdas) {
    double[] point = current.point();
    Likelihood likelihood = objective.likelihood();
    Moments working = likelihood.workingMoments(current, features);
    Map<String, Double> start = new HashMap<>();
    IntStream.of(features)
        .filter(j -> point[j] != 0)
        .forEach(j -> start.put(names.get(j), point[j]));
    FitOptions options = start.isEmpty() ? inner : inner.with(Map.of("start", start));
    List<String> own = IntStream.of(features).mapToObj(names::get).toList();
    StandardizedDesign design =
        StandardizedDesign.of(
            Dataset.of(own, List.of("z"), likelihood.intercept, working), options);
    // The gaussian loss is a mean over the working weights, and this one over the rows' own.
    FeaturePenalties penalties =
        objective.penalties().subset(features, likelihood.summaries.weight() / design.weight());
    LeastSquaresProblem problem =
        new LeastSquaresProblem(design, 0, options, penalties, CoordinateDescent::fitUnpenalised);
    List<double[]> points = new ArrayList<>();
    PathSink sink =
        solution -> {
          stoppedEarly =
              inner.supportStability().isPresent() && solution.kkt() > 1e3 * INNER_TOLERANCE;
          points.add(pointOf(problem, solution, features, likelihood));
        };
    if (options.method() == Method.ADMM && features.length > 0) {
      Admm.solve(problem, lambdas, options, null, sink);
    } else {
      CoordinateDescent.solve(problem, lambdas, options, null, sink);
    }
    return points;
  }

  private static double[] pointOf(
      LeastSquaresProblem problem, Solution solution, int[] features, Likelihood likelihood) {
    double[] coefficients = problem.toOriginalScale(solution.coefficients());
    double[] point = new double[likelihood.size + 1];
    point[likelihood.size] = problem.intercept(new double[features.length]);
    for (int k = 0; k < features.length; k++) {
      point[features[k]] = coefficients[k];
      point[likelihood.size] -=
          coefficients[k] * (problem.design().centre(k) - likelihood.centre(features[k]));
    }
    return point;
  }
}
