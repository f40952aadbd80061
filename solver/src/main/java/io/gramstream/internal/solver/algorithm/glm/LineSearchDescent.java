package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.problem.Convergence;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Descent with a backtracking Armijo line search, which every GLM method shares. */
final class LineSearchDescent {
  /** The fraction of the predicted decrease that a step must achieve. */
  private static final double ARMIJO = 1e-4;

  /** A change of the objective by this share may be rounding. */
  private static final double NOISE = 1e-11;

  /** A shorter step is no progress unless it gains as many times more than the noise. */
  private static final double CRAWL = 1e-4;

  private static final int MAX_HALVINGS = 100;

  /**
   * The blend of condensed rows follows the point for so many iterations, and then cannot cycle.
   */
  private static final int MAX_REBLENDS = 20;

  /** Proposes steps: Newton, proximal Newton or BFGS. */
  interface StepRule {
    /** The point at the end of a full step. */
    double[] propose(PenalizedLikelihood objective, LikelihoodValue current);

    /** After this many iterations without progress, rounding error is taken to be the limit. */
    default int maxStalledIterations() {
      return 4;
    }

    /** Whether the method has been told to stop after the step that it proposed last. */
    default boolean stoppedEarly() {
      return false;
    }
  }

  record DescentResult(
      double lambda, LikelihoodValue value, double kkt, double relativeKkt, int iterations) {
    static DescentResult of(PenalizedLikelihood objective, LikelihoodValue value, int iterations) {
      return new DescentResult(
          objective.lambda(),
          value,
          objective.kkt(value),
          objective.relativeKkt(value),
          iterations);
    }
  }

  /** Called at the start and after each iteration. */
  interface IterationListener {
    IterationListener NONE = (objective, soFar, step) -> {};

    void onIteration(PenalizedLikelihood objective, DescentResult soFar, double step);
  }

  private final Convergence convergence;
  private final int maxIterations;
  private final IterationListener listener;
  private double step;

  LineSearchDescent(Convergence convergence, int maxIterations, IterationListener listener) {
    this.convergence = convergence;
    this.maxIterations = maxIterations;
    this.listener = listener;
  }

  DescentResult minimise(PenalizedLikelihood objective, LikelihoodValue start, StepRule rule) {
    Likelihood likelihood = objective.likelihood();
    DescentResult now = DescentResult.of(objective, likelihood.reblend(start), 0);
    listener.onIteration(objective, now, 0);
    double leastKkt = now.relativeKkt();
    for (int stalled = 0;
        !convergence.isSettled(now.kkt(), now.relativeKkt())
            && now.iterations() < maxIterations
            && stalled < rule.maxStalledIterations(); ) {
      LikelihoodValue next =
          lineSearch(objective, now.value(), rule.propose(objective, now.value()));
      if (next == null) {
        break;
      }
      double before = objective.value(now.value());
      LikelihoodValue reached = now.iterations() < MAX_REBLENDS ? likelihood.reblend(next) : next;
      likelihood.requirePlausible(reached);
      now = DescentResult.of(objective, reached, now.iterations() + 1);
      listener.onIteration(objective, now, step);
      boolean progress =
          now.relativeKkt() < 0.9 * leastKkt
              || objective.value(next)
                  < before - noise(objective, before) / (step < CRAWL ? CRAWL : 1);
      stalled = rule.stoppedEarly() ? rule.maxStalledIterations() : progress ? 0 : stalled + 1;
      leastKkt = Math.min(leastKkt, now.relativeKkt());
    }
    return now;
  }

  /**
   * Backtracks. Near the minimum the fall is lost in rounding, so there the slope at the new point
   * decides (Hager and Zhang, 2005).
   */
  private @Nullable LikelihoodValue lineSearch(
      PenalizedLikelihood objective, LikelihoodValue from, double[] goal) {
    double[] direction = goal.clone();
    Vectors.axpy(-1, from.point(), direction);
    double value = objective.value(from);
    double noise = noise(objective, value);
    double penaltyChange = objective.penaltyChange(from.point(), goal);
    double slope = Vectors.dot(from.gradient(), direction) + penaltyChange;
    step = 1;
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++, step /= 2) {
      double[] point = goal;
      if (halvings > 0) {
        point = from.point().clone();
        Vectors.axpy(step, direction, point);
      }
      if (Arrays.equals(point, from.point())) {
        return null;
      }
      LikelihoodValue trial =
          objective.likelihood().evaluate(objective.clamp(point), from.shares());
      double change = objective.value(trial) - value;
      double endSlope = Vectors.dot(trial.gradient(), direction) + penaltyChange;
      boolean accepted =
          Math.abs(change) > noise
              ? change < ARMIJO * step * Math.min(slope, 0)
              : endSlope <= -slope / 2
                  || objective.relativeKkt(trial) < objective.relativeKkt(from);
      // Far out on a likelihood with no maximum, the gradient overflows before the loss does.
      if (accepted && !Double.isNaN(change) && Double.isFinite(endSlope)) {
        return trial;
      }
    }
    return null;
  }

  private static double noise(PenalizedLikelihood objective, double value) {
    return NOISE * (Math.abs(value) + 1e-3 * objective.likelihood().targetScale);
  }
}
