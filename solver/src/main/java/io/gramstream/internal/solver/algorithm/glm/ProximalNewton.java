package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.algorithm.admm.Admm;
import io.gramstream.internal.solver.algorithm.cd.CoordinateDescent;
import io.gramstream.internal.solver.algorithm.group.GroupDescent;
import io.gramstream.internal.solver.algorithm.group.GroupPath;
import io.gramstream.internal.solver.algorithm.group.GroupProblem;
import io.gramstream.internal.solver.penalty.FeaturePenalties;
import io.gramstream.internal.solver.penalty.GroupPenalty;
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
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Proximal Newton, or penalised IRLS: minimises the penalty plus the loss's quadratic expansion
 * (Lee, Sun and Saunders, 2014). That is penalised least squares, which the gaussian solvers take.
 * Its matrix has only the features that are in the model or about to enter, and the next gradient
 * checks the others.
 *
 * <p>With MCP or SCAD the way to the expansion's minimum may start uphill. The step then uses the
 * penalty's tangent, which always leads down, but converges only linearly.
 */
final class ProximalNewton implements LineSearchDescent.StepRule {
  /** Screening keeps a feature that would enter at this fraction of lambda. */
  private static final double SCREENING_RATIO = 0.8;

  /** A step may double the support, and add this many features more. */
  private static final int EXTRA_VIOLATORS = 100;

  private static final double INNER_TOLERANCE = 1e-12;

  /** A step must start downhill by this share of its predicted change, or no line search passes. */
  private static final double MIN_DESCENT = 0.01;

  private final List<String> names;
  private final boolean onNorms;
  private final boolean concave;
  private final FitOptions inner;
  private boolean stoppedEarly;

  ProximalNewton(List<String> names, FitOptions options) {
    this.names = names;
    onNorms = GroupProblem.isAskedFor(options);
    concave = options.penalty().isConcave();
    Map<String, Object> keys = new HashMap<>(options.toMap());
    keys.keySet().retainAll(List.of("method", "alpha", "support_stability"));
    keys.put("tolerance", INNER_TOLERANCE);
    inner = FitOptions.fromMap(keys);
  }

  @Override
  public double[] propose(PenalizedLikelihood objective, LikelihoodValue current) {
    WorkingProblem expansion =
        new WorkingProblem(objective.likelihood(), current, candidates(objective, current));
    double[] goal = expansion.step(objective);
    if (!concave) {
      return goal;
    }
    PenalizedLikelihood tangent = objective.tangent(current.point());
    double predicted = Math.min(0, objective.predictedChange(current, goal));
    return tangent.predictedChange(current, goal) < MIN_DESCENT * predicted
        ? goal
        : expansion.step(tangent);
  }

  @Override
  public boolean stoppedEarly() {
    return stoppedEarly;
  }

  /** The minimum at each lambda of the quadratic about one point, for a convex penalty. */
  List<double[]> path(PenalizedLikelihood objective, LikelihoodValue current, double[] lambdas) {
    int[] all = IntStream.range(0, names.size()).toArray();
    return new WorkingProblem(objective.likelihood(), current, all).path(objective, lambdas);
  }

  /** The coordinates, rising, of the groups that are in the model or may enter. */
  private static int[] candidates(PenalizedLikelihood objective, LikelihoodValue current) {
    FeaturePenalties bounds = objective.penalties();
    IntPredicate isIn = j -> current.point()[j] != 0;
    if (objective.alpha() * objective.lambda() == 0) {
      return IntStream.range(0, objective.likelihood().size)
          .filter(isIn.or(j -> bounds.lower()[j] < bounds.upper()[j]))
          .toArray();
    }
    GroupPenalty penalty = objective.penalty();
    double[] rates = objective.atLambda(SCREENING_RATIO * objective.lambda()).violations(current);
    BitSet groups = new BitSet();
    int[] support = IntStream.range(0, rates.length).filter(isIn).toArray();
    IntStream.of(support).forEach(j -> groups.set(penalty.groupOf(j)));
    IntStream.range(0, rates.length)
        .filter(j -> rates[j] > 0 && !isIn.test(j))
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -rates[j]))
        .limit(support.length + EXTRA_VIOLATORS)
        .forEach(j -> groups.set(penalty.groupOf(j)));
    return IntStream.range(0, rates.length).filter(j -> groups.get(penalty.groupOf(j))).toArray();
  }

  /** The loss's quadratic expansion about a point, in some coordinates, as least squares. */
  private final class WorkingProblem {
    private final Likelihood likelihood;
    private final double[] point;
    private final int[] features;
    private final FitOptions options;
    private final StandardizedDesign design;

    WorkingProblem(Likelihood likelihood, LikelihoodValue at, int[] features) {
      this.likelihood = likelihood;
      this.features = features;
      point = at.point();
      Map<String, Double> start = new HashMap<>();
      IntStream.of(features)
          .filter(j -> point[j] != 0)
          .forEach(j -> start.put(names.get(j), point[j]));
      options = start.isEmpty() ? inner : inner.with(Map.of("start", start));
      List<String> own = IntStream.of(features).mapToObj(names::get).toList();
      Moments working = likelihood.workingMoments(at, features);
      design =
          StandardizedDesign.of(
              Dataset.of(own, List.of("z"), likelihood.intercept, working), options);
    }

    /** The minimum that descent from the point reaches. */
    double[] step(PenalizedLikelihood objective) {
      double lambda = objective.lambda();
      if (!onNorms || lambda == 0) {
        return path(objective, new double[] {lambda}).get(0);
      }
      LeastSquaresProblem problem = problem(objective);
      return pointOf(problem, GroupDescent.solve(problem, lambda, k -> point[features[k]], inner));
    }

    List<double[]> path(PenalizedLikelihood objective, double[] lambdas) {
      LeastSquaresProblem problem = problem(objective);
      List<double[]> points = new ArrayList<>();
      PathSink sink =
          solution -> {
            stoppedEarly =
                inner.supportStability().isPresent() && solution.kkt() > 1e3 * INNER_TOLERANCE;
            points.add(pointOf(problem, solution));
          };
      if (onNorms && Arrays.stream(lambdas).anyMatch(lambda -> lambda > 0)) {
        GroupPath.solve(List.of(problem), lambdas, inner, List.of(), List.of(sink));
      } else if (options.method() == Method.ADMM && features.length > 0) {
        Admm.solve(problem, lambdas, options, null, sink);
      } else {
        CoordinateDescent.solve(problem, lambdas, options, null, sink);
      }
      return points;
    }

    private LeastSquaresProblem problem(PenalizedLikelihood objective) {
      // The gaussian loss is a mean over the working weights, and this one over the rows' own.
      FeaturePenalties penalties =
          objective.penalties().subset(features, likelihood.summaries.weight() / design.weight());
      return new LeastSquaresProblem(
          design, 0, options, penalties, CoordinateDescent::fitUnpenalised);
    }

    private double[] pointOf(LeastSquaresProblem problem, Solution solution) {
      double[] coefficients = problem.toOriginalScale(solution.coefficients());
      double[] goal = new double[likelihood.size + 1];
      goal[likelihood.size] = problem.intercept(new double[features.length]);
      for (int k = 0; k < features.length; k++) {
        goal[features[k]] = coefficients[k];
        goal[likelihood.size] -=
            coefficients[k] * (design.centre(k) - likelihood.centre(features[k]));
      }
      return goal;
    }
  }
}
