package io.gramstream.family;

import io.gramstream.internal.solver.loss.BinomialLoss;
import io.gramstream.internal.solver.loss.FamilyLosses;
import io.gramstream.internal.solver.loss.GaussianLoss;
import io.gramstream.internal.solver.loss.Loss;
import io.gramstream.internal.solver.loss.PoissonLoss;
import java.util.Arrays;
import java.util.Locale;

/**
 * The distribution of a target about its mean. Each has its canonical link, and {@code link} below
 * is the linear predictor: the intercept, the offset, and each feature times its coefficient.
 */
@SuppressWarnings("ImmutableEnumChecker") // A loss has no state.
public enum Family {
  /** Least squares. */
  GAUSSIAN(new GaussianLoss()),
  /**
   * Logistic regression, of a target that is 0 or 1, or a weighted share. The link is the log of
   * the odds.
   */
  BINOMIAL(new BinomialLoss()),
  /** Counts. The link is the log of the mean. */
  POISSON(new PoissonLoss());

  static {
    FamilyLosses.register(Arrays.stream(values()).map(family -> family.loss).toList());
  }

  private final Loss loss;

  Family(Loss loss) {
    this.loss = loss;
  }

  /**
   * The family that model files and path records call so.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Family named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Whether the target of a row with no weight can have this value. */
  public boolean admits(double target) {
    return loss.isValidTarget(target);
  }

  /** The expected target: a prediction on the response scale. */
  public double mean(double link) {
    return loss.mean(link);
  }

  /** The slope of the mean, which is also the target's variance unless it is gaussian. */
  public double variance(double link) {
    return loss.variance(link);
  }

  /** Twice the log-likelihood that one row of weight 1 loses against a perfect fit. */
  public double deviance(double target, double link) {
    return loss.deviance(target, link);
  }

  /** The name in model files and path records. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
