package io.gramstream.internal.solver.algorithm.glm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.path.FitOptions;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The loop that every method shares: it asks for a step, and halves it until the objective falls.
 */
final class LineSearchDescent {
  /** Armijo's share of the fall that the slope promises. */
  private static final double SUFFICIENT = 1e-4;

  /** A change of the objective by this share may be rounding. */
  private static final double NOISE = 1e-11;

  private static final int MAX_HALVINGS = 100;

  /** A method. */
  interface Steps {
    /** The point at the end of a full step. */
    double[] propose(PenalizedLikelihood objective, LikelihoodValue at);

    /** So many iterations may pass with no progress, before rounding is held to be the cause. */
    default int patience() {
      return 4;
    }

    /** Whether the method has been told to stop after the step that it proposed last. */
    default boolean isCutShort() {
      return false;
    }
  }

  /** Where a descent has ended. */
  record End(double lambda, LikelihoodValue at, double kkt, int iterations) {}

  /** Hears of the start, and of each iteration's end. */
  interface Watcher {
    Watcher NONE = (objective, so, step) -> {};

    void see(PenalizedLikelihood objective, End soFar, double step);
  }

  private final double tolerance;
  private final int maxIterations;
  private final Watcher watcher;
  private double step;

  LineSearchDescent(FitOptions options, Watcher watcher) {
    tolerance = options.tolerance();
    maxIterations = options.maxIterations();
    this.watcher = watcher;
  }

  End minimise(PenalizedLikelihood objective, LikelihoodValue start, Steps steps) {
    End now = new End(objective.lambda(), start, objective.kkt(start), 0);
    watcher.see(objective, now, 0);
    double leastKkt = now.kkt();
    for (int idle = 0;
        now.kkt() > tolerance && now.iterations() < maxIterations && idle < steps.patience(); ) {
      LikelihoodValue next = search(objective, now.at(), steps.propose(objective, now.at()));
      if (next == null) {
        break;
      }
      double before = objective.value(now.at());
      now = new End(objective.lambda(), next, objective.kkt(next), now.iterations() + 1);
      watcher.see(objective, now, step);
      boolean progress =
          now.kkt() < 0.9 * leastKkt || objective.value(next) < before - noise(objective, before);
      idle = steps.isCutShort() ? steps.patience() : progress ? 0 : idle + 1;
      leastKkt = Math.min(leastKkt, now.kkt());
    }
    return now;
  }

  /**
   * Backtracks. Near the minimum the fall is lost in rounding, so there the slope at the new point
   * decides (Hager and Zhang, 2005).
   */
  private @Nullable LikelihoodValue search(
      PenalizedLikelihood objective, LikelihoodValue from, double[] goal) {
    double[] direction = goal.clone();
    Vectors.axpy(-1, from.point(), direction);
    double value = objective.value(from);
    double noise = noise(objective, value);
    double penaltyChange = objective.penaltyAt(goal) - objective.penaltyAt(from.point());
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
      LikelihoodValue trial = objective.likelihood().at(objective.clamp(point));
      double change = objective.value(trial) - value;
      double endSlope = Vectors.dot(trial.gradient(), direction) + penaltyChange;
      boolean accepted =
          Math.abs(change) > noise
              ? change < SUFFICIENT * step * Math.min(slope, 0)
              : endSlope <= -slope / 2 || objective.kkt(trial) < objective.kkt(from);
      if (accepted && !Double.isNaN(change)) {
        return trial;
      }
    }
    return null;
  }

  private static double noise(PenalizedLikelihood objective, double value) {
    return NOISE * (Math.abs(value) + 1e-3 * objective.likelihood().margins.targetMean());
  }
}
