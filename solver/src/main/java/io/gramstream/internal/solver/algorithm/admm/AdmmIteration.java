package io.gramstream.internal.solver.algorithm.admm;

import io.gramstream.internal.solver.kernel.Vectors;
import io.gramstream.internal.solver.penalty.Penalty;
import io.gramstream.internal.solver.problem.LeastSquaresProblem;
import java.util.Arrays;

/**
 * The ADMM iteration (Boyd, Parikh, Chu, Peleato and Eckstein, 2011, sections 3.4 and 6.4). It
 * keeps two copies of the coefficients: x, which minimises the squared error, and z, which
 * minimises the penalty and the bounds. The Lagrange multiplier y enforces x = z. Only z is
 * reported, so zeros are exact and bounds hold at every iteration.
 */
final class AdmmIteration {
  /** Over-relaxation, in the range that the paper suggests. */
  private static final double RELAXATION = 1.6;

  /** The iterations between updates of ρ, which let the last one take effect. */
  private static final int BALANCE_PERIOD = 5;

  private static final double TOLERATED_IMBALANCE = 4;
  private static final double MAX_CHANGE = 10;

  /** The Gram matrix has a unit diagonal, so these limits of ρ suit every problem. */
  private static final double MIN_RHO = 1e-6;

  private static final double MAX_RHO = 1e4;

  /** Added to a norm that a residual is measured against, since z or y may be 0 at the optimum. */
  private static final double MIN_NORM = 1e-8;

  private final LeastSquaresProblem problem;
  private final Penalty penalty;
  private final ShiftedGram gram;
  private final int size;
  private final double[] x;
  private final double[] z;
  private final double[] y;

  private double rho = 1;
  private double primalResidual;
  private double dualResidual;
  private int iterations;
  private int stableIterations;

  AdmmIteration(LeastSquaresProblem problem) {
    this.problem = problem;
    penalty = problem.newPenalty();
    gram = new ShiftedGram(problem.design());
    size = problem.size();
    x = new double[size];
    z = new double[size];
    y = new double[size];
  }

  /**
   * Starts on a lambda; ρ carries over from the last. At the optimum the multiplier equals the
   * correlations and is a subgradient of the penalty. It starts as the subgradient nearest to them:
   * they themselves would make the first iteration a gradient step of length 1/ρ, which can
   * overshoot far.
   */
  void start(double lambda, double[] coefficients) {
    penalty.setLambda(lambda);
    System.arraycopy(coefficients, 0, z, 0, size);
    problem.correlations(z, y);
    Arrays.setAll(y, j -> Math.max(subgradient(j, -1), Math.min(subgradient(j, 1), y[j])));
    primalResidual = Double.POSITIVE_INFINITY;
    dualResidual = Double.POSITIVE_INFINITY;
    iterations = 0;
    stableIterations = 0;
  }

  void iterate() {
    for (int j = 0; j < size; j++) {
      x[j] = problem.targetProduct(j) + rho * z[j] - y[j];
    }
    gram.solve(rho, x);
    double primalSquares = 0;
    double dualSquares = 0;
    boolean sameSupport = true;
    for (int j = 0; j < size; j++) {
      double relaxed = z[j] + RELAXATION * (x[j] - z[j]);
      double updated = penalty.prox(j, rho * relaxed + y[j], rho, 0);
      y[j] += rho * (relaxed - updated);
      primalSquares += (x[j] - updated) * (x[j] - updated);
      dualSquares += (updated - z[j]) * (updated - z[j]);
      sameSupport &= (updated == 0) == (z[j] == 0);
      z[j] = updated;
    }
    primalResidual = Math.sqrt(primalSquares) / (Math.max(norm(x), norm(z)) + MIN_NORM);
    dualResidual = rho * Math.sqrt(dualSquares) / (norm(y) + MIN_NORM);
    stableIterations = sameSupport ? stableIterations + 1 : 0;
    if (++iterations % BALANCE_PERIOD == 0) {
      balanceResiduals();
    }
  }

  double[] coefficients() {
    return z.clone();
  }

  /** The larger of the primal and dual residuals, each relative to its variable. */
  double residual() {
    return Math.max(primalResidual, dualResidual);
  }

  int iterations() {
    return iterations;
  }

  /** How many of the latest iterations left the same coefficients non-zero. */
  int stableIterations() {
    return stableIterations;
  }

  /** The penalty's one-sided derivative at z; infinite at a bound. */
  private double subgradient(int j, double side) {
    return -side * penalty.descentRate(j, z[j], side, 0);
  }

  /** Residual balancing: a larger ρ shrinks the primal residual faster, and the dual slower. */
  private void balanceResiduals() {
    double imbalance = primalResidual / dualResidual;
    if (imbalance > TOLERATED_IMBALANCE) {
      rho = Math.min(MAX_RHO, rho * Math.min(MAX_CHANGE, Math.sqrt(imbalance)));
    } else if (imbalance < 1 / TOLERATED_IMBALANCE) {
      rho = Math.max(MIN_RHO, rho * Math.max(1 / MAX_CHANGE, Math.sqrt(imbalance)));
    }
  }

  private static double norm(double[] vector) {
    return Math.sqrt(Vectors.dot(vector, vector));
  }
}
