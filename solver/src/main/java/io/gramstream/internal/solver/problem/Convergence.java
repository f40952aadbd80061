package io.gramstream.internal.solver.problem;

import io.gramstream.path.FitOptions;

/**
 * When a point counts as converged. A {@code tolerance} that is set bounds {@code kkt} itself. The
 * default bounds the <em>relative</em> violation, which no unit of a feature or the target changes.
 *
 * @param scale the largest {@code kkt} that a relative violation of 1 can have
 */
public record Convergence(double tolerance, boolean isRelative, double scale) {
  /** Rounding leaves a relative violation of about this share of the default tolerance. */
  private static final double ROUNDING = 1e-3;

  public static Convergence of(FitOptions options, double scale) {
    return new Convergence(options.tolerance(), !options.toMap().containsKey("tolerance"), scale);
  }

  /** The largest {@code kkt} of a converged point. */
  public double bound() {
    return isRelative ? tolerance * scale : tolerance;
  }

  public boolean isMet(double kkt, double relativeKkt) {
    return (isRelative ? relativeKkt : kkt) <= tolerance;
  }

  /** Whether a solver may stop: the tolerance holds in both senses, as far as rounding allows. */
  public boolean isSettled(double kkt, double relativeKkt) {
    return relativeKkt <= tolerance && kkt <= Math.max(tolerance, ROUNDING * bound());
  }
}
