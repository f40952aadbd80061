package io.gramstream.path;

import java.time.Duration;

/**
 * The state of a binomial or Poisson fit after one iteration.
 *
 * @param number counts from 0, the start, at each lambda
 * @param objective the mean negative log-likelihood, less what depends on the target alone, plus
 *     the penalty
 * @param gradient the largest violation of the optimality conditions, as in {@link PathPoint#kkt}
 * @param step the share of its full step that the line search took; 0 at the start
 * @param elapsed since the fit began
 */
public record Iteration(
    double lambda, int number, double objective, double gradient, double step, Duration elapsed) {}
