package io.gramstream.internal.solver.algorithm.cd;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.linalg.ActiveSet;
import java.util.Arrays;

/**
 * Solves with the active features' Gram matrix plus the ridge term.
 *
 * <p>The ridge term changes with every lambda, and no cheap update of the factor follows it. So the
 * factor keeps the ridge of an earlier lambda and preconditions conjugate gradients, until they
 * have cost as much as a new factor would.
 */
final class ActiveHessian {
  /** The ratio of the two lambdas bounds the preconditioned condition number. */
  private static final double MAX_LAMBDA_RATIO = 16;

  /** Ample for that condition number, at which each step gains a factor of 0.6 or better. */
  private static final int MAX_STEPS = 100;

  /** Up to this size a new factor costs less than the first few steps. */
  private static final int SMALL_SIZE = 24;

  private final Iterate iterate;
  private final ActiveSet active;
  private double factoredLambda;
  private int stepsOnThisFactor;

  ActiveHessian(Iterate iterate, ActiveSet active) {
    this.iterate = iterate;
    this.active = active;
  }

  /** Adds a feature to the active set, as {@link ActiveSet#add} does. */
  boolean add(int feature) {
    return active.add(feature, iterate.penalty.l2At(feature, factoredLambda));
  }

  /** Whether to refactor, which costs as much as size / 6 solves. */
  boolean needsRefactoring() {
    return isStale()
        && (active.size() <= SMALL_SIZE
            || 6 * stepsOnThisFactor > active.size()
            || factoredLambda > MAX_LAMBDA_RATIO * iterate.lambda()
            || iterate.lambda() > MAX_LAMBDA_RATIO * factoredLambda);
  }

  /** Empties the active set, for a factor with the present lambda's ridge. */
  void restart() {
    active.clear();
    factoredLambda = iterate.lambda();
    stepsOnThisFactor = 0;
  }

  /** Overwrites a packed right-hand side with the solution. */
  void solve(double[] packed) {
    if (isStale()) {
      conjugateGradients(packed);
    } else {
      active.solve(packed);
    }
  }

  private boolean isStale() {
    return iterate.problem.hasRidge() && factoredLambda != iterate.lambda();
  }

  /**
   * With M the factored matrix, the system's is M plus a diagonal, and M times the search direction
   * obeys the direction's own recurrence. A step thus takes one solve and no matrix product.
   */
  private void conjugateGradients(double[] solution) {
    int n = active.size();
    double[] residual = Arrays.copyOf(solution, n);
    double[] ridgeChange = new double[n];
    Arrays.setAll(ridgeChange, k -> ridgeChange(active.member(k)));
    double[] preconditioned = new double[n];
    double[] direction = new double[n];
    double[] factoredImage = new double[n];
    double[] image = new double[n];
    Arrays.fill(solution, 0, n, 0);
    double lastProduct = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MAX_STEPS && !isNegligible(residual); step++) {
      stepsOnThisFactor++;
      System.arraycopy(residual, 0, preconditioned, 0, n);
      active.solve(preconditioned);
      double product = Vectors.dot(residual, preconditioned);
      double beta = product / lastProduct;
      for (int k = 0; k < n; k++) {
        direction[k] = preconditioned[k] + beta * direction[k];
        factoredImage[k] = residual[k] + beta * factoredImage[k];
        image[k] = factoredImage[k] + ridgeChange[k] * direction[k];
      }
      double curvature = Vectors.dot(direction, image);
      if (curvature <= 0) {
        return;
      }
      Vectors.axpy(product / curvature, direction, solution);
      Vectors.axpy(-product / curvature, image, residual);
      lastProduct = product;
    }
  }

  private double ridgeChange(int feature) {
    return iterate.penalty.l2(feature) - iterate.penalty.l2At(feature, factoredLambda);
  }

  private boolean isNegligible(double[] residual) {
    for (int k = 0; k < residual.length; k++) {
      if (Math.abs(residual[k]) > iterate.tolerance(active.member(k)) / 4) {
        return false;
      }
    }
    return true;
  }
}
