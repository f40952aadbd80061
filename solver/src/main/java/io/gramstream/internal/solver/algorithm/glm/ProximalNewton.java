package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.admm.Admm;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.problem.PathSink;
import io.gramstream.internal.solver.problem.Problem;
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
 * Steps to the minimum of the penalty plus the likelihood's quadratic (Lee, Sun and Saunders,
 * 2014). That is a weighted elastic net, which the gaussian solvers take. Its matrix has only the
 * features that are in the model or about to enter, and the next gradient checks the others.
 */
final class ProximalNewton implements LineSearchDescent.Steps {
  /** A feature is about to enter if it would at this share of lambda. */
  private static final double NEAR = 0.8;

  /** A step may double the support, and add so many features besides. */
  private static final int EXTRA_ENTRANTS = 100;

  private static final double INNER_TOLERANCE = 1e-12;

  private final List<String> names;
  private final FitOptions inner;
  private boolean cutShort;

  ProximalNewton(List<String> names, FitOptions options) {
    this.names = names;
    Map<String, Object> keys = new HashMap<>(options.toMap());
    keys.keySet().retainAll(List.of("method", "alpha", "support_stability"));
    keys.put("tolerance", INNER_TOLERANCE);
    inner = FitOptions.fromMap(keys);
  }

  @Override
  public double[] propose(PenalizedLikelihood objective, LikelihoodValue at) {
    return solve(
            objective, at.point(), candidates(objective, at), new double[] {objective.lambda()})
        .get(0);
  }

  @Override
  public boolean isCutShort() {
    return cutShort;
  }

  /** The minimum at each lambda of the quadratic about one point. */
  List<double[]> path(PenalizedLikelihood objective, double[] point, double[] lambdas) {
    return solve(objective, point, IntStream.range(0, names.size()).toArray(), lambdas);
  }

  private static int[] candidates(PenalizedLikelihood objective, LikelihoodValue at) {
    PenalizedLikelihood near = objective.atLambda(NEAR * objective.lambda());
    int size = objective.likelihood().size;
    double[] gains = new double[size];
    Arrays.setAll(gains, j -> near.descentRate(at, j));
    int[] support = IntStream.range(0, size).filter(j -> at.point()[j] != 0).toArray();
    boolean sparse = objective.alpha() * objective.lambda() > 0;
    IntStream entrants =
        IntStream.range(0, size)
            .filter(j -> at.point()[j] == 0 && gains[j] > (sparse ? 0 : Double.NEGATIVE_INFINITY))
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -gains[j]))
            .limit(sparse ? support.length + EXTRA_ENTRANTS : size)
            .mapToInt(Integer::intValue);
    return IntStream.concat(IntStream.of(support), entrants).sorted().toArray();
  }

  private List<double[]> solve(
      PenalizedLikelihood objective, double[] point, int[] features, double[] lambdas) {
    Likelihood likelihood = objective.likelihood();
    Moments working = likelihood.working(point, features);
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
        objective.penalties().subset(features, likelihood.margins.weight() / design.weight());
    Problem problem = new Problem(design, 0, options, penalties, CoordinateDescent::fitUnpenalised);
    List<double[]> points = new ArrayList<>();
    PathSink sink =
        new PathSink() {
          @Override
          public void add(Solution solution) {
            cutShort =
                inner.supportStability().isPresent() && solution.kkt() > 1e3 * INNER_TOLERANCE;
            points.add(pointOf(problem, solution, features, likelihood));
          }

          /** Without limits on the path, these solvers have nothing to say. */
          @Override
          public void warn(String warning) {}
        };
    if (options.method() == Method.ADMM && features.length > 0) {
      Admm.solve(problem, lambdas, options, null, sink);
    } else {
      CoordinateDescent.solve(problem, lambdas, options, null, sink);
    }
    return points;
  }

  private static double[] pointOf(
      Problem problem, Solution solution, int[] features, Likelihood likelihood) {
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
